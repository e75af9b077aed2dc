//! The Prometheus metrics. Every series is made at the start: one that has never been touched
//! would be absent, and the control thread can then update it with an atomic and no look-up.

mod families;
mod trials;

use families::Families;
use prometheus::{Histogram, IntCounter, IntGauge, Registry, TextEncoder};
use trials::TrialSeries;

use crate::board::Notice;
use crate::engine::Report;
use crate::logic::Note;
use crate::rig::Rig;
use crate::rig::crossing::Crossing;
use crate::signal::{InputId, Sense, SignalId};
use crate::sim::HazardKind;

const LATENCY_BUCKETS: [f64; 13] =
    [10e-6, 20e-6, 50e-6, 100e-6, 200e-6, 500e-6, 1e-3, 2e-3, 5e-3, 10e-3, 50e-3, 0.2, 1.0];
const BOUNCE_BUCKETS: [f64; 9] = [100e-6, 200e-6, 500e-6, 1e-3, 2e-3, 5e-3, 10e-3, 20e-3, 100e-3];
const THROW_BUCKETS: [f64; 9] = [0.1, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 10.0, 20.0];
const LEAD_BUCKETS: [f64; 10] = [5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 45.0, 60.0, 120.0];
const ROUND_TRIP_BUCKETS: [f64; 8] = [1e-3, 2e-3, 5e-3, 10e-3, 20e-3, 50e-3, 0.1, 0.5];
const TRAVEL_BUCKETS: [f64; 9] = [2e-3, 5e-3, 10e-3, 15e-3, 20e-3, 30e-3, 50e-3, 0.1, 0.5];
const RESET_LABELS: [&str; 4] = ["key", "timer", "command", "declare_empty"];

pub struct Metrics {
    registry: Registry,
    signals: Vec<SignalSeries>,
    inputs: Vec<InputSeries>,
    sections: Vec<SectionSeries>,
    throws: Vec<Histogram>,
    leads: Vec<Histogram>,
    releases: Vec<IntCounter>,
    board: Option<BoardSeries>,
    hazards: Vec<IntCounter>,
    safe_state: IntGauge,
    safe_states: IntCounter,
    /// By output: dropping, and picking.
    relay_travel: Vec<Option<[Histogram; 2]>>,
    pub journal: JournalSeries,
    pub trials: TrialSeries,
    pub edge_to_output: Histogram,
    pub log_dropped: IntCounter,
}

#[derive(Default)]
struct SignalSeries {
    /// Each shows the value.
    gauges: Vec<IntGauge>,
    /// Each counts the times it came true.
    rises: Vec<IntCounter>,
}

struct InputSeries {
    glitches: IntCounter,
    unsettled: IntCounter,
    lost: IntCounter,
    bounce: Histogram,
}

pub struct JournalSeries {
    pub bytes: IntCounter,
    pub errors: IntCounter,
    pub dropped: IntCounter,
    pub failing: IntGauge,
}

struct BoardSeries {
    round_trip: Histogram,
    retries: IntCounter,
    damaged: IntCounter,
    reconnects: IntCounter,
    behind: IntGauge,
}

struct SectionSeries {
    axles_in: IntCounter,
    axles_out: IntCounter,
    resets: [IntCounter; 4],
}

