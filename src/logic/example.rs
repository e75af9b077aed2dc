//! A plunger: one press gives a release, which lasts for a set time.

use super::kit::*;

const PLUNGER: Family = Family { noun: "plunger", signals: &[("released", Sense::Permissive)] };
const WITHDRAW: Verb =
    Verb { word: "withdraw", label: "Withdraw", help: "End a plunger's release", confirm: None };
const RUNNING: Timer = Timer(0);

reasons! {
    NOT_PRESSED = "{signal} has not been pressed";
}

#[derive(Clone, Debug)]
pub struct Plunger {
    name: String,
    button: InputId,
    lasts: Span,
    released: SignalId,
}

impl Kind for Plunger {
    /// Whether it gives its release.
    type State = bool;

    const ABOUT: About = About {
        key: Some("plungers"),
        family: PLUNGER,
        nature: Nature::Logic,
        commands: &[WITHDRAW],
        reasons: &[REASONS],
        unlogged: &[],
        metrics: &[Metric {
            name: "plunger_releases_total",
            help: "Releases that a plunger gave.",
            labels: &["plunger"],
            series: &[(Measure::Rises("released"), "")],
        }],
        card: Some(Card {
            title: "plunger",
            states: &[("released", "released", Tone::Clear)],
            otherwise: Some(("locked", Tone::Idle)),
        }),
    };
    const PROMISE: Option<Promise<Self>> = None;

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("plungers", |field| {
            let table = field.table(&["button", "lasts"])?;
            let [released] = rig.signals.of(field.key, &PLUNGER);
            Ok(Self {
                name: field.key.into(),
                button: rig.signals.input(table.need("button")?)?,
                lasts: table.or("lasts", Span::secs(10), Field::positive)?,
                released,
            })
        })
    }

    fn ports(&mut self) -> Ports<'_> {
        let button = port(&mut self.button).role(Role::Key, "the button").if_true_could("release");
        Ports {
            name: &self.name,
            conditions: vec![],
            values: vec![],
            contacts: vec![vec![button]],
            shows: vec![&mut self.released],
            timers: 1,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, _: Start) -> bool {
        false
    }

    fn evaluate(&self, is_released: &mut bool, cx: &mut impl Context) {
        while let Some(moment) = cx.next_moment(0) {
            *is_released |= moment.pressed != 0;
        }
        if cx.held_for(RUNNING, *is_released, self.lasts) {
            cx.stop(RUNNING);
            *is_released = false;
        }
        cx.show_unless(self.released, (!*is_released).then(|| NOT_PRESSED.about(self.button)));
    }

    fn obey(&self, is_released: &mut bool, _: &Verb, _: &mut impl Context) -> Answer {
        if std::mem::take(is_released) { Ok(()) } else { Err(NOT_PRESSED.about(self.button)) }
    }
}
