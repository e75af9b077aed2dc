//! `gpio`, `inputs` and `outputs`: what is wired to which endpoint.

pub mod board;
pub mod claim;
pub mod inputs;
pub mod note;
pub mod outputs;

use std::collections::BTreeMap;

use crate::backend::interface::{Bias, Contact, Role, Wire};
use crate::backend::{self, BackEnds, Endpoint};
use crate::condition::Condition;
use crate::signal::{Family, INPUT, InputId, Sense, SignalId, Signals};
use crate::text::field::{Field, Origin, Read, Table};
use crate::units::Span;

pub const OUTPUT: Family = Family { noun: "output", signals: &[("", Sense::Neutral)] };

/// An input that has not settled in this time reads as a broken wire.
pub const SETTLING_LIMIT: Span = Span::secs(1);
/// A burst that outlasts the debounce by more than this is noise, not bounce. At any speed that the
/// debounce allows, two wheels are further apart, so no wheel can hide in a shorter burst.
const BOUNCE_MARGIN: Span = Span::millis(10);

#[derive(Clone, Debug)]
pub struct Input {
    pub name: String,
    pub origin: Origin,
    pub endpoint: Endpoint,
    pub active_high: bool,
    pub bias: Bias,
    pub debounce: Span,
    pub stimulus: Option<Stimulus>,
}

/// A line that works an input from outside, in a trial.
#[derive(Clone, Debug)]
pub struct Stimulus {
    pub endpoint: Endpoint,
    pub active_high: bool,
}

/// A contact of an output's own relay.
#[derive(Clone, Copy, Debug)]
pub struct Feedback {
    pub input: InputId,
    pub within: Span,
}

/// A line that the control thread toggles, to hold up an outside safety relay. It rests low.
#[derive(Debug)]
pub struct Heartbeat {
    pub origin: Origin,
    pub endpoint: Endpoint,
    pub period: Span,
}

/// What a trial may do on real pins.
#[derive(Clone, Copy, Debug)]
pub struct Trials {
    pub on_hardware: bool,
    /// The longest that a stimulus may take to reach its input.
    pub stimulus_delay: Span,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub name: String,
    pub origin: Origin,
    pub signal: SignalId,
    pub endpoint: Endpoint,
    pub active_high: bool,
    pub when: Condition,
    pub feedback: Option<Feedback>,
}

impl Input {
    /// The wire level for a logical value, and the other way round.
    pub fn level(&self, active: bool) -> bool {
        active == self.active_high
    }

    /// The longest burst whose first edge is trusted to be the contact's own.
    pub fn longest_bounce(&self) -> Span {
        self.debounce + BOUNCE_MARGIN
    }

    /// Whether a broken wire reads active; unknown without a bias.
    pub fn active_when_broken(&self) -> Option<bool> {
        match self.bias {
            Bias::PullUp => Some(self.active_high),
            Bias::PullDown => Some(!self.active_high),
            Bias::None => None,
        }
    }
}

impl Trials {
    pub fn read(field: Option<&Field>) -> Read<Self> {
        let mut trials = Self { on_hardware: false, stimulus_delay: Span::millis(50) };
        if let Some(table) =
            field.map(|field| field.table(&["on_hardware", "stimulus_delay"])).transpose()?
        {
            trials.on_hardware = table.or("on_hardware", false, Field::flag)?;
            trials.stimulus_delay =
                table.or("stimulus_delay", trials.stimulus_delay, Field::positive)?;
        }
        Ok(trials)
    }
}

/// Each input with its stimulus, then the outputs, then the heartbeat.
pub fn wires<'a>(
    inputs: &'a [Input],
    outputs: &'a [Output],
    heartbeat: Option<&'a Heartbeat>,
) -> Vec<Wire<'a, Endpoint>> {
    let mut wires = Vec::new();
    let mut add = |name: &'a str, origin, at, role, active_high| {
        wires.push(Wire { name, origin, at, role, active_high })
    };
    for (id, input) in (0..).map(InputId).zip(inputs) {
        let Input { name, origin, endpoint, .. } = input;
        let contact = Contact { id, bias: input.bias, debounce: input.debounce };
        add(name, origin, endpoint, Role::Input(contact), input.active_high);
        if let Some(Stimulus { endpoint, active_high }) = &input.stimulus {
            add(name, origin, endpoint, Role::Stimulus(id), *active_high);
        }
    }
    for (index, Output { name, origin, endpoint, active_high, .. }) in outputs.iter().enumerate() {
        add(name, origin, endpoint, Role::Output(index), *active_high);
    }
    if let Some(Heartbeat { origin, endpoint, .. }) = heartbeat {
        add("heartbeat", origin, endpoint, Role::Heartbeat, true);
    }
    wires
}

const OUTPUT_KEYS: &[&str] = &["active", "when", "feedback"];
const FEEDBACK_KEYS: &[&str] = &["active", "bias", "debounce", "within"];