impl Metrics {
    pub fn new(rig: &Rig, simulated: bool) -> Self {
        let registry = Registry::new();
        let new = Families(&registry);
        let bench = if simulated { "simulated" } else { "real" };
        let info = new.gauges(
            "info",
            "Always 1; the labels say what is running.",
            &["rig", "bench", "version"],
        );
        info.with_label_values(&[rig.name.as_str(), bench, env!("CARGO_PKG_VERSION")]).set(1);
        let hazards = new.counters("hazards_total", "Hazards that the simulator saw.", &["kind"]);
        let kinds = if simulated || rig.trials.on_hardware { &HazardKind::LABELS[..] } else { &[] };
        let throws = new.histograms(
            "points_throw_seconds",
            "From the start of a drive to detection.",
            &["points"],
            &THROW_BUCKETS,
        );
        let leads = new.histograms(
            "crossing_lead_seconds",
            "From the start of a warning to a train's first wheel at the exit contact.",
            &["crossing"],
            &LEAD_BUCKETS,
        );
        let releases = new.counters(
            "crossing_releases_total",
            "Uses of the sealed release key.",
            &["crossing"],
        );
        let travel = new.histograms(
            "relay_travel_seconds",
            "From an output's order until its feedback contact moved.",
            &["relay", "move"],
            &TRAVEL_BUCKETS,
        );
        let crossings = || rig.crossings.iter().map(|crossing| [&crossing.name]);
        Self {
            throws: rig
                .points
                .iter()
                .map(|points| throws.with_label_values(&[&points.name]))
                .collect(),
            leads: crossings().map(|name| leads.with_label_values(&name)).collect(),
            releases: crossings().map(|name| releases.with_label_values(&name)).collect(),
            board: rig.board.as_ref().map(|_| BoardSeries {
                round_trip: new.histogram(
                    "board_round_trip_seconds",
                    "From a line to the board until its answer.",
                    &ROUND_TRIP_BUCKETS,
                ),
                retries: new.counter(
                    "board_retries_total",
                    "Lines sent because the one before went unanswered.",
                ),
                damaged: new
                    .counter("board_crc_errors_total", "Lines from the board that were damaged."),
                reconnects: new.counter("board_reconnects_total", "Times that the link came back."),
                behind: new
                    .gauge("board_steps_behind", "Steps that the motors have still to make."),
            }),
            relay_travel: rig
                .outputs
                .iter()
                .map(|output| {
                    output.feedback.map(|_| {
                        ["drop", "pick"].map(|way| travel.with_label_values(&[&output.name, way]))
                    })
                })
                .collect(),
            journal: JournalSeries {
                bytes: new.counter("journal_written_bytes_total", "Bytes written to the journal."),
                errors: new.counter(
                    "journal_errors_total",
                    "Times that the journal could not be written.",
                ),
                dropped: new.counter(
                    "journal_dropped_total",
                    "Events and changes that are missing from the journal.",
                ),
                failing: new.gauge(
                    "journal_failing",
                    "1 while the journal cannot be written, as on a full disk.",
                ),
            },
            trials: TrialSeries::new(&new),
            signals: signal_series(rig, &new),
            inputs: input_series(rig, &new),
            sections: section_series(rig, &new),
            hazards: kinds.iter().map(|kind| hazards.with_label_values(&[kind])).collect(),
            safe_state: new.gauge("safe_state", "1 while every output is held off."),
            safe_states: new
                .counter("safe_states_total", "Times that the rig went to the safe state."),
            edge_to_output: new.histogram(
                "edge_to_output_seconds",
                "From the edge, or the deadline, that changed an output until its line was \
                 written.",
                &LATENCY_BUCKETS,
            ),
            log_dropped: new
                .counter("log_dropped_total", "Log lines dropped because nothing read them."),
            registry,
        }
    }

    pub fn record(&self, report: Report) {
        match report {
            Report::Change { signal, value, .. } => {
                let series = &self.signals[signal.index()];
                series.gauges.iter().for_each(|gauge| gauge.set(value));
                series.rises.iter().filter(|_| value != 0).for_each(IntCounter::inc);
            }
            Report::Note(Note::Glitch(input)) => self.inputs[input.index()].glitches.inc(),
            Report::Note(Note::Unsettled(input)) => self.inputs[input.index()].unsettled.inc(),
            Report::Note(Note::Bounced(input, time)) => {
                self.inputs[input.index()].bounce.observe(time.as_secs())
            }
            Report::Note(Note::AxleIn(section)) => self.sections[section].axles_in.inc(),
            Report::Note(Note::AxleOut(section)) => self.sections[section].axles_out.inc(),
            Report::Note(Note::Reset(section, by)) => {
                self.sections[section].resets[by as usize].inc()
            }
            Report::Note(Note::Thrown(points, time)) => self.throws[points].observe(time.as_secs()),
            Report::Note(Note::Lead(crossing, time)) => {
                self.leads[crossing].observe(time.as_secs())
            }
            Report::Note(Note::RelayMoved(output, up, time)) => self.relay_travel[output]
                .iter()
                .for_each(|ways| ways[usize::from(up)].observe(time.as_secs())),
            Report::Note(Note::Released(crossing)) => self.releases[crossing].inc(),
            Report::Note(Note::SafeState(_)) => {
                self.safe_state.set(1);
                self.safe_states.inc();
            }
            Report::Note(Note::SafeStateEnded) => self.safe_state.set(0),
            Report::Note(Note::ResetRefused(..) | Note::LeverIgnored(..) | Note::Restarted)
            | Report::NewReason { .. }
            | Report::Answer(..) => {}
        }
    }

    pub fn notice(&self, notice: &Notice) {
        let Some(board) = &self.board else { return };
        match *notice {
            Notice::RoundTrip(time) => board.round_trip.observe(time.as_secs()),
            Notice::Retry => board.retries.inc(),
            Notice::DamagedLine => board.damaged.inc(),
            Notice::Reconnected => board.reconnects.inc(),
            Notice::StepsBehind(steps) => board.behind.set(steps as i64),
            Notice::Report(_) | Notice::Say(_) => {}
        }
    }

    pub fn lost(&self, input: InputId, edges: u32) {
        self.inputs[input.index()].lost.inc_by(edges.into());
    }

    pub fn hazard(&self, kind: HazardKind) {
        self.hazards[kind as usize].inc();
    }

