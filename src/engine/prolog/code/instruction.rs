//! The instruction set.

use super::expression::Expression;
use super::shape::{Fresh, Shape};
use super::shortcuts::{Shortcut, Test};
use super::{PointId, Register};
use crate::engine::prolog::native::Native;
use crate::program::{Callee, ClauseId, Comparison, PredId};
use crate::term::{Functor, Term};

/// A position among the instructions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Address(pub(super) u32);

impl Address {
    pub const YIELD: Self = Self(0);
    pub const FAIL: Self = Self(1);
    pub const PROCEED: Self = Self(2);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// How a goal takes over from its clause.
pub struct Transfer {
    /// Where the clause goes on. A last call has no such place, and so needs no frame.
    pub resume: Option<PointId>,
    /// Copies, each to one register from another, that put the arguments in place.
    pub moves: Box<[(Register, Register)]>,
    /// `None` in a rule of the database.
    pub clause: Option<ClauseId>,
}

/// A goal that has ports, and is to be built in [`Register::GOAL`].
pub struct Opening {
    pub goal: Shape,
    pub callee: Callee,
    pub native: Option<Native>,
    /// Where the clause goes on to the goal's exit port, and where after that.
    pub inside: PointId,
    pub after: PointId,
}

/// A built-in goal that has ports, and is built only if one of them is watched.
#[repr(u8)]
pub enum Inline {
    Constant(bool),
    /// `is`, with a new variable for its result.
    Define(Register, Expression),
    Is(Register, Expression),
    Compare(Comparison, [Expression; 2]),
    Test(Test, [Register; 2]),
    Unify([Register; 2]),
    Cut,
}

/// `point` is where the interpreter takes over if an instruction cannot tell.
// A plain tag is quicker to dispatch on than a packed one.
#[repr(u8)]
pub enum Instruction {
    Unify(Register, Register),
    GetGround(Register, Term),
    Get(Register, Shape),
    /// [`Instruction::Get`] for two new variables, as in `[X|Xs]`.
    GetPair(Register, Functor, [Fresh; 2]),
    /// [`Instruction::Get`] for a known term and a new variable.
    GetOnto(Register, Functor, Register, Fresh),

    PutVariable(Fresh),
    PutGround(Register, Term),
    Put(Register, Shape),
    /// To the first from the second.
    Move(Register, Register),

    Evaluate {
        target: Register,
        point: PointId,
        value: Expression,
    },
    Compare {
        comparison: Comparison,
        otherwise: Address,
        point: PointId,
        sides: Box<[Expression; 2]>,
    },
    Test {
        test: Test,
        args: [Register; 2],
        otherwise: Address,
        point: PointId,
    },
    /// The instructions up to `done` call the built-in goal, and are skipped if this can tell.
    Shortcut {
        shortcut: Shortcut,
        args: [Register; 3],
        done: Address,
    },

    /// Makes a point the alternative to what follows, and puts the barrier below it in a register.
    Try(PointId, Register),
    /// Ends the test that began with that [`Instruction::Try`].
    Commit(Register),
    Cut,
    Jump(Address),
    Fail,
    /// Returns to the newest frame.
    Proceed,
    /// Returns to the interpreter.
    Yield,

    Call(PredId, Transfer),
    /// Calls a predicate that only the database can have.
    CallAsserted(Functor, Transfer),
    /// `call/N`, with its functor.
    CallClosure(Functor, Transfer),
    /// Runs the goal that is built in a register.
    Native {
        goal: Register,
        callee: Callee,
        resume: PointId,
        native: Native,
    },
    /// Gives the interpreter the goal that is built in a register.
    Interpret(Register, Callee, Transfer),

    /// Tells the library which of the program's clauses calls it, for its errors.
    Site(ClauseId),
    /// Notes that the program runs an ordered goal.
    Ordered,

    // The rest are only in code with ports.
    /// Notes that the head of a clause fits.
    Take(ClauseId),
    /// Takes a goal's call port, and calls it.
    Open(Box<Opening>),
    /// Takes its exit port.
    Close(PointId),
    /// The instructions up to `done` build and call the goal, and are skipped if this can tell.
    Settle {
        done: Address,
        functor: Functor,
        goal: Box<Inline>,
    },
    NoteTop,
    /// Drops what was built since [`Instruction::NoteTop`]. The result of `is` goes to the register.
    Release(Option<Register>),
}

impl Instruction {
    /// Those at the addresses that have names.
    pub(super) const SHARED: [Self; 3] = [Self::Yield, Self::Fail, Self::Proceed];

    /// Gives an instruction that jumps forward its target, once that is known.
    pub(super) fn aim_at(&mut self, target: Address) {
        if let Self::Jump(address)
        | Self::Compare { otherwise: address, .. }
        | Self::Test { otherwise: address, .. }
        | Self::Shortcut { done: address, .. }
        | Self::Settle { done: address, .. } = self
        {
            *address = target;
        }
    }
}