/// The keys of every back end, and then a wire's `own`.
fn keys(own: &[&'static str]) -> Vec<&'static str> {
    [&backend::KEYS.concat(), own].concat()
}

fn feedback_name(output: &Field) -> String {
    format!("{}.feedback", output.key)
}

pub fn declare_feedback(output: &Field, signals: &mut Signals) -> Read<()> {
    let table = output.table(&keys(OUTPUT_KEYS))?;
    table
        .get("feedback")
        .map_or(Ok(()), |field| signals.declare_as(&feedback_name(output), &field.origin, &INPUT))
}

/// Reads the wiring, and sees that no endpoint is used twice.
pub struct WiringReader {
    back_ends: BackEnds,
    /// Where the file names each endpoint, by its back end's key and its identity.
    users: BTreeMap<(String, String), Origin>,
}

impl WiringReader {
    /// `settings` is a back end's own block of the file.
    pub fn new(settings: Option<&Field>) -> Read<Self> {
        let mut back_ends = BackEnds::default();
        settings.into_iter().try_for_each(|block| back_ends.configure(block))?;
        Ok(Self { back_ends, users: BTreeMap::new() })
    }

    pub fn input(&mut self, field: &Field) -> Read<Input> {
        let table = field.table(&keys(&["active", "bias", "debounce", "stimulus"]))?;
        let stimulus = table.maybe("stimulus", |field| {
            let table = field.table_or("line", &keys(&["active"]))?;
            Ok(Stimulus {
                endpoint: self.wired_endpoint(&table)?,
                active_high: active_high(&table)?,
            })
        })?;
        Ok(Input { stimulus, ..self.watched(field.key.into(), field, &table, true)? })
    }

    /// The input `NAME.feedback` of an output, if it has one. Its default suits a contact to ground.
    pub fn feedback(&mut self, output: &Field) -> Read<Option<Input>> {
        output.table(&keys(OUTPUT_KEYS))?.maybe("feedback", |field| {
            self.watched(
                feedback_name(output),
                field,
                &field.table_or("line", &keys(FEEDBACK_KEYS))?,
                false,
            )
        })
    }

    fn watched(
        &mut self,
        name: String,
        field: &Field,
        table: &Table,
        usually_high: bool,
    ) -> Read<Input> {
        Ok(Input {
            name,
            origin: field.origin.clone(),
            endpoint: self.endpoint(table)?,
            active_high: if table.get("active").is_some() {
                active_high(table)?
            } else {
                usually_high
            },
            bias: bias(table)?,
            debounce: table.or("debounce", Span::millis(5), debounce)?,
            stimulus: None,
        })
    }

    pub fn output(&mut self, field: &Field, signals: &Signals) -> Read<Output> {
        let table = field.table(&keys(OUTPUT_KEYS))?;
        let feedback = table.maybe("feedback", |feedback| {
            let [contact] = signals.of(&feedback_name(field), &INPUT);
            let within = feedback.table_or("line", &keys(FEEDBACK_KEYS))?.or(
                "within",
                Span::millis(100),
                Field::positive,
            )?;
            Ok(Feedback { input: InputId(contact.0), within })
        })?;
        let [signal] = signals.of(field.key, &OUTPUT);
        Ok(Output {
            name: field.key.into(),
            origin: field.origin.clone(),
            signal,
            feedback,
            endpoint: self.endpoint(&table)?,
            active_high: active_high(&table)?,
            when: signals.condition(table.need("when")?)?,
        })
    }

    pub fn heartbeat(&mut self, field: &Field) -> Read<Heartbeat> {
        let table = field.table_or("line", &keys(&["period"]))?;
        let period = table.or("period", Span::millis(100), |period| {
            period.between(Span::millis(2), Span::secs(10))
        })?;
        Ok(Heartbeat {
            origin: field.origin.clone(),
            endpoint: self.wired_endpoint(&table)?,
            period,
        })
    }

    fn wired_endpoint(&mut self, table: &Table) -> Read<Endpoint> {
        let endpoint = self.endpoint(table)?;
        if !endpoint.is_wired() {
            table.refuse(&["line"], table.mistake("`line` is missing").cure("add `line: …`"))?;
        }
        Ok(endpoint)
    }

    fn endpoint(&mut self, table: &Table) -> Read<Endpoint> {
        let endpoint = self.back_ends.endpoint(table)?;
        let mut named = backend::KEYS.iter().filter_map(|keys| table.get(keys.first()?));
        let Some(field @ Field { key, origin, .. }) = named.next() else { return Ok(endpoint) };
        if let Some(second) = named.next() {
            let both = format!("a wire cannot have both `{key}` and `{}`", second.key);
            field.report(second.origin.mistake(both).cure("remove one of the two"))?;
        }
        let mut given = backend::KEYS.iter().copied().flatten().filter_map(|key| table.get(key));
        if !given.all(Field::is_sound) {
            return Ok(endpoint);
        }
        let label = endpoint.label();
        if let Some(other) = self.users.insert((key.to_string(), label.identity), origin.clone()) {
            let mut both = [&other, origin];
            both.sort_by_key(|origin| origin.place.as_ref().map(|place| place.start));
            let twice =
                format!("{key} {} is used twice: `{}` has it too", label.short, both[0].key_path);
            field.report(both[1].mistake(twice).cure(format!("give each its own {key}")))?;
        }
        Ok(endpoint)
    }
}

fn active_high(table: &Table) -> Read<bool> {
    table.or("active", true, |field| field.keyword(&[("high", true), ("low", false)]))
}

fn bias(table: &Table) -> Read<Bias> {
    table.or("bias", Bias::PullUp, |field| field.keyword(&Bias::WORDS))
}

fn debounce(field: &Field) -> Read<Span> {
    let debounce = field.quantity()?;
    if debounce < SETTLING_LIMIT {
        return Ok(debounce);
    }
    Err(field
        .mistake(format!("an input that is unsettled for {SETTLING_LIMIT} counts as broken"))
        .cure("shorten the debounce, and use a relay's `pick` for a long delay"))
}
