//! The host's end of the protocol, without I/O: bytes and time in; bytes, reports and a deadline out.
//!
//! Every answer tells the board's whole state, so nothing is acknowledged: the link asks for the
//! first thing that is not as ordered, until it is.

use super::gear_check::GearCheck;
use super::lines;
use super::protocol::{self, Mode, Reply, Request, State};
use crate::engine::{BoardReport, Count, Orders};
use crate::units::{Span, Time};
use crate::wiring::board::Board;

/// Unanswered for this long, the link is down.
const SILENCE: Span = Span::millis(500);
/// Opening the port resets the board, whose boot loader then eats its input for a while.
const FIRST_ANSWER: Span = Span::secs(5);
const GREETING_PERIOD: Span = Span::millis(200);
const BUSY_PERIOD: Span = Span::millis(20);
const IDLE_PERIOD: Span = Span::millis(100);
/// Room for an FTDI adapter's 16 ms.
const ADAPTER_DELAY: Span = Span::millis(20);
const EXCHANGE_BITS: f64 = 1000.0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    Report(BoardReport),
    RoundTrip(Span),
    Retry,
    DamagedLine,
    Reconnected,
    StepsBehind(u64),
    Say(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Greeting,
    SettingUp,
    Ready,
}

#[derive(Clone)]
pub struct Link {
    board: Board,
    has_gear: bool,
    stage: Stage,
    reader: lines::Reader,
    orders: Orders,
    state: State,
    /// The numbers of the last line sent and of the last one answered, and when each number was sent.
    sent: u8,
    answered: u8,
    sent_at: [Time; 256],
    send_at: Time,
    give_up_at: Option<Time>,
    /// The board's number for the homing that `orders` asks for.
    homing: u8,
    check: GearCheck,
    verdict: Option<BoardReport>,
    connections: u64,
    complaint: String,
    notices: Vec<Notice>,
}

impl Link {
    pub fn new(board: &Board, has_gear: bool, now: Time) -> Self {
        Self {
            board: board.clone(),
            has_gear,
            stage: Stage::Greeting,
            reader: lines::Reader::default(),
            orders: Orders::default(),
            state: State::default(),
            sent: 0,
            answered: 0,
            sent_at: [now; 256],
            send_at: now,
            give_up_at: Some(now + FIRST_ANSWER),
            homing: 1,
            check: GearCheck::default(),
            verdict: None,
            connections: 0,
            complaint: String::new(),
            notices: Vec::new(),
        }
    }

    pub fn notices(&mut self) -> impl Iterator<Item = Notice> {
        self.notices.drain(..)
    }

    pub fn deadline(&self) -> Time {
        self.give_up_at.map_or(self.send_at, |at| at.min(self.send_at))
    }

    pub fn order(&mut self, orders: Orders, now: Time) {
        if orders.count.homing != self.orders.count.homing {
            (self.homing, self.check, self.verdict) =
                (self.homing % 255 + 1, GearCheck::default(), None);
        }
        if std::mem::replace(&mut self.orders, orders) != orders && self.answered == self.sent {
            self.send_at = now;
        }
    }

    /// Appends the line that is due by `now`, if one is.
    pub fn send(&mut self, now: Time, to: &mut Vec<u8>) {
        let Some((number, request)) = self.ask(now) else { return };
        if request == Request::Hello {
            // Whatever noise has left in the board's line ends here.
            to.push(b'\n');
        }
        lines::write(to, number, request);
    }

    /// The request that is due by `now`, with its number. It counts as sent.
    pub fn ask(&mut self, now: Time) -> Option<(u8, Request)> {
        if self.give_up_at.is_some_and(|at| at <= now) {
            self.drop_link("it does not answer; check its cable, its firmware and `baud`");
        }
        if now < self.send_at {
            return None;
        }
        let patience = if self.stage == Stage::Greeting {
            self.answered = self.sent;
            GREETING_PERIOD
        } else {
            self.notices.extend((self.answered != self.sent).then_some(Notice::Retry));
            self.give_up_at.get_or_insert(now + SILENCE);
            ADAPTER_DELAY + Span::from_secs(EXCHANGE_BITS / f64::from(self.board.baud))
        };
        self.sent = self.sent % 255 + 1;
        (self.sent_at[usize::from(self.sent)], self.send_at) = (now, now + patience);
        Some((self.sent, self.request()))
    }

    fn targets(&self) -> [u32; 2] {
        self.orders
            .count
            .teeth
            .map(|teeth| teeth.saturating_mul(self.board.steps_per_tooth).min(protocol::FURTHEST))
    }

    fn request(&self) -> Request {
        let tone = if self.orders.tone { self.board.hertz } else { 0 };
        match self.stage {
            Stage::Greeting => Request::Hello,
            Stage::SettingUp => {
                Request::Setup { tooth: self.board.steps_per_tooth, rate: self.board.step_rate }
            }
            Stage::Ready if self.state.tone != tone => Request::Tone(tone),
            Stage::Ready if self.has_gear && self.state.homing != self.homing => {
                Request::Home(self.homing)
            }
            Stage::Ready if self.state.steps != self.targets() && self.is_homed() => {
                Request::Move(self.targets())
            }
            Stage::Ready => Request::Poll,
        }
    }

    fn is_homed(&self) -> bool {
        self.state.homing == self.homing && matches!(self.state.mode, Mode::Idle | Mode::Moving)
    }

