//! The series of every signal, and those that each kind of block declares.

use std::collections::BTreeMap;

use prometheus::{Histogram, IntCounter, IntGauge};

use super::families::Families;
use crate::logic::Reason;
use crate::logic::context::Detail;
use crate::logic::kind::{Measure, Metric};
use crate::rig::Rig;
use crate::signal::{Sense, SignalId};

pub struct BlockSeries {
    /// By signal: the gauges that show its value, and the counters of its rises.
    values: Vec<Vec<IntGauge>>,
    rises: Vec<Vec<IntCounter>>,
    /// By note.
    counts: BTreeMap<Reason, IntCounter>,
    times: BTreeMap<Reason, Histogram>,
}

impl BlockSeries {
    pub fn new(rig: &Rig, new: &Families) -> Self {
        let values = new.gauges(
            "signal",
            "The value of a signal, with true and false as 1 and 0.",
            &["signal"],
        );
        let rises = new.counters(
            "signal_rises_total",
            "Times that a signal came true, however briefly.",
            &["signal"],
        );
        let mut series = Self {
            values: Vec::new(),
            rises: Vec::new(),
            counts: BTreeMap::new(),
            times: BTreeMap::new(),
        };
        for (_, signal) in rig.signals.iter() {
            let rises =
                (signal.sense != Sense::Number).then(|| rises.with_label_values(&[&signal.name]));
            series.values.push(vec![values.with_label_values(&[&signal.name])]);
            series.rises.push(rises.into_iter().collect());
        }
        series.add_declared(rig, new);
        series
    }

    fn add_declared(&mut self, rig: &Rig, new: &Families) {
        // Several blocks, and even kinds, add to one family.
        let (mut gauges, mut counters, mut histograms) =
            (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        let declared = rig.blocks().flat_map(|block| {
            let metrics = block.about().metrics.iter();
            metrics
                .flat_map(move |metric| metric.series.iter().map(move |one| (block, metric, one)))
        });
        for (block, &Metric { name, help, labels, .. }, &(measure, second_label)) in declared {
            let outline = rig.outline(block);
            let signals: Vec<_> = match measure {
                Measure::Rises(suffix) | Measure::Value(suffix) => {
                    outline.with_suffix(suffix, &rig.signals).collect()
                }
                Measure::Count(_) | Measure::Times(..) => vec![outline.subject()],
            };
            for signal in signals {
                let own = &[rig.signals.owner(signal), second_label][..labels.len()];
                let mut counter = || {
                    counters
                        .entry(name)
                        .or_insert_with(|| new.counters(name, help, labels))
                        .with_label_values(own)
                };
                match measure {
                    Measure::Rises(_) => self.rises[signal.index()].push(counter()),
                    Measure::Count(note) => _ = self.counts.insert(note.about(signal), counter()),
                    Measure::Value(_) => {
                        let family =
                            gauges.entry(name).or_insert_with(|| new.gauges(name, help, labels));
                        self.values[signal.index()].push(family.with_label_values(own));
                    }
                    Measure::Times(note, buckets) => {
                        let family = histograms
                            .entry(name)
                            .or_insert_with(|| new.histograms(name, help, labels, buckets));
                        self.times.insert(note.about(signal), family.with_label_values(own));
                    }
                }
            }
        }
    }

    pub fn change(&self, signal: SignalId, value: i64) {
        self.values[signal.index()].iter().for_each(|gauge| gauge.set(value));
        self.rises[signal.index()].iter().filter(|_| value != 0).for_each(IntCounter::inc);
    }

    pub fn note(&self, note: Reason, detail: Detail) {
        match (detail, self.times.get(&note)) {
            (Detail::Time(time), Some(histogram)) => histogram.observe(time.as_secs()),
            _ => self.counts.get(&note).into_iter().for_each(IntCounter::inc),
        }
    }
}
