//! `gpio`, `inputs` and `outputs`: what is wired to which line.

pub mod board;
pub mod pin;

use std::collections::BTreeMap;

use crate::condition::Condition;
use crate::signal::{Family, INPUT, InputId, Sense, SignalId, Signals};
use crate::text::field::{Field, Origin, Read, Table};
use crate::units::Span;
use crate::wiring::pin::{Bias, Chip, Line, Pin, Uapi};

pub const OUTPUT: Family = Family { noun: "output", signals: &[("", Sense::Neutral)] };

/// An input that has not settled in this time reads as a broken wire.
pub const SETTLING_LIMIT: Span = Span::secs(1);
/// A burst that outlasts the debounce by more than this is noise, not bounce. At any speed that the
/// debounce allows, two wheels are further apart, so no wheel can hide in a shorter burst.
const BOUNCE_MARGIN: Span = Span::millis(10);

#[derive(Debug)]
pub struct Input {
    pub name: String,
    pub origin: Origin,
    pub pin: Option<Pin>,
    pub active_high: bool,
    pub bias: Bias,
    pub debounce: Span,
    pub stimulus: Option<Stimulus>,
}

/// A line that works an input from outside, in a trial.
#[derive(Debug)]
pub struct Stimulus {
    pub pin: Pin,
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
    pub pin: Pin,
    pub period: Span,
}

/// What a trial may do on real pins.
#[derive(Clone, Copy, Debug)]
pub struct Trials {
    pub on_hardware: bool,
    /// The longest that a stimulus may take to reach its input.
    pub stimulus_delay: Span,
}

#[derive(Debug)]
pub struct Output {
    pub name: String,
    pub origin: Origin,
    pub signal: SignalId,
    pub pin: Option<Pin>,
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

impl Output {
    pub fn level(&self, energised: bool) -> bool {
        energised == self.active_high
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

const OUTPUT_KEYS: &[&str] = &["line", "chip", "active", "when", "feedback"];
const FEEDBACK_KEYS: &[&str] = &["line", "chip", "active", "bias", "debounce", "within"];

fn feedback_name(output: &Field) -> String {
    format!("{}.feedback", output.key)
}

pub fn declare_feedback(output: &Field, signals: &mut Signals) -> Read<()> {
    let table = output.table(OUTPUT_KEYS)?;
    table
        .get("feedback")
        .map_or(Ok(()), |field| signals.declare_as(&feedback_name(output), &field.origin, &INPUT))
}

/// Reads the wiring, and sees that no line is used twice.
pub struct WiringReader {
    pub uapi: Uapi,
    pub chips_with_resistors: Vec<Chip>,
    chip: Chip,
    /// Who has each line, and where the file says so.
    users: BTreeMap<Pin, Origin>,
}

impl WiringReader {
    pub fn new(gpio: Option<&Field>) -> Read<Self> {
        let mut reader = Self {
            uapi: Uapi::Auto,
            chips_with_resistors: Vec::new(),
            chip: Chip::Header,
            users: BTreeMap::new(),
        };
        if let Some(gpio) = gpio {
            let table = gpio.table(&["chip", "uapi", "resistors"])?;
            let choices = [("auto", Uapi::Auto), ("v1", Uapi::V1), ("v2", Uapi::V2)];
            reader.uapi = table.or("uapi", Uapi::Auto, |field| field.keyword(&choices))?;
            reader.chips_with_resistors =
                table.items("resistors")?.iter().map(chip).collect::<Read<_>>()?;
            reader.chip = table.or("chip", Chip::Header, chip)?;
        }
        Ok(reader)
    }

    pub fn input(&mut self, field: &Field) -> Read<Input> {
        let table = field.table(&["line", "chip", "active", "bias", "debounce", "stimulus"])?;
        let stimulus = table.maybe("stimulus", |field| {
            let table = field.table_or("line", &["line", "chip", "active"])?;
            Ok(Stimulus { pin: self.needed_pin(&table)?, active_high: active_high(&table)? })
        })?;
        Ok(Input { stimulus, ..self.watched(field.key.into(), field, &table, true)? })
    }

    /// The input `NAME.feedback` of an output, if it has one. Its default suits a contact to ground.
    pub fn feedback(&mut self, output: &Field) -> Read<Option<Input>> {
        output.table(OUTPUT_KEYS)?.maybe("feedback", |field| {
            self.watched(
                feedback_name(output),
                field,
                &field.table_or("line", FEEDBACK_KEYS)?,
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
            pin: self.pin(table)?,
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
        let table = field.table(OUTPUT_KEYS)?;
        let feedback = table.maybe("feedback", |feedback| {
            let [contact] = signals.of(&feedback_name(field), &INPUT);
            let within = feedback.table_or("line", FEEDBACK_KEYS)?.or(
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
            pin: self.pin(&table)?,
            active_high: active_high(&table)?,
            when: signals.condition(table.need("when")?)?,
        })
    }

    pub fn heartbeat(&mut self, field: &Field) -> Read<Heartbeat> {
        let table = field.table_or("line", &["line", "chip", "period"])?;
        let period = table.or("period", Span::millis(100), |period| {
            period.between(Span::millis(2), Span::secs(10))
        })?;
        Ok(Heartbeat { origin: field.origin.clone(), pin: self.needed_pin(&table)?, period })
    }

    fn needed_pin(&mut self, table: &Table) -> Read<Pin> {
        self.pin(table)?.ok_or_else(|| table.mistake("`line` is missing").cure("add `line: …`"))
    }

    fn pin(&mut self, table: &Table) -> Read<Option<Pin>> {
        let chip = table.or("chip", self.chip.clone(), chip)?;
        let Some(field) = table.get("line") else { return Ok(None) };
        let text = field.text()?;
        let line = if text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            Line::Name(text.into())
        } else {
            Line::Offset(field.whole(0..=u16::MAX.into())?)
        };
        let pin = Pin { chip, line };

        // `17` and `GPIO17` are one line.
        let plain = pin.header_offset().map(Line::Offset);
        let identity = plain.map_or(pin.clone(), |line| Pin { chip: Chip::Header, line });
        if let Some(other) = self.users.insert(identity, field.origin.clone()) {
            let mut both = [&other, &field.origin];
            both.sort_by_key(|origin| origin.place.as_ref().map(|place| place.start));
            let twice =
                format!("line {} is used twice: `{}` has it too", pin.line, both[0].key_path);
            return Err(both[1].mistake(twice).cure("give each its own line"));
        }
        Ok(Some(pin))
    }
}

fn chip(field: &Field) -> Read<Chip> {
    Ok(match field.text()? {
        path if path.contains('/') => Chip::Path(path.into()),
        label => Chip::Label(label.into()),
    })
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
