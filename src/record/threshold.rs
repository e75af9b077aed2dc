//! Turns voltages into wire levels.

/// Of the threshold, to each side. Noise on a slow edge would otherwise make many edges.
const HYSTERESIS: f64 = 0.05;
/// Oscilloscopes write 9.9e37 for a sample that they do not have.
const NO_SAMPLE: f64 = 1e30;

/// In volts. Between the two, a wire keeps its level.
#[derive(Clone, Copy, Debug)]
pub struct Threshold {
    low: f64,
    high: f64,
}

impl Threshold {
    pub const WANTED: &str = "give the voltage between low and high, like --threshold 1.65V";

    /// Reads `1.65V` or `0.8V..2V`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let volts = |text: &str| {
            let (number, unit) = text.split_at(text.find(char::is_alphabetic)?);
            let volts = number.trim().parse::<f64>().ok()? * volts_in(unit)?;
            volts.is_finite().then_some(volts)
        };
        let around = |middle: f64| {
            let margin = middle.abs() * HYSTERESIS;
            (middle - margin, middle + margin)
        };
        let limits = match text.split_once("..") {
            Some((low, high)) => volts(low).zip(volts(high)),
            None => volts(text).map(around),
        };
        match limits {
            Some((low, high)) if low <= high => Ok(Self { low, high }),
            Some(_) => Err("write the lower voltage first, like 0.8V..2V".into()),
            None => Err("write a voltage with its unit, like 1.65V, 900mV or 0.8V..2V".into()),
        }
    }
}

/// The volts in a unit that is written like `V`, `(mV)` or `Volt`.
pub fn volts_in(unit: &str) -> Option<f64> {
    match unit.trim_matches([' ', '(', ')', '[', ']']).to_lowercase().as_str() {
        "v" | "volt" | "volts" | "voltage" => Some(1.0),
        "mv" | "millivolt" | "millivolts" => Some(1e-3),
        "uv" | "µv" | "μv" => Some(1e-6),
        "kv" => Some(1e3),
        _ => None,
    }
}

/// One analog channel.
#[derive(Clone, Debug)]
pub struct Comparator {
    name: String,
    threshold: Threshold,
    is_high: Option<bool>,
    has_switched: bool,
    least: f64,
    most: f64,
}

impl Comparator {
    pub fn new(name: &str, threshold: Threshold) -> Self {
        let (least, most) = (f64::INFINITY, f64::NEG_INFINITY);
        Self { name: name.into(), threshold, is_high: None, has_switched: false, least, most }
    }

    pub fn level(&mut self, volts: f64) -> Option<u32> {
        if volts.is_nan() || volts.is_finite() && volts.abs() > NO_SAMPLE {
            return None;
        }
        let Threshold { low, high } = self.threshold;
        let is_high = match self.is_high {
            Some(true) => volts >= low,
            Some(false) => volts > high,
            None => volts > low.midpoint(high),
        };
        self.has_switched |= self.is_high.replace(is_high) == Some(!is_high);
        (self.least, self.most) = (self.least.min(volts), self.most.max(volts));
        Some(is_high.into())
    }

    /// A wrong threshold looks like a quiet wire, so the user is told.
    pub fn note(&self) -> Option<String> {
        let Self { name, least, most, .. } = self;
        (self.is_high.is_some() && !self.has_switched).then(|| {
            format!("`{name}` never crosses the threshold; it stays between {least:.3} V and {most:.3} V")
        })
    }
}
