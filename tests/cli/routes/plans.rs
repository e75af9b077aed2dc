//! Small railways, as rigs without routes.

/// Each entry is `NAME: KEYS`. Points end with ` in SECTION`, and `rest` has the other keys of the layout.
pub fn rig(rest: &str, sections: &[&str], points: &[&str], signals: &[&str]) -> String {
    let each = |entries: &[&str], pattern: &str| -> String {
        let entry = |entry: &&str| {
            let (name, keys) = entry.split_once(": ").unwrap();
            let (keys, section) = keys.split_once(" in ").unwrap_or((keys, ""));
            pattern.replace('%', name).replace('$', keys).replace('&', section) + "\n"
        };
        entries.iter().map(entry).collect()
    };
    let wires = "normal: %_n, reverse: %_r, drive_normal: %_to_n, drive_reverse: %_to_r";
    [
        "version: 1\nname: plan\ninputs:\n",
        &each(sections, "  tc_%: {}"),
        &each(points, "  %_n: {active: low}\n  %_r: {active: low}"),
        "sections:\n",
        &each(sections, "  %: {circuit: tc_%}"),
        "points:\n",
        &each(points, "  %: {normal: %_n, reverse: %_r, section: &}"),
        "signals:\n",
        &each(signals, "  %: {}"),
        "outputs:\n",
        &each(signals, "  %_go: {when: %.proceed}"),
        &each(points, "  %_to_n: {when: %.drive_normal}\n  %_to_r: {when: %.drive_reverse}"),
        &format!(
            "layout:\n  trains: {{unit: {{axles: [0m, 20m]}}}}\n  {rest}\n  track_circuits:\n"
        ),
        &each(sections, "    tc_%: [$]"),
        "  points:\n",
        &each(points, &format!("    %: {{$, {wires}}}")),
        "  signals:\n",
        &each(signals, "    %: {$, proceed: %_go}"),
    ]
    .concat()
}

/// A single line with a loop, signalled from west to east.
pub fn passing_loop() -> String {
    rig(
        "tracks: {main: {from: 0m, to: 2000m}, side: {from: 750m, to: 1250m}}",
        &[
            "far: {to: 300m}",
            "aw: {from: 300m, to: 700m}",
            "tw: {from: 700m, to: 800m}, {track: side, to: 800m}",
            "t1: {from: 800m, to: 1200m}",
            "t2: {track: side, from: 800m, to: 1200m}",
            "te: {from: 1200m, to: 1300m}, {track: side, from: 1200m}",
            "ae: {from: 1300m}",
        ],
        &["p1: at: 750m, branch: side in tw", "p2: at: 1250m, branch: side in te"],
        &["home: at: 690m", "s1: at: 1190m", "s2: at: 1190m, track: side"],
    )
}

/// Two eastward lines. A crossover leads from `a` to `b`.
pub fn crossover() -> String {
    rig(
        "tracks: {a: {from: 0m, to: 900m}, b: {from: 0m, to: 900m}, x: {from: 400m, to: 500m}}",
        &[
            "a1: {to: 300m}",
            "a2: {from: 300m, to: 600m}, {track: x, to: 450m}",
            "a3: {from: 600m}",
            "b1: {track: b, to: 300m}",
            "b2: {track: b, from: 300m, to: 600m}, {track: x, from: 450m}",
            "b3: {track: b, from: 600m}",
        ],
        &["pa: at: 400m, branch: x in a2", "pb: track: b, at: 500m, branch: x in b2"],
        &["sa: at: 290m", "sb: track: b, at: 290m"],
    )
}

/// Two lines that cross at `at`. Each has three sections, which end at 300 m, 600 m and 900 m.
pub fn diamond(at: u32) -> String {
    rig(
        &format!(
            "tracks: {{a: {{from: 0m, to: 900m}}, b: {{from: 0m, to: 900m}}}}
  diamonds: {{x: [{{track: a, at: {at}m}}, {{track: b, at: 450m}}]}}"
        ),
        &[
            "a1: {to: 300m}",
            "a2: {from: 300m, to: 600m}",
            "a3: {from: 600m}",
            "b1: {track: b, to: 300m}",
            "b2: {track: b, from: 300m, to: 600m}",
            "b3: {track: b, from: 600m}",
        ],
        &[],
        &["sa: at: 290m", "sb: track: b, at: 290m"],
    )
}

pub fn oval(signals: &[&str]) -> String {
    rig(
        "tracks: {main: {from: 0m, to: 900m}}\n  joins: [[main.east, main.west]]",
        &["a: {from: 800m}, {to: 200m}", "b: {from: 200m, to: 500m}", "c: {from: 500m, to: 800m}"],
        &[],
        signals,
    )
}

/// The line runs east through the points, round the loop, and back to them by their branch.
pub fn balloon(signals: &[&str]) -> String {
    rig(
        "tracks: {main: {from: 0m, to: 1500m}}",
        &[
            "stem: {to: 400m}",
            "neck: {from: 400m, to: 600m}, {from: 1400m}",
            "round: {from: 600m, to: 1400m}",
        ],
        &["p: at: 500m, facing: east, branch: main.east in neck"],
        signals,
    )
}

/// Two lines with `count` crossovers, each the other way from the last, and no signal between them.
pub fn zigzag(count: usize, joins: &str) -> String {
    let end = 100 * count + 200;
    let mut tracks = format!("a: {{from: 0m, to: {end}m}}, b: {{from: 0m, to: {end}m}}");
    let mut throat = "throat: {from: 100m}, {track: b, from: 100m}".to_owned();
    let mut points = Vec::new();
    for n in 0..count {
        let ([from, to], at) = ([["a", "b"], ["b", "a"]][n % 2], 100 * n + 120);
        tracks += &format!(", x{n}: {{from: {at}m, to: {}m}}", at + 60);
        throat += &format!(", {{track: x{n}}}");
        points.push(format!("p{n}: track: {from}, at: {at}m, branch: x{n} in throat"));
        points.push(format!("q{n}: track: {to}, at: {}m, branch: x{n} in throat", at + 60));
    }
    rig(
        &format!("tracks: {{{tracks}}}\n  joins: [{joins}]"),
        &["entry: {to: 100m}, {track: b, to: 100m}", &throat],
        &points.iter().map(String::as_str).collect::<Vec<_>>(),
        &["s: at: 90m"],
    )
}
