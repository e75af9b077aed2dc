//! The keys of `stations`.

use crate::logic::kit::*;
use crate::units::{Acceleration, Length, Speed};

pub const STATION: Family = Family { noun: "station", signals: &[] };
pub const CABLE: Family =
    Family { noun: "station track or approach", signals: &[("brake", Sense::Restrictive)] };

const KEYS: &[&str] = &["speed", "deceleration", "release", "tracks", "approaches"];

#[derive(Clone, Debug)]
pub struct Station {
    pub name: String,
    pub braking_distance: Length,
    pub release: Span,
    /// The tracks, then the approaches.
    pub cables: Vec<Cable>,
}

#[derive(Clone, Debug)]
pub struct Cable {
    pub name: String,
    pub presence: Condition,
    pub crowded: Option<Condition>,
    /// A track has none.
    pub length: Option<Length>,
    /// Each with the index of the track's cable.
    pub leads_to: Vec<(usize, Condition)>,
    pub brake: SignalId,
}

pub fn declare_cables(station: &Field, signals: &mut Signals) -> Read<()> {
    let table = station.table(KEYS)?;
    [table.named("tracks")?, table.named("approaches")?]
        .concat()
        .iter()
        .try_for_each(|field| signals.declare(field, &CABLE))
}

impl Station {
    pub(super) fn read_one(field: &Field, signals: &Signals) -> Read<Self> {
        let table = field.table(KEYS)?;
        let (Speed(speed), Acceleration(deceleration)) =
            (table.need("speed")?.positive()?, table.need("deceleration")?.positive()?);
        let mut station = Self {
            name: field.key.into(),
            braking_distance: Length(speed.powi(2) / (2.0 * deceleration)),
            release: table.or("release", Span::secs(1), Field::quantity)?,
            cables: table.each("tracks", |track| Cable::plain(track, track, signals))?,
        };
        let approaches =
            table.each("approaches", |approach| station.approach(approach, signals))?;
        station.cables.extend(approaches);
        Ok(station)
    }

    fn approach(&self, field: &Field, signals: &Signals) -> Read<Cable> {
        let table = field.table(&["presence", "length", "leads_to", "crowded"])?;
        let (length, needed): (Length, _) =
            (table.need("length")?.quantity()?, self.braking_distance);
        if needed.0.is_finite() && length.0 < needed.0 - 1e-6 {
            let short = table.need("length")?.mistake(format!("a train needs {needed} to stop"));
            field.report(short.cure("lengthen the approach, or lower the station's `speed`"))?;
        }
        if table.need("leads_to")?.entries()?.is_empty() {
            let empty = table.need("leads_to")?.mistake("this approach would brake every train");
            field.report(empty.cure("name a track, and the condition that joins it"))?;
        }
        let lead = |to: &Field| {
            let names = || self.cables.iter().map(|track| track.name.as_str());
            let track = names().position(|name| name == to.key).map(Ok).unwrap_or_else(|| {
                let unknown = to.unknown("track", to.key, || {
                    let unknown =
                        to.origin.mistake(format!("this station has no track `{}`", to.key));
                    unknown.suggest(to.key, names())
                });
                to.report(unknown).map(|()| 0)
            })?;
            Ok((track, signals.condition(to)?))
        };
        Ok(Cable {
            crowded: signals.optional(&table, "crowded")?,
            length: Some(length),
            leads_to: table.each("leads_to", lead)?,
            ..Cable::plain(field, table.need("presence")?, signals)?
        })
    }
}

impl Cable {
    fn plain(field: &Field, presence: &Field, signals: &Signals) -> Read<Self> {
        let [brake] = signals.of(field.key, &CABLE);
        let presence = signals.condition(presence)?;
        Ok(Self {
            name: field.key.into(),
            presence,
            crowded: None,
            length: None,
            leads_to: Vec::new(),
            brake,
        })
    }
}
