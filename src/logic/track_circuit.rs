//! A section with a track circuit: one input says whether a train is in it.

use super::kit::*;
use super::occupancy::{self, has_a_circuit};
use super::section::{SECTION, STATE_CARD, STATE_METRIC};

/// It has the signals of a counted section, but for the count.
pub const TRACK_CIRCUIT: Family =
    Family { noun: "track-circuit section", signals: SECTION.signals.split_at(4).0 };

pub const CLEAR_DELAY: Timer = Timer(0);
pub const RELEASE_DELAY: Timer = Timer(1);
const DOUBT: Timer = Timer(2);

reasons! {
    WORKED = "{signal} is not at rest";
    WAITING = "waiting for clear_delay";
    AT_REST = "{signal} is at rest";
}

#[derive(Clone, Debug)]
pub struct TrackCircuit {
    pub name: String,

    pub input: InputId,
    /// The same input, as a value that is read.
    level: SignalId,
    pub clear_delay: Span,
    pub release_delay: Span,
    /// After lost edges, the level is believed again when it has stood for this long.
    doubt_time: Span,
    pub clear: SignalId,
    pub occupied: SignalId,
    pub caution: SignalId,
    pub disturbed: SignalId,
    /// Only if routes or points read it.
    pub vacant: Option<SignalId>,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub struct State<B = bool> {
    /// The bench was declared empty at the start, and the input has been at rest since.
    pub is_untouched: B,
}

impl TrackCircuit {
    /// Exactly one of these is true.
    pub fn states(&self) -> [(&'static str, SignalId); 4] {
        [
            ("clear", self.clear),
            ("occupied", self.occupied),
            ("caution", self.caution),
            ("disturbed", self.disturbed),
        ]
    }

    /// `is_worked` is true from the input's first raw edge until it is at rest again.
    pub fn follow<B: Bit>(
        &self,
        state: &mut State<B>,
        is_worked: B,
        is_believed: Needs<B>,
        cx: &mut impl Gates<B>,
    ) {
        let is_at_rest = !is_worked & is_believed.met;
        state.is_untouched &= is_at_rest;
        let has_rested =
            cx.held_for(CLEAR_DELAY, is_at_rest & !state.is_untouched, self.clear_delay);
        let is_clear = state.is_untouched | has_rested;
        let why = if is_at_rest.is(true) { WAITING } else { WORKED.about(self.input) };
        cx.show_if(self.clear, is_clear, AT_REST.about(self.input));
        cx.show_if(self.occupied, !is_clear & is_believed.met, why);
        cx.show(self.caution, false.into(), Reason::NONE);
        cx.show(self.disturbed, !is_believed.met, is_believed.reason);
        if let Some(vacant) = self.vacant {
            let is_steady = cx.held_for(RELEASE_DELAY, has_rested, self.release_delay);
            cx.show(vacant, state.is_untouched | is_steady, Reason::NONE);
        }
    }
}

impl Kind for TrackCircuit {
    type State = State;

    const ABOUT: About = About {
        key: Some("sections"),
        family: TRACK_CIRCUIT,
        nature: Nature::Logic,
        commands: &[],
        reasons: &[REASONS, occupancy::REASONS],
        unlogged: &[],
        metrics: &[STATE_METRIC],
        card: Some(STATE_CARD),
    };
    const PROMISE: Option<Promise<Self>> =
        Some(Promise { words: "never clear while its track circuit is worked", judge });

    fn declare(file: &Table, signals: &mut Signals) -> Read<()> {
        occupancy::declare(file, signals, &TRACK_CIRCUIT)
    }

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each_that("sections", has_a_circuit, |field| {
            let table = field.table(&["circuit", "clear_delay", "release_delay"])?;
            let input = rig.signals.input(table.need("circuit")?)?;
            let debounce = rig.inputs.get(input.index()).map(|input| input.debounce);
            let [clear, occupied, caution, disturbed] = rig.signals.of(field.key, &TRACK_CIRCUIT);
            Ok(Self {
                name: field.key.into(),

                input,
                level: input.signal(),
                clear_delay: table.or("clear_delay", Span::ZERO, Field::quantity)?,
                release_delay: table.or("release_delay", Span::secs(2), Field::quantity)?,
                doubt_time: debounce.unwrap_or_default() + Span::millis(1),
                clear,
                occupied,
                caution,
                disturbed,
                vacant: None,
            })
        })
    }

    fn ports(&mut self) -> Ports<'_> {
        let Self { clear, occupied, caution, disturbed, vacant, .. } = self;
        let input = port(&mut self.input).role(Role::Detector, "the track circuit");
        Ports {
            name: &self.name,
            conditions: vec![],
            values: vec![&mut self.level],
            contacts: vec![vec![input.if_false_could("hide a train in")]],
            shows: [clear, occupied, caution, disturbed].into_iter().chain(vacant).collect(),
            timers: 3,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, start: Start) -> State {
        State { is_untouched: start.assume_empty }
    }

    fn evaluate(&self, state: &mut State, cx: &mut impl Context) {
        // A pulse may have come and gone within one instant.
        while cx.next_moment(0).is_some() {
            state.is_untouched = false;
            [CLEAR_DELAY, RELEASE_DELAY].into_iter().for_each(|timer| cx.stop(timer));
        }
        let status = cx.contact_status(0);
        if status.lost != 0 {
            cx.start(DOUBT, cx.now() + self.doubt_time);
        } else if cx.phase(DOUBT) == Phase::Elapsed {
            cx.stop(DOUBT);
        }
        let is_believed = Needs::none()
            .and(status.unsettled == 0, cx.input_in_doubt().unwrap_or_default())
            .and(cx.phase(DOUBT) == Phase::Idle, reason::LOST_EDGES.about(self.input));
        let is_worked = status.changing != 0 || cx.flag(self.level);
        self.follow(state, is_worked, is_believed, &mut Running(cx));
    }

    fn obey(&self, _: &mut State, _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }

    fn describe(&self, signals: &Signals) -> Value {
        json!({"heads": [], "commutator": false, "circuit": signals[self.level].name})
    }
}

fn judge(section: &TrackCircuit, values: &[i64]) -> Option<Wrong> {
    (values[section.clear.index()] != 0 && values[section.level.index()] != 0)
        .then_some(Wrong(section.clear, " while its track circuit is worked"))
}
