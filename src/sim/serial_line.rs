//! The real link, joined to the virtual board by a cable that takes no time.

use super::virtual_board::VirtualBoard;
use crate::board::Link;
use crate::units::Time;
use crate::wiring::board::Board;

#[derive(Clone)]
pub struct SerialLine {
    pub link: Link,
    pub board: VirtualBoard,
    pub unplugged: bool,
    to_board: Vec<u8>,
    to_host: Vec<u8>,
}

impl SerialLine {
    pub fn new(spec: &Board, has_gear: bool) -> Self {
        let mut to_host = Vec::new();
        let board = VirtualBoard::new(spec.steps_per_tooth, &mut to_host);
        Self {
            link: Link::new(spec, has_gear, Time::ZERO),
            board,
            unplugged: false,
            to_board: Vec::new(),
            to_host,
        }
    }

    /// As `exchange` with nothing tampered. It leaves out the text where that can make no
    /// difference, since writing and reading it would take half of a simulation's time.
    pub fn converse(&mut self, now: Time) {
        if !self.to_host.is_empty() {
            self.exchange(now, |_| {});
        } else if let Some((number, request)) = self.link.ask(now).filter(|_| !self.unplugged) {
            self.link.take(now, number, self.board.answer(now, Ok(request)));
        }
    }

    /// `tamper` is given each direction's bytes on their way.
    pub fn exchange(&mut self, now: Time, mut tamper: impl FnMut(&mut Vec<u8>)) {
        self.link.send(now, &mut self.to_board);
        if !self.unplugged {
            tamper(&mut self.to_board);
            self.board.receive(now, &self.to_board, &mut self.to_host);
            tamper(&mut self.to_host);
            self.link.receive(now, &self.to_host);
        }
        self.to_board.clear();
        self.to_host.clear();
    }
}
