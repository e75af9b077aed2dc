//! What the engine asks of the board, and what it hears back.

use serde::{Deserialize, Serialize};

use super::Engine;
use crate::logic::reason;
use crate::logic::section::Mechanism;
use crate::logic::section::notes::{AXLE_IN, AXLE_OUT, GEAR_NOT_HOMED, GEAR_OUT_OF_STEP, RESETS};
use crate::logic::{Block, Reason};
use crate::signal::SignalId;
use crate::wiring::board::BoardSignals;

/// Where the commutator is to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Count {
    /// Each new number asks for a homing.
    pub homing: u32,
    /// Axles in, and axles out, since then.
    pub teeth: [u32; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Orders {
    pub count: Count,
    pub tone: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoardReport {
    Online(bool),
    /// The frequency that it hears, in hertz; 0 for none.
    Tone(u32),
    /// The gear stands here, and its contacts say so too.
    Agrees(Count),
    /// Each with the number of the homing.
    OutOfStep(u32),
    NotHomed(u32),
}

impl Count {
    fn home(&mut self) {
        *self = Self { homing: self.homing.wrapping_add(1), teeth: [0; 2] };
    }

    /// `note` is of the section that is tied to the commutator.
    pub(super) fn follow(&mut self, note: Reason) {
        match note {
            AXLE_IN => self.teeth[0] = self.teeth[0].saturating_add(1),
            AXLE_OUT => self.teeth[1] = self.teeth[1].saturating_add(1),
            _ if RESETS.contains(&note) => self.home(),
            _ => {}
        }
    }
}

impl Engine {
    pub fn orders(&self) -> Orders {
        let tone =
            self.rig.board_signals.is_some_and(|board| self.values()[board.sending.index()] != 0);
        Orders { count: self.bus.count, tone }
    }

    /// Without a board there is no link to wait for.
    pub(super) fn start_board(&mut self) {
        self.show_online(self.rig.board.is_none());
    }

    fn show_online(&mut self, online: bool) {
        self.write_board(
            |board| board.online,
            online.into(),
            if online { Reason::NONE } else { reason::BOARD_OFFLINE },
        );
    }

    fn write_board(&mut self, signal: fn(BoardSignals) -> SignalId, value: i64, reason: Reason) {
        if let Some(board) = self.rig.board_signals {
            self.bus.write(&self.plan, signal(board), value, reason);
        }
    }

    pub(super) fn hear(&mut self, report: BoardReport) {
        match report {
            BoardReport::Tone(hertz) => {
                return self.write_board(|board| board.tone, hertz.into(), Reason::NONE);
            }
            BoardReport::Online(online) => {
                self.show_online(online);
                self.write_board(|board| board.tone, 0, Reason::NONE);
            }
            _ => {}
        }
        let Some(index) = self.bus.commutator else { return };
        let (section, count) = (&mut self.blocks.sections[index], &mut self.bus.count);
        match report {
            BoardReport::Online(true) => section.mechanism = Mechanism::Homing,
            BoardReport::Online(false) => {
                section.mechanism = Mechanism::Offline;
                section.disturb(reason::BOARD_OFFLINE);
                count.home();
            }
            BoardReport::Agrees(at) if at == *count => section.mechanism = Mechanism::Agrees,
            BoardReport::OutOfStep(homing) if homing == count.homing => {
                section.disturb(GEAR_OUT_OF_STEP)
            }
            BoardReport::NotHomed(homing) if homing == count.homing => {
                section.disturb(GEAR_NOT_HOMED)
            }
            _ => {}
        }
        self.bus.awake.add(self.plan.position(Block::Section(index)));
    }
}