    pub fn receive(&mut self, now: Time, bytes: &[u8]) {
        let mut reader = std::mem::take(&mut self.reader);
        reader.feed(bytes, |line| {
            match line.and_then(|(number, words)| Some((number, Reply::parse(words)?))) {
                Some((number, reply)) => self.take(now, number, reply),
                None => self.notices.push(Notice::DamagedLine),
            }
        });
        self.reader = reader;
    }

    pub fn take(&mut self, now: Time, number: u8, reply: Reply) {
        if matches!(reply, Reply::Boot { .. }) && self.stage != Stage::Greeting {
            return self.drop_link("it has restarted");
        }
        // A doubled line, or one from before the port was opened, answers nothing that is open.
        let age = |number: u8| (u16::from(self.sent) + 255 - u16::from(number)) % 255;
        if number == 0 || age(number) >= age(self.answered) {
            return;
        }
        let asked = self.request();
        match (self.stage, reply) {
            (Stage::Greeting, Reply::Board { protocol: protocol::VERSION, firmware }) => {
                self.complain(format!("the board answers, with firmware {firmware}"));
                self.stage = Stage::SettingUp;
            }
            (_, Reply::Board { protocol, .. }) if protocol != protocol::VERSION => {
                let wanted = protocol::VERSION;
                return self.drop_link(&format!(
                    "it speaks protocol {protocol}, not {wanted}; flash the firmware of this \
                     treadle"
                ));
            }
            (Stage::SettingUp, Reply::State(state)) if state.mode == Mode::Idle => {
                (self.stage, self.check, self.verdict) = (Stage::Ready, GearCheck::default(), None);
                self.notices.push(Notice::Report(BoardReport::Online(true)));
                self.notices.extend((self.connections > 0).then_some(Notice::Reconnected));
                self.connections += 1;
                self.state = State::default();
                self.follow(state);
            }
            (Stage::Ready, Reply::State(state)) if state.mode != Mode::New => self.follow(state),
            (Stage::Ready, Reply::State(_)) => {
                return self.drop_link("it has restarted, or has not heard us for a while");
            }
            (_, Reply::Error(word)) => {
                return self.drop_link(&format!(
                    "it refuses `{asked}` ({word}); flash the firmware of this treadle"
                ));
            }
            _ => return,
        }
        self.notices.push(Notice::RoundTrip(now - self.sent_at[usize::from(number)]));
        self.answered = number;
        self.give_up_at =
            (self.stage != Stage::Ready || number != self.sent).then_some(now + SILENCE);
        let is_busy = matches!(self.state.mode, Mode::Moving | Mode::Homing);
        let pause = match self.request() {
            Request::Poll if !is_busy => IDLE_PERIOD,
            next if next == asked || next == Request::Poll => BUSY_PERIOD,
            _ => Span::ZERO,
        };
        self.send_at = now + pause;
    }

    fn follow(&mut self, state: State) {
        if std::mem::replace(&mut self.state, state).heard != state.heard {
            self.notices.push(Notice::Report(BoardReport::Tone(state.heard)));
        }
        let has_agreed = matches!(self.verdict, Some(BoardReport::Agrees(_)));
        if !self.has_gear || (state.homing != self.homing && !has_agreed) {
            return;
        }
        let behind = self
            .targets()
            .into_iter()
            .zip(state.steps)
            .map(|(target, made)| u64::from(target.saturating_sub(made)));
        self.notices.push(Notice::StepsBehind(behind.sum()));
        let count @ Count { homing, .. } = self.orders.count;
        let verdict = match state.mode {
            // A gear that has once been wrong is not believed again until it is homed.
            _ if matches!(self.verdict, Some(BoardReport::OutOfStep(_))) => return,
            _ if has_agreed && self.has_strayed() => BoardReport::OutOfStep(homing),
            Mode::New | Mode::Homing => return,
            Mode::Lost => BoardReport::NotHomed(homing),
            _ if !self.check.agrees(&state, self.board.steps_per_tooth) => {
                BoardReport::OutOfStep(homing)
            }
            Mode::Idle if state.steps == self.targets() => BoardReport::Agrees(count),
            Mode::Idle | Mode::Moving => return,
        };
        if self.verdict.replace(verdict) != Some(verdict) {
            self.notices.push(Notice::Report(verdict));
        }
    }

    /// Since it last agreed, the gear has done something that it was not told to.
    fn has_strayed(&self) -> bool {
        let (steps, targets) = (self.state.steps, self.targets());
        let should_stand = self.verdict == Some(BoardReport::Agrees(self.orders.count));
        let has_overrun = steps.into_iter().zip(targets).any(|(made, target)| made > target);
        !self.is_homed() || has_overrun || (should_stand && steps != targets)
    }

    /// Says that the board is lost, unless that is known already, and begins again.
    pub fn drop_link(&mut self, why: &str) {
        if self.give_up_at.take().is_some() || self.stage == Stage::Ready {
            self.notices.push(Notice::Report(BoardReport::Online(false)));
        }
        (self.stage, self.answered) = (Stage::Greeting, self.sent);
        self.send_at = self.sent_at[usize::from(self.sent)] + GREETING_PERIOD;
        self.complain(format!("no link to the board: {why}"));
    }

    fn complain(&mut self, text: String) {
        if self.complaint != text {
            self.complaint.clone_from(&text);
            self.notices.push(Notice::Say(text));
        }
    }
}