    pub fn render(&self) -> String {
        TextEncoder::new().encode_to_string(&self.registry.gather()).unwrap_or_default()
    }
}

fn signal_series(rig: &Rig, new: &Families) -> Vec<SignalSeries> {
    let values =
        new.gauges("signal", "The value of a signal, with true and false as 1 and 0.", &["signal"]);
    let rises = new.counters(
        "signal_rises_total",
        "Times that a signal came true, however briefly.",
        &["signal"],
    );
    let of_signal = |name: &str, sense| SignalSeries {
        gauges: vec![values.with_label_values(&[name])],
        rises: (sense != Sense::Number)
            .then(|| rises.with_label_values(&[name]))
            .into_iter()
            .collect(),
    };
    let mut series: Vec<_> =
        rig.signals.iter().map(|(_, signal)| of_signal(&signal.name, signal.sense)).collect();

    let states =
        new.gauges("section_state", "1 for the state that a section is in.", &["section", "state"]);
    for section in &rig.sections {
        for (state, signal) in section.states() {
            series[signal.index()].gauges.push(states.with_label_values(&[&section.name, state]));
        }
    }
    let operations = new.counters(
        "relay_operations_total",
        "Times that a relay or output was energised.",
        &["relay", "kind"],
    );
    let relays = rig.relays.iter().map(|relay| (relay.signal, "relay"));
    for (signal, kind) in relays.chain(rig.outputs.iter().map(|output| (output.signal, "output"))) {
        series[signal.index()]
            .rises
            .push(operations.with_label_values(&[&rig.signals[signal].name, kind]));
    }
    let mut count = |name, help, label, signals: Vec<SignalId>| {
        let family = new.counters(name, help, &[label]);
        for signal in signals {
            series[signal.index()]
                .rises
                .push(family.with_label_values(&[rig.signals.owner(signal)]));
        }
    };
    let of_crossings =
        |signal: fn(&Crossing) -> SignalId| rig.crossings.iter().map(signal).collect();
    let cables = rig.stations.iter().flat_map(|station| &station.cables);
    count(
        "points_faults_total",
        "Faults of points.",
        "points",
        rig.points.iter().map(|p| p.fault).collect(),
    );
    count("crossing_warnings_total", "Main warnings.", "crossing", of_crossings(|c| c.warning));
    count(
        "crossing_contact_faults_total",
        "Faults of rail contacts.",
        "crossing",
        of_crossings(|c| c.contact_fault),
    );
    count(
        "crossing_drive_faults_total",
        "Faults of the timing drive.",
        "crossing",
        of_crossings(|c| c.drive_fault),
    );
    count(
        "integrity_alarms_total",
        "Alarms of a receiver.",
        "receiver",
        rig.receivers.iter().map(|r| r.alarm).collect(),
    );
    count(
        "direction_conflicts_total",
        "Conflicts of direction.",
        "direction",
        rig.directions.iter().map(|d| d.conflict).collect(),
    );
    count(
        "station_brakes_total",
        "Brake orders on a track or approach.",
        "cable",
        cables.map(|cable| cable.brake).collect(),
    );
    series
}

fn input_series(rig: &Rig, new: &Families) -> Vec<InputSeries> {
    let counters = |name, help| new.counters(name, help, &["input"]);
    let glitches = counters("input_glitches_total", "Bursts of edges that ended at the old level.");
    let unsettled =
        counters("input_unsettled_total", "Times that an input did not settle within a second.");
    let lost = counters(
        "lost_events_total",
        "Edges that the kernel dropped; on interface v1, times that it may have.",
    );
    let bounce = new.histograms(
        "input_bounce_seconds",
        "From the first edge of a change to its last.",
        &["input"],
        &BOUNCE_BUCKETS,
    );
    let of_input = |name: &str| InputSeries {
        glitches: glitches.with_label_values(&[name]),
        unsettled: unsettled.with_label_values(&[name]),
        lost: lost.with_label_values(&[name]),
        bounce: bounce.with_label_values(&[name]),
    };
    rig.inputs.iter().map(|input| of_input(&input.name)).collect()
}

fn section_series(rig: &Rig, new: &Families) -> Vec<SectionSeries> {
    let axles = new.counters(
        "section_axles_total",
        "Axles counted into or out of a section.",
        &["section", "direction"],
    );
    let resets = new.counters(
        "section_resets_total",
        "Resets of a section, by their cause.",
        &["section", "by"],
    );
    let of_section = |name: &str| SectionSeries {
        axles_in: axles.with_label_values(&[name, "in"]),
        axles_out: axles.with_label_values(&[name, "out"]),
        resets: RESET_LABELS.map(|by| resets.with_label_values(&[name, by])),
    };
    rig.sections.iter().map(|section| of_section(&section.name)).collect()
}
