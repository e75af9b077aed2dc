//! The Prometheus metrics. Every series is made at the start: one that has never been touched
//! would be absent, and the control thread can then update it with an atomic and no look-up.

mod blocks;
mod families;
mod trials;

use blocks::BlockSeries;
use families::Families;
use prometheus::{Histogram, IntCounter, IntGauge, Registry, TextEncoder};
use trials::TrialSeries;

use crate::board::Notice;
use crate::engine::{Note, Report};
use crate::rig::Rig;
use crate::signal::InputId;
use crate::sim::HazardKind;

const LATENCY_BUCKETS: [f64; 13] =
    [10e-6, 20e-6, 50e-6, 100e-6, 200e-6, 500e-6, 1e-3, 2e-3, 5e-3, 10e-3, 50e-3, 0.2, 1.0];
const BOUNCE_BUCKETS: [f64; 9] = [100e-6, 200e-6, 500e-6, 1e-3, 2e-3, 5e-3, 10e-3, 20e-3, 100e-3];
const ROUND_TRIP_BUCKETS: [f64; 8] = [1e-3, 2e-3, 5e-3, 10e-3, 20e-3, 50e-3, 0.1, 0.5];

pub struct Metrics {
    registry: Registry,
    blocks: BlockSeries,
    inputs: Vec<InputSeries>,
    board: Option<BoardSeries>,
    hazards: Vec<IntCounter>,
    safe_state: IntGauge,
    safe_states: IntCounter,
    pub journal: JournalSeries,
    pub trials: TrialSeries,
    pub edge_to_output: Histogram,
    pub log_dropped: IntCounter,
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
        Self {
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
            blocks: BlockSeries::new(rig, &new),
            inputs: input_series(rig, &new),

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
            Report::Change { signal, value, .. } => self.blocks.change(signal, value),
            Report::Note(Note::Block(note, detail)) => self.blocks.note(note, detail),
            Report::Note(Note::Glitch(input)) => self.inputs[input.index()].glitches.inc(),
            Report::Note(Note::Unsettled(input)) => self.inputs[input.index()].unsettled.inc(),
            Report::Note(Note::Bounced(input, time)) => {
                self.inputs[input.index()].bounce.observe(time.as_secs())
            }
            Report::Note(Note::SafeState(_)) => {
                self.safe_state.set(1);
                self.safe_states.inc();
            }
            Report::Note(Note::SafeStateEnded) => self.safe_state.set(0),
            Report::Note(Note::Restarted) | Report::NewReason { .. } | Report::Answer(..) => {}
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
