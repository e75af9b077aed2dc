//! The rig file of a station of any size, for benchmarks and proofs.

use std::collections::BTreeMap;

use crate::rig::Rig;
use crate::table::{self, Protection};
use crate::text::source::Source;

/// Both shapes have track circuits, and open ends in the west and in the east.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// A single line with this many passing loops. Each has 2 points, 5 sections and 8 routes.
    Loops(usize),
    /// One station on parallel `lines`. At each end a ladder of crossovers leads from the first line
    /// to the last, and a second ladder leads back. Then each line fans out into `fan` platforms.
    ///
    /// 3 lines with a fan of 3 have 28 points and 168 routes. With a fan of 9 they have 504 routes.
    Ladders { lines: usize, fan: usize },
}

/// All lengths are in metres.
const OPEN_LINE: usize = 1000;
const PLATFORM: usize = 400;
/// The length of line that one crossover, or one set of points in a fan, takes.
const SLOT: usize = 100;
/// From a signal to the end of its section.
const SETBACK: usize = 10;

/// The whole file, with its layout, its outputs and every route.
pub fn station(shape: Shape) -> String {
    let text = match shape {
        Shape::Loops(count) => Plan::new(count, 1, 2),
        Shape::Ladders { lines, fan } => Plan::new(1, lines, fan),
    }
    .text();
    let rig = Rig::parse(&Source::new("station", &text)).unwrap_or_else(|error| panic!("{error}"));
    let derived = table::derive(&rig, Protection::default());
    let derived = derived.unwrap_or_else(|error| panic!("{}", error.brief()));
    text + &table::print::block(&derived.rows)
}

/// Each list holds entries of the layout, by name.
#[derive(Default)]
struct Plan {
    tracks: Vec<(String, String)>,
    points: Vec<(String, String)>,
    signals: Vec<(String, String)>,
    /// The stretches of each section.
    sections: BTreeMap<String, Vec<String>>,
}

/// One end of a station. Distances run from its home signals towards its platforms.
struct Throat {
    name: String,
    start: usize,
    is_west: bool,
    length: usize,
}

impl Throat {
    fn at(&self, distance: usize) -> usize {
        if self.is_west { self.start + distance } else { self.start - distance }
    }

    fn stretch(&self, track: &str, one: usize, other: usize) -> String {
        let (one, other) = (self.at(one), self.at(other));
        stretch(track, one.min(other), one.max(other))
    }
}

fn stretch(track: &str, from: usize, to: usize) -> String {
    format!("{{track: {track}, from: {from}m, to: {to}m}}")
}

fn line_name(line: usize) -> String {
    format!("line{}", line + 1)
}

impl Plan {
    fn new(stations: usize, lines: usize, fan: usize) -> Self {
        assert!(stations > 0 && lines > 0 && fan > 1, "a station needs a line and two platforms");
        let length = SLOT * (2 * (lines - 1) + fan - 1);
        let pitch = OPEN_LINE + 2 * length + PLATFORM;
        let mut plan = Self::default();
        for line in (0..lines).map(line_name) {
            plan.track(&line, 0, stations * pitch + OPEN_LINE);
            for gap in 0..=stations {
                let open = stretch(&line, gap * pitch, gap * pitch + OPEN_LINE);
                plan.cover(&format!("{line}_{gap}"), open);
            }
        }
        for index in 0..stations {
            let name = format!("s{}", index + 1);
            let throat = |side, start, is_west| Throat {
                name: format!("{name}{side}"),
                start,
                is_west,
                length,
            };
            let throats = [
                throat("w", index * pitch + OPEN_LINE, true),
                throat("e", (index + 1) * pitch, false),
            ];
            let platforms: Vec<_> =
                (0..lines).map(|line| plan.platforms(&name, &throats, line, fan)).collect();
            throats.iter().for_each(|throat| plan.throat(throat, &platforms));
        }
        plan
    }

    /// Returns their tracks. The first is the line itself, and the others branch from it.
    fn platforms(
        &mut self,
        station: &str,
        [west, east]: &[Throat; 2],
        line: usize,
        fan: usize,
    ) -> Vec<String> {
        let (from, to) = (west.at(west.length), east.at(east.length));
        let platform = |branch: usize| {
            let number = line * fan + branch + 1;
            let mut track = line_name(line);
            if branch > 0 {
                track = format!("{station}_track{number}");
                let toe = toe_in_fan(west, fan, branch);
                self.track(&track, west.at(toe), east.at(toe));
            }
            self.cover(&format!("{station}_t{number}"), stretch(&track, from, to));
            self.signal(format!("{}_start{number}", west.name), &track, from + SETBACK, "west");
            self.signal(format!("{}_start{number}", east.name), &track, to - SETBACK, "east");
            track
        };
        (0..fan).map(platform).collect()
    }

