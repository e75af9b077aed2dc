//! What a back end must do. A level is always the wire's own: no back end inverts.

use std::os::fd::BorrowedFd;

use super::edges::Edges;
use crate::signal::InputId;
use crate::text::field::{Field, Origin, Read, Table};
use crate::text::source::Mistake;
use crate::units::{Span, Time};

/// One kind of endpoint. Reading a rig and using it take separate values of this type, so an
/// address must hold every setting that its wire needs.
pub trait BackEnd: Default {
    type Address;

    /// The keys that it adds to a wire. A wire that has the first one belongs to this back end.
    const KEYS: &[&str];
    /// The key of its own block in the rig file, if it has one.
    const SETTINGS: &str = "";
    /// Whether its wires reach something outside treadle.
    const IS_WIRED: bool = true;

    fn configure(&mut self, _settings: &Field) -> Read<()> {
        Ok(())
    }

    /// Returns `None` for a wire of another back end. It must not touch the hardware.
    fn address(&self, wire: &Table) -> Read<Option<Self::Address>>;

    fn label(at: &Self::Address) -> Label;

    /// Sees that the endpoint exists and is free, and changes nothing. Returns words for messages.
    fn find(&mut self, name: &str, at: &Self::Address) -> Result<String, WireError>;

    /// Comes after `find`. The wire is at its safe level when this returns, and never at the other.
    fn claim_output(
        &mut self,
        at: &Self::Address,
        safe_level: bool,
    ) -> Result<Box<dyn Driver>, WireError>;

    /// Comes after `find`. One reader may serve one input or many.
    fn claim_inputs(
        &mut self,
        inputs: &[Wire<Self::Address>],
    ) -> Result<Vec<Box<dyn Reader>>, WireError>;

    /// The weak points of the wiring. It may look at the hardware only if `may_look` is true.
    fn warnings(&mut self, _wires: &[Wire<Self::Address>], _may_look: bool) -> Vec<Mistake> {
        Vec::new()
    }

    /// What `doctor` should say of this machine, beside the result of `find`.
    fn diagnose(&mut self, _wires: &[Wire<Self::Address>]) -> Vec<(Verdict, String)> {
        Vec::new()
    }
}

/// Claimed inputs. The control thread calls these, so they must not wait.
pub trait Reader: Send {
    /// `read` is called whenever this is readable.
    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        None
    }

    fn read(&mut self, _now: Time, _edges: &mut Edges) -> Result<(), WireError> {
        Ok(())
    }

    /// Reports the present levels. It is called once at the start, and then as `Edges::poll_at` asks.
    fn poll(&mut self, now: Time, edges: &mut Edges) -> Result<(), WireError>;

    /// Only for inputs that are not wired: a user or a trial works one.
    fn work(&mut self, _stroke: Stroke, _edges: &mut Edges) {}
}

/// A claimed output, heartbeat or stimulus.
pub trait Driver: Send {
    /// The control thread calls this, so it must not wait.
    fn drive(&mut self, level: bool) -> Result<(), WireError>;

    /// The last call, also after a panic. It may wait until the level has reached the wire.
    fn make_safe(&mut self, safe_level: bool) -> Result<(), WireError> {
        self.drive(safe_level)
    }
}

/// A wire of the rig, as a back end sees it.
pub struct Wire<'a, Address> {
    /// For a stimulus, this is the name of its input.
    pub name: &'a str,
    pub origin: &'a Origin,
    pub at: &'a Address,
    pub role: Role,
    pub active_high: bool,
}

#[derive(Clone, Copy)]
pub enum Role {
    Input(Contact),
    /// With its index in the rig.
    Output(usize),
    Heartbeat,
    Stimulus(InputId),
}

impl Role {
    /// The order in which wires are claimed and made safe.
    pub fn rank(self) -> u8 {
        match self {
            Self::Output(_) => 0,
            Self::Heartbeat => 1,
            Self::Stimulus(_) => 2,
            Self::Input(_) => 3,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Contact {
    pub id: InputId,
    pub bias: Bias,
    pub debounce: Span,
}

impl<'a, Address> Wire<'a, Address> {
    pub fn with<Other>(&self, at: &'a Other) -> Wire<'a, Other> {
        let Self { name, origin, role, active_high, .. } = *self;
        Wire { name, origin, at, role, active_high }
    }

    pub fn full_name(&self) -> String {
        let suffix = if matches!(self.role, Role::Stimulus(_)) { ".stimulus" } else { "" };
        format!("{}{suffix}", self.name)
    }

    /// `None` for a wire that treadle drives.
    pub fn contact(&self) -> Option<Contact> {
        if let Role::Input(contact) = self.role { Some(contact) } else { None }
    }

    /// The level while it is not active. For a driven wire, this is the safe level.
    pub fn resting_level(&self) -> bool {
        !self.active_high
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bias {
    PullUp,
    PullDown,
    None,
}

impl Bias {
    pub const WORDS: [(&str, Self); 3] =
        [("pull-up", Self::PullUp), ("pull-down", Self::PullDown), ("none", Self::None)];

    pub fn towards(level: bool) -> Self {
        if level { Self::PullUp } else { Self::PullDown }
    }
}

/// An input is made active or inactive at `at`, and perhaps released later.
#[derive(Clone, Copy)]
pub struct Stroke {
    pub input: InputId,
    pub active: bool,
    pub at: Time,
    pub release: Option<Time>,
}

/// How an endpoint is shown.
pub struct Label {
    /// For the API.
    pub short: String,
    /// For the wiring table.
    pub full: String,
    pub header_pin: Option<u8>,
    /// Two ways to write one endpoint have the same identity.
    pub identity: String,
}

impl Label {
    pub fn plain(text: String) -> Self {
        Self { short: text.clone(), full: text.clone(), header_pin: None, identity: text }
    }
}

pub enum Verdict {
    Good,
    Doubtful,
    Bad,
    /// Not a check, but text to be printed as it is.
    Advice,
}

/// Each message ends with its cure. The daemon stops on any of them, with its outputs safe.
#[derive(Debug, thiserror::Error)]
pub enum WireError {
    /// Two names in the rig turn out to be one endpoint.
    #[error("{line} is the same line as that of {other}. Give each its own")]
    Shared { line: String, other: String },

    /// An endpoint cannot be had, or has failed. The text is its back end's.
    #[error("{0}")]
    Endpoint(String),

    /// Waiting for edges failed.
    #[error("cannot wait for edges: {0}. Check the limit on open files")]
    Wait(#[from] rustix::io::Errno),
}
