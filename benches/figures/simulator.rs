//! One train over a short line and a long one, as a whole run of `treadle trial`.

use crate::support::{Scratch, run};
use crate::{median, seconds};

const TURNS: usize = 9;
/// Of a section, in metres.
const LENGTH: usize = 500;

fn each(count: usize, entry: impl Fn(usize) -> String) -> String {
    (0..count).map(entry).collect::<Vec<_>>().join(", ")
}

/// Sections that share their heads, each with an output.
fn counted(sections: usize) -> String {
    let heads = sections + 1;
    format!(
        "inputs: {{{}}}\nheads: {{{}}}\nsections: {{{}}}\noutputs: {{{}}}
layout:\n  tracks: {{main: {{from: 0m, to: {}m}}}}\n  pedals: {{{}}}",
        each(heads, |n| format!("x{n}: {{debounce: 300us}}, y{n}: {{debounce: 300us}}")),
        each(heads, |n| format!("h{n}: {{pedals: [x{n}, y{n}]}}")),
        each(sections, |n| format!("s{n}: {{in: h{n}, out: h{}}}", n + 1)),
        each(sections, |n| format!("o{n}: {{when: s{n}.clear}}")),
        sections * LENGTH + 20,
        each(heads, |n| format!("x{n}: {{at: {0}m}}, y{n}: {{at: {0}.1m}}", n * LENGTH + 10)),
    )
}

/// A track circuit for each track, and an automatic signal before each but the first.
fn signalled(sections: usize) -> String {
    let signals = sections - 1;
    let end = |n| if n < signals { format!("g{n}") } else { format!("t{n}.east") };
    format!(
        "inputs: {{{}}}\nsections: {{{}}}\nsignals: {{{}}}\nroutes: {{{}}}\noutputs: {{{}}}
layout:\n  tracks: {{{}}}\n  joins: [{}]\n  track_circuits: {{{}}}\n  signals: {{{}}}",
        each(sections, |n| format!("c{n}: {{}}")),
        each(sections, |n| format!("s{n}: {{circuit: c{n}}}")),
        each(signals, |n| format!("g{n}: {{automatic: true}}")),
        each(signals, |n| {
            let (to, next) = (end(n + 1), n + 1);
            format!("r{n}: {{from: g{n}, to: {to}, sections: [s{next}], approach: [s{n}]}}")
        }),
        each(signals, |n| format!("o{n}: {{when: g{n}.proceed}}")),
        each(sections, |n| format!("t{n}: {{from: 0m, to: {LENGTH}m}}")),
        each(signals, |n| format!("[t{n}.east, t{}.west]", n + 1)),
        each(sections, |n| format!("c{n}: [{{track: t{n}}}]")),
        each(signals, |n| format!("g{n}: {{track: t{n}, at: {}m, proceed: o{n}}}", LENGTH - 5)),
    )
}

pub fn run_lines() {
    let scratch = Scratch::new();
    for (kind, rig) in [("counted", counted as fn(usize) -> String), ("signalled", signalled)] {
        let trials = [100, 1000].map(|sections| {
            let name = format!("{kind}{sections}");
            let (head, last) = (format!("version: 1\nname: {name}\n"), sections - 1);
            scratch.write(&format!("{name}.yaml"), format!("{head}{}", rig(sections)));
            let steps = format!(
                "  - run: {{train: hslm-a1, speed: 80km/h}}
  - expect: {{that: s{last}.occupied, within: 24h}}\n  - wait: trains\n  - expect: {{that: s{last}.clear, within: 1s}}"
            );
            scratch.write(
                &format!("{name}-trial.yaml"),
                format!("{head}rig: {name}.yaml\nsteps:\n{steps}"),
            )
        });
        let time = |trial: &String| seconds(|| drop(run(&["trial", trial]).good()));
        let turns: Vec<_> = (0..TURNS).map(|_| trials.each_ref().map(time)).collect();
        let [short, long] = [0, 1].map(|line| median(turns.iter().map(|it| it[line]).collect()));
        let ratio = median(turns.iter().map(|[short, long]| long / short).collect());
        println!(
            "{kind} sections: {short:.3} s over 100, {long:.3} s over 1,000, which is {ratio:.1} times as long"
        );
    }
}