    fn throat(&mut self, throat: &Throat, platforms: &[Vec<String>]) {
        let lines = platforms.len();
        // For each line: the distance of its points, their branch, and how much of it they cover.
        let mut toes = vec![Vec::new(); lines];
        let out = (1..lines).map(|line| (line - 1, line));
        let back = (1..lines).rev().map(|line| (line, line - 1));
        for (slot, (from, to)) in out.chain(back).enumerate() {
            let track = format!("{}_x{}", throat.name, slot + 1);
            let [near, middle, far] = [20, 50, 80].map(|offset| slot * SLOT + offset);
            let (one, other) = (throat.at(near), throat.at(far));
            self.track(&track, one.min(other), one.max(other));
            toes[from].push((near, track.clone(), middle));
            toes[to].push((far, track, middle));
        }
        let mut count = 0;
        for (index, (mut toes, tracks)) in toes.into_iter().zip(platforms).enumerate() {
            let line = line_name(index);
            let home = format!("{}_home{}", throat.name, index + 1);
            match throat.is_west {
                true => self.signal(home, &line, throat.start - SETBACK, "east"),
                false => self.signal(home, &line, throat.start + SETBACK, "west"),
            }
            toes.extend(tracks.iter().enumerate().skip(1).map(|(branch, track)| {
                (toe_in_fan(throat, tracks.len(), branch), track.clone(), throat.length)
            }));
            let between = toes.windows(2).map(|pair| (pair[0].0 + pair[1].0) / 2);
            let joints: Vec<_> = [0].into_iter().chain(between).chain([throat.length]).collect();
            for ((toe, branch, reach), joints) in toes.iter().zip(joints.windows(2)) {
                count += 1;
                let name = format!("{}_p{count}", throat.name);
                let section = format!("{name}t");
                self.cover(&section, throat.stretch(&line, joints[0], joints[1]));
                self.cover(&section, throat.stretch(branch, *toe, *reach));
                let laid = format!(
                    "{{track: {line}, at: {}m, branch: {branch}, normal: {name}_n, reverse: \
                     {name}_r, drive_normal: {name}_to_n, drive_reverse: {name}_to_r}}",
                    throat.at(*toe)
                );
                self.points.push((name, laid));
            }
        }
    }

    fn track(&mut self, name: &str, from: usize, to: usize) {
        self.tracks.push((name.into(), format!("{{from: {from}m, to: {to}m}}")));
    }

    fn cover(&mut self, section: &str, stretch: String) {
        self.sections.entry(section.into()).or_default().push(stretch);
    }

    fn signal(&mut self, name: String, track: &str, at: usize, heading: &str) {
        let laid = format!("{{track: {track}, at: {at}m, heading: {heading}, proceed: {name}_go}}");
        self.signals.push((name, laid));
    }

    fn text(&self) -> String {
        // Writes `pattern` once for each entry, with its name for `@` and its value for `$`.
        let each = |entries: &[(String, String)], pattern: &str| -> String {
            let entry = |(name, value): &(String, String)| {
                pattern.replace('@', name).replace('$', value) + "\n"
            };
            entries.iter().map(entry).collect()
        };
        let circuit =
            |(name, all): (&String, &Vec<_>)| (name.clone(), format!("[{}]", all.join(", ")));
        let sections: Vec<_> = self.sections.iter().map(circuit).collect();
        let (points, signals, laid) = (&self.points, &self.signals, "    @: $");
        [
            "version: 1\nname: station\ninputs:\n",
            &each(&sections, "  @_tc: {}"),
            &each(points, "  @_n: {active: low}\n  @_r: {active: low}"),
            "sections:\n",
            &each(&sections, "  @: {circuit: @_tc}"),
            "points:\n",
            &each(points, "  @: {normal: @_n, reverse: @_r, section: @t}"),
            "signals:\n",
            &each(signals, "  @: {}"),
            "outputs:\n",
            &each(signals, "  @_go: {when: @.proceed}"),
            &each(points, "  @_to_n: {when: @.drive_normal}\n  @_to_r: {when: @.drive_reverse}"),
            "layout:\n  tracks:\n",
            &each(&self.tracks, laid),
            "  points:\n",
            &each(points, laid),
            "  track_circuits:\n",
            &each(&sections, "    @_tc: $"),
            "  signals:\n",
            &each(signals, laid),
            "  trains:\n    unit: {axles: [0m, 2.5m, 16m, 18.5m]}\n",
        ]
        .concat()
    }
}

/// The distance of the points at which `branch` leaves its line. The fan ends the throat.
fn toe_in_fan(throat: &Throat, fan: usize, branch: usize) -> usize {
    throat.length - (fan - branch) * SLOT + SLOT / 2
}
