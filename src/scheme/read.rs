//! Reads a scheme from a rig file: first every name, then the wiring, then each kind of block.

use super::{Scheme, loops};
use crate::logic::kind::Reading;
use crate::logic::{KINDS, Specs, route};
use crate::signal::{INPUT, Signals};
use crate::text::field::{Field, Read, Table};
use crate::wiring::board::{Board, BoardSignals};
use crate::wiring::{self, Trials, WiringReader};

impl Scheme {
    pub fn keys() -> impl Iterator<Item = &'static str> {
        let mut of_kinds: Vec<_> = KINDS.iter().filter_map(|(about, _)| about.key).collect();
        of_kinds.dedup();
        ["gpio", "board", "heartbeat", "trials", "inputs"].into_iter().chain(of_kinds)
    }

    pub fn read(file: &Table) -> Read<Self> {
        let mut signals = Signals::default();
        file.each("inputs", |input| signals.declare(input, &INPUT))?;
        file.each("outputs", |output| wiring::declare_feedback(output, &mut signals))?;
        Specs::declare(file, &mut signals)?;

        let mut wiring = WiringReader::new(file.get("gpio"))?;
        let mut inputs = file.each("inputs", |field| wiring.input(field))?;
        inputs.extend(file.each("outputs", |field| wiring.feedback(field))?.into_iter().flatten());
        let heartbeat = file.maybe("heartbeat", |field| wiring.heartbeat(field))?;
        let outputs = file.each("outputs", |field| wiring.output(field, &signals))?;
        let board = file.maybe("board", |field| Board::read(field, &signals))?;

        let mut reading = Reading {
            signals: &signals,
            inputs: &inputs,
            outputs: &outputs,
            board: board.as_ref(),
            outlines: Default::default(),
        };
        let mut specs = Specs::read(file, &mut reading)?;
        route::link(&mut specs, &mut signals, file.field())?;
        let scheme = Self {
            outlines: Default::default(),
            heartbeat,
            trials: Trials::read(file.get("trials"))?,
            board_signals: BoardSignals::find(&signals),
            signals,
            inputs,
            board,
            specs,
            outside: Vec::new(),
            stages: Vec::new(),
            pedals: Vec::new(),
        }
        .ordered();
        check_commutator(&scheme, file.field())?;
        loops::check(&scheme, file.field())?;
        Ok(scheme)
    }
}

fn check_commutator(rig: &Scheme, file: &Field) -> Read<()> {
    let sound = rig.sections.iter().filter(|section| file.is_sound_at(&section.origin));
    let mut tied = sound.filter(|section| section.commutator);
    let Some(first) = tied.next() else { return Ok(()) };
    for other in tied {
        let taken =
            other.origin.mistake(format!("the one commutator is tied to `{}` already", first.name));
        file.report(taken.cure("remove `commutator` from one of them"))?;
    }
    if rig.board.is_none() && !file.is_excused("port") {
        let none = first.origin.mistake("a commutator needs a board");
        file.report(none.cure("add `board: {port: /dev/treadle-board}`"))?;
    }
    Ok(())
}
