//! A circuit of and-gates, inverters and latches. Every latch starts false.

use std::cell::RefCell;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, Not};

use foldhash::HashMap;

use crate::logic::gates::Bit;

/// Twice the index of a node, and one more if it is inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(u32);

#[derive(Clone, Copy, Debug)]
pub enum Node {
    False,
    Input(Input),
    /// With its value in the next step.
    Latch(Wire),
    And(Wire, Wire),
}

#[derive(Clone, Copy, Debug)]
pub struct Input {
    /// A random run makes it true once in two to this power. With `None`, only the solver does.
    pub rarity: Option<u8>,
    /// It also has an effect in the steps that take no event.
    pub acts_between_events: bool,
}

/// A gate comes after the nodes that it reads.
pub struct Circuit {
    pub nodes: Vec<Node>,
    /// By node: how many nodes read it.
    pub readers: Vec<u32>,
}

/// The nodes on which some wires depend, each list in their order.
#[derive(Default)]
pub struct Cone {
    pub inputs: Vec<(Wire, Input)>,
    /// Each with its next value.
    pub latches: Vec<(Wire, Wire)>,
    pub gates: Vec<[Wire; 3]>,
}

#[derive(Default)]
struct Draft {
    nodes: Vec<Node>,
    gates: HashMap<(Wire, Wire), Wire>,
}

thread_local! {
    // Not passed along, so that `a & b` reads the same in logic that runs and in logic that is proved.
    static DRAFT: RefCell<Draft> = RefCell::default();
}

impl Circuit {
    /// Wires can be made and joined only inside `wire_up`.
    pub fn build<T>(wire_up: impl FnOnce() -> T) -> (Self, T) {
        let outer = DRAFT.replace(Draft { nodes: vec![Node::False], ..Draft::default() });
        let wires = wire_up();
        let nodes = DRAFT.replace(outer).nodes;
        let mut readers = vec![0; nodes.len()];
        for read in nodes.iter().flat_map(|node| node.reads()) {
            readers[read.node()] += 1;
        }
        (Self { nodes, readers }, wires)
    }

    /// About what the circuit and one simulation of it take.
    pub fn bytes(&self) -> u64 {
        64 * self.nodes.len() as u64
    }

    pub fn cone(&self, wires: impl IntoIterator<Item = Wire>) -> Cone {
        let (mut is_needed, mut open) = (vec![false; self.nodes.len()], Vec::from_iter(wires));
        while let Some(wire) = open.pop() {
            if !std::mem::replace(&mut is_needed[wire.node()], true) {
                open.extend(self.nodes[wire.node()].reads());
            }
        }
        let mut cone = Cone::default();
        for wire in self.wires().filter(|wire| is_needed[wire.node()]) {
            match self.nodes[wire.node()] {
                Node::False => {}
                Node::Input(input) => cone.inputs.push((wire, input)),
                Node::Latch(next) => cone.latches.push((wire, next)),
                Node::And(a, b) => cone.gates.push([wire, a, b]),
            }
        }
        cone
    }

    pub fn wires(&self) -> impl Iterator<Item = Wire> + use<> {
        (0..self.nodes.len() as u32).map(|node| Wire(2 * node))
    }
}

impl Node {
    fn reads(self) -> impl Iterator<Item = Wire> {
        let reads = match self {
            Self::False | Self::Input(_) => [None, None],
            Self::Latch(next) => [Some(next), None],
            Self::And(a, b) => [Some(a), Some(b)],
        };
        reads.into_iter().flatten()
    }
}

impl Draft {
    fn add(&mut self, node: Node) -> Wire {
        assert!(!self.nodes.is_empty(), "no circuit is being built");
        self.nodes.push(node);
        Wire(2 * (self.nodes.len() as u32 - 1))
    }
}

impl Wire {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    /// A choice that is made with each event.
    pub fn input(rarity: impl Into<Option<u8>>) -> Self {
        let input = Input { rarity: rarity.into(), acts_between_events: false };
        DRAFT.with_borrow_mut(|draft| draft.add(Node::Input(input)))
    }

    /// A choice that is made in each step.
    pub fn input_in_each_step(rarity: impl Into<Option<u8>>) -> Self {
        let input = Input { rarity: rarity.into(), acts_between_events: true };
        DRAFT.with_borrow_mut(|draft| draft.add(Node::Input(input)))
    }

    /// It stays false until `becomes` is called.
    pub fn latch() -> Self {
        DRAFT.with_borrow_mut(|draft| draft.add(Node::Latch(Self::FALSE)))
    }

    pub fn becomes(self, next: Self) {
        DRAFT.with_borrow_mut(|draft| match &mut draft.nodes[self.node()] {
            Node::Latch(own) if !self.is_inverted() => *own = next,
            _ => unreachable!("only a latch has a next value"),
        });
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 % 2 == 1
    }

    /// The wire that is true if this one has `value`.
    pub fn being(self, value: bool) -> Self {
        if value { self } else { !self }
    }

    pub fn implies(self, other: Self) -> Self {
        !self | other
    }

    pub fn choose(self, if_true: Self, if_false: Self) -> Self {
        if if_true == if_false { if_true } else { self & if_true | !self & if_false }
    }
}

impl BitAnd for Wire {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        let (a, b) = (self.min(other), self.max(other));
        if a == Self::FALSE || a == !b {
            return Self::FALSE;
        }
        if a == Self::TRUE || a == b {
            return b;
        }
        DRAFT.with_borrow_mut(|draft| {
            draft.gates.get(&(a, b)).copied().unwrap_or_else(|| {
                let gate = draft.add(Node::And(a, b));
                draft.gates.insert((a, b), gate);
                gate
            })
        })
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl BitOr for Wire {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl BitXor for Wire {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        self & !other | !self & other
    }
}

impl BitAndAssign for Wire {
    fn bitand_assign(&mut self, other: Self) {
        *self = *self & other;
    }
}

impl BitOrAssign for Wire {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl From<bool> for Wire {
    fn from(value: bool) -> Self {
        Self::TRUE.being(value)
    }
}

impl Bit for Wire {
    fn is(self, value: bool) -> bool {
        self == value.into()
    }
}
