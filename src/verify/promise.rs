//! What is to be proved, and how each promise is judged: from the signals and the wheels, not from the block's own state.

use super::wheels::World;
use crate::condition::Condition;
use crate::engine::{self, Engine};
use crate::logic::Reason;
use crate::rig::order::in_order;
use crate::rig::points::Lie;
use crate::rig::station::Cable;
use crate::rig::{Block, Rig};
use crate::signal::SignalId;
use crate::units::Span;

/// A `usize` is an index among the whole rig's blocks of that kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    Section(usize),
    Points(usize),
    Direction(usize),
    /// A crossing, and one of its approaches.
    Approach(usize, usize),
    Tail(usize),
    Station(usize),
    /// A stage.
    Settles(usize),
    Never(usize),
}

/// How a promise has been broken.
#[derive(Clone, Debug)]
pub struct Breach {
    pub words: String,
    /// What a trial would expect. If there is nothing, the rig goes to the safe state, which fails it too.
    pub expected: Option<String>,
}

impl Promise {
    pub fn all(rig: &Rig) -> Vec<Self> {
        let approaches = rig.crossings.iter().enumerate().flat_map(|(crossing, spec)| {
            (0..spec.approaches.len()).map(move |own| Self::Approach(crossing, own))
        });
        (0..rig.sections.len())
            .map(Self::Section)
            .chain((0..rig.points.len()).map(Self::Points))
            .chain((0..rig.directions.len()).map(Self::Direction))
            .chain(approaches)
            .chain((0..rig.tails.len()).map(Self::Tail))
            .chain((0..rig.stations.len()).map(Self::Station))
            .chain(
                (0..rig.stages.len()).filter(|&stage| rig.stages[stage].is_loop).map(Self::Settles),
            )
            .chain((0..rig.never.len()).map(Self::Never))
            .collect()
    }

    pub fn blocks(self, rig: &Rig) -> Vec<Block> {
        match self {
            Self::Section(index) => vec![Block::Section(index)],
            Self::Points(index) => vec![Block::Points(index)],
            Self::Direction(index) => vec![Block::Direction(index)],
            Self::Approach(crossing, _) => vec![Block::Crossing(crossing)],
            Self::Tail(index) => vec![Block::Tail(index)],
            Self::Station(index) => vec![Block::Station(index)],
            Self::Settles(stage) => rig.stages[stage].blocks.clone(),
            Self::Never(index) => vec![Block::Never(index)],
        }
    }

    pub fn subject(self, rig: &Rig) -> String {
        match self {
            Self::Approach(crossing, own) => rig.crossings[crossing].approaches[own].name.clone(),
            Self::Settles(stage) => {
                format!("the loop through {}", rig.stage_names(&rig.stages[stage]))
            }
            _ => rig.block_name(self.blocks(rig)[0]).into(),
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Section(_) => {
                "never clear with a wheel inside, nor after a reset without its sweeps"
            }
            Self::Points(_) => {
                "no new throw under lock, never both drives, and no position that is not detected"
            }
            Self::Direction(_) => "never both directions, nor one without its voltage",
            Self::Approach(..) => {
                "a timed train is warned of until it has passed, unless the release key is used"
            }
            Self::Tail(_) => "sends only while fed from one side, with its key up",
            Self::Station(_) => "trains on joined cables always brake",
            Self::Settles(_) => "always settles",
            Self::Never(_) => "never holds",
        }
    }

    /// A relay with a delay moves at most twice in an instant, so a loop that only such relays close must settle.
    pub fn holds_by_its_shape(self, rig: &Rig) -> bool {
        let Self::Settles(stage) = self else { return false };
        let delays = |relay: usize| rig.relays[relay].pick + rig.relays[relay].drop;
        let is_slow =
            |block: &Block| matches!(*block, Block::Relay(index) if delays(index) > Span::ZERO);
        let blocks = &rig.stages[stage].blocks;
        let (slow, quick): (Vec<Block>, Vec<Block>) =
            blocks.iter().partition(|block| is_slow(block));
        (2 * slow.len() + 1) * blocks.len() <= engine::most_rounds(blocks.len())
            && in_order(rig, &quick).iter().all(|stage| !stage.is_loop)
    }

