//! A signal. It shows what one of its routes permits.

use super::kit::*;

pub const SIGNAL: Family = Family {
    noun: "signal",
    signals: &[
        ("proceed", Sense::Permissive),
        ("clear", Sense::Permissive),
        ("on_sight", Sense::Permissive),
    ],
};

reasons! {
    NO_ROUTE = "no route is set";
    WHEN_IS_FALSE = "the `when` of {block} is not true";
    ON_SIGHT = "a section of the route {block} is at caution";
}

#[derive(Clone, Debug)]
pub struct Signal {
    pub name: String,
    pub origin: Origin,
    pub when: Option<Condition>,
    pub approach_time: Span,
    pub is_automatic: bool,
    pub proceed: SignalId,
    pub clear: SignalId,
    pub on_sight: SignalId,
    /// An internal signal for its routes, if it has a `when`.
    pub allowed: Option<SignalId>,
    pub routes: Vec<Way>,
}

/// The signals of one route from the signal.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    pub set: SignalId,
    pub proceed: SignalId,
    pub on_sight: SignalId,
    /// The `proceed` of the signal at its end.
    pub next: Option<SignalId>,
}

impl Signal {
    /// `is_believed` is about the inputs that `when` names.
    pub fn follow<B: Bit>(&self, is_believed: Needs<B>, cx: &mut impl Gates<B>) {
        if let (Some(allowed), Some(when)) = (self.allowed, &self.when) {
            let is_allowed = is_believed.and(cx.holds(when), WHEN_IS_FALSE.about(self.proceed));
            cx.show(allowed, is_allowed.met, is_allowed.reason);
        }
        let ways = || self.routes.iter();
        let proceeds = B::any(ways().map(|way| cx.flag(way.proceed)));
        let is_clear = B::any(
            ways()
                .take_while(|_| !proceeds.is(false))
                .map(|way| cx.flag(way.proceed) & cx.flag_if_given(way.next)),
        );
        let is_on_sight = B::any(ways().map(|way| cx.flag(way.on_sight)));
        let why = if proceeds.is(false) { self.why_no_proceed(cx) } else { Reason::NONE };
        cx.show(self.proceed, proceeds, why);
        cx.show(self.clear, is_clear, Reason::NONE);
        cx.show(self.on_sight, is_on_sight, Reason::NONE);
    }

    /// The route that is set knows best, and otherwise any that has something to say.
    fn why_no_proceed<B: Bit>(&self, cx: &impl Gates<B>) -> Reason {
        let set = self.routes.iter().find(|way| cx.flag(way.set).is(true));
        let mut reasons = set.into_iter().chain(&self.routes).map(|way| cx.reason(way.proceed));
        reasons.find(|&reason| reason != Reason::NONE).unwrap_or(NO_ROUTE)
    }
}

impl Kind for Signal {
    type State = ();

    const ABOUT: About = About {
        key: Some("signals"),
        family: SIGNAL,
        nature: Nature::Logic,
        commands: &[],
        reasons: &[REASONS],
        unlogged: &[],
        metrics: &[Metric {
            name: "signal_aspect",
            help: "1 for each aspect that a signal shows. At stop, all are 0.",
            labels: &["signal", "aspect"],
            series: &[
                (Measure::Value("proceed"), "proceed"),
                (Measure::Value("clear"), "clear"),
                (Measure::Value("on_sight"), "on_sight"),
            ],
        }],
        card: Some(Card {
            title: "signal",
            states: &[("on_sight", "on sight", Tone::Caution), ("proceed", "proceed", Tone::Clear)],
            otherwise: Some(("stop", Tone::Danger)),
        }),
    };
    /// Its judge must know the layout, so the verifier has it.
    const PROMISE: Option<Promise<Self>> = None;

    fn read(file: &Table, rig: &Reading) -> Read<Vec<Self>> {
        file.each("signals", |field| {
            let table = field.table(&["when", "approach_time", "automatic"])?;
            let [proceed, clear, on_sight] = rig.signals.of(field.key, &SIGNAL);
            Ok(Self {
                name: field.key.into(),
                origin: field.origin.clone(),
                when: rig.signals.optional(&table, "when")?,
                approach_time: table.or("approach_time", Span::secs(120), Field::positive)?,
                is_automatic: table.or("automatic", false, Field::flag)?,
                proceed,
                clear,
                on_sight,
                allowed: None,
                routes: Vec::new(),
            })
        })
    }

    fn ports(&mut self) -> Ports<'_> {
        let Self { proceed, clear, on_sight, allowed, .. } = self;
        let ways = self.routes.iter_mut().flat_map(|Way { set, proceed, on_sight, next }| {
            [set, proceed, on_sight].into_iter().chain(next)
        });
        Ports {
            name: &self.name,
            conditions: vec![port(self.when.as_mut()).if_true_could("clear the signal")],
            values: ways.collect(),
            contacts: vec![],
            shows: [proceed, clear, on_sight].into_iter().chain(allowed).collect(),
            timers: 0,
        }
    }

    fn warnings(&self) -> Vec<Mistake> {
        Vec::new()
    }

    fn start(&self, _: Start) {}

    fn evaluate(&self, (): &mut (), cx: &mut impl Context) {
        let doubt = cx.input_in_doubt();
        self.follow(
            Needs::none().and(doubt.is_none(), doubt.unwrap_or_default()),
            &mut Running(cx),
        );
    }

    fn obey(&self, (): &mut (), _: &Verb, _: &mut impl Context) -> Answer {
        Ok(())
    }
}