    /// `index` is that of its block in the engine's own rig, which is a part of the whole.
    /// Only points need `earlier`, the values from before this instant.
    pub fn judge(
        self,
        index: usize,
        engine: &Engine,
        [earlier, values]: [&[i64]; 2],
        world: &mut World,
    ) -> Option<Breach> {
        let rig = &**engine.rig();
        let (on, holds) = (
            |signal: SignalId| values[signal.index()] != 0,
            |condition: &Condition| condition.holds(values),
        );
        let name = |signal: SignalId| &rig.signals[signal].name;
        let wrongly_on = |signal, how: &str| {
            Some(Breach {
                words: format!("{} is true {how}", name(signal)),
                expected: Some(format!("not {}", name(signal))),
            })
        };
        match self {
            Self::Section(_) => match rig.sections[index].clear {
                clear if on(clear) && world.has_wheel_inside(rig, index) => {
                    wrongly_on(clear, "with a wheel inside")
                }
                clear if on(clear) && world.owes_sweeps(index) => {
                    wrongly_on(clear, "without a reset and its sweeps")
                }
                _ => None,
            },
            Self::Points(_) => {
                let (points, before) = (&rig.points[index], world.last_lie);
                [Lie::Normal, Lie::Reverse].into_iter().find_map(|lie| {
                    let [own, other] = [lie as usize, 1 - lie as usize];
                    let (shown, drive) = (points.lies[own], points.drives[own]);
                    world.last_lie =
                        if on(shown) || on(drive) { Some(lie) } else { world.last_lie };
                    if on(drive) && on(points.drives[other]) {
                        wrongly_on(drive, "together with the other drive")
                    } else if on(drive)
                        && before != Some(lie)
                        && points.lock.as_ref().is_some_and(|lock| {
                            holds(lock)
                                && lock.holds(&without_the_throw(rig, index, earlier, values))
                        })
                    {
                        wrongly_on(drive, "for a new throw under lock")
                    } else if on(shown)
                        && (!holds(&points.detected[own]) || holds(&points.detected[other]))
                    {
                        wrongly_on(shown, "without that position alone being detected")
                    } else {
                        None
                    }
                })
            }
            Self::Direction(_) => {
                let spec = &rig.directions[index];
                let ways = [
                    (spec.normal, spec.reverse, spec.sides[0]),
                    (spec.reverse, spec.normal, spec.sides[1]),
                ];
                let wrong = ways
                    .into_iter()
                    .find(|&(own, other, side)| on(own) && (on(other) || !on(side.signal())))?;
                wrongly_on(wrong.0, "with the other direction, or without its voltage")
            }
            Self::Approach(..) => {
                let crossing = &rig.crossings[index];
                let is_still_to_come = on(crossing.timing)
                    && (engine.running_timers().next().is_some()
                        || world.has_a_stirring_pedal(rig, values));
                (world.has_timed_wheel() && !on(crossing.warning) && !is_still_to_come).then(|| {
                    Breach {
                        words: format!(
                            "a timed train is before the road, and {} is neither on nor still to \
                             come",
                            name(crossing.warning)
                        ),
                        expected: Some(name(crossing.warning).clone()),
                    }
                })
            }
            Self::Tail(_) => {
                let tail = &rig.tails[index];
                let may_send = holds(&tail.sense[0]) != holds(&tail.sense[1]) && !holds(&tail.key);
                wrongly_on(
                    tail.sending,
                    "though it is not fed from just one side, or its key is down",
                )
                .filter(|_| on(tail.sending) && !may_send)
            }
            Self::Station(_) => {
                let cables = &rig.stations[index].cables;
                let leads = |cable: &Cable, to: usize| {
                    cable.leads_to.iter().any(|lead| lead.0 == to && holds(&lead.1))
                };
                let reaches =
                    |cable: usize, track: usize| cable == track || leads(&cables[cable], track);
                let is_joined = |a: usize, b: usize| {
                    a != b && (0..cables.len()).any(|track| reaches(a, track) && reaches(b, track))
                };
                let occupied = || (0..cables.len()).filter(|&cable| holds(&cables[cable].presence));
                let unbraked = occupied()
                    .find(|&a| !on(cables[a].brake) && occupied().any(|b| is_joined(a, b)))?;
                let brake = name(cables[unbraked].brake);
                Some(Breach {
                    words: format!("{brake} is false, though its train is joined to another"),
                    expected: Some(brake.clone()),
                })
            }
            Self::Settles(_) | Self::Never(_) => {
                let is_own = |reason: &Reason| {
                    matches!(
                        (self, reason),
                        (Self::Never(_), Reason::Never(_))
                            | (Self::Settles(_), Reason::UnsettledLoop(_))
                    )
                };
                engine
                    .safe_state()
                    .filter(is_own)
                    .map(|reason| Breach { words: reason.describe(rig), expected: None })
            }
        }
    }
}

/// The values as they would be if these points had stayed still in this instant. A throw may lock
/// its own points through relays and outputs, and that is no throw under lock.
fn without_the_throw(rig: &Rig, points: usize, earlier: &[i64], values: &[i64]) -> Vec<i64> {
    let relays =
        rig.relays.iter().map(|relay| (relay.signal, &relay.when, [relay.drop, relay.pick]));
    let outputs = rig.outputs.iter().map(|output| (output.signal, &output.when, [Span::ZERO; 2]));
    let coils: Vec<_> = relays.chain(outputs).collect();
    let moves_at_once = |delays: [Span; 2], up: bool| delays[usize::from(up)] == Span::ZERO;

    let mut still = values.to_vec();
    let quick = coils.iter().filter(|coil| moves_at_once(coil.2, values[coil.0.index()] != 0));
    for signal in quick.map(|coil| coil.0).chain(rig.shows(Block::Points(points))) {
        still[signal.index()] = earlier[signal.index()];
    }
    for _ in 0..engine::most_rounds(coils.len()) {
        let round = still.clone();
        for &(signal, when, delays) in &coils {
            if moves_at_once(delays, when.holds(&round)) {
                still[signal.index()] = when.holds(&round).into();
            }
        }
        if still == round {
            return still;
        }
    }
    values.to_vec()
}
