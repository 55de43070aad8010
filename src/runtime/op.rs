//! The instructions of the register machine, sixteen bytes each.
//!
//! A frame is its return address, its closure, its arguments and then its other registers. A call
//! lays out the callee's frame from the caller's register `base`, and the result comes back there.
//!
//! Comments show what follows an instruction. A `Data` holds a further operand. A `Site` marks a
//! place where the frame can wait, for a callee or between slices; return addresses point at one.
//! Instructions step over both.
//!
//! An instruction with a `by` field is the common case of a built-in, and calls that built-in for
//! every other case, so the two cannot disagree. A jump is taken if its test gives `when`, and its
//! offset counts from the jump itself.

use crate::gc::Builtin;

pub type Reg = u32;
/// A register of an instruction that has little room. The compiler has others for the rest.
pub type NearReg = u16;

pub const CALLEE: Reg = 1;
pub const FIRST_ARGUMENT: Reg = 2;

/// The bits of a value that the code's table of constants keeps alive.
#[derive(Clone, Copy)]
pub struct Word(pub u64);

/// Which operand of the next instruction a result is, if nothing else needs it. A double can then
/// be passed on as it is, without being tagged and stored.
#[derive(Clone, Copy, PartialEq)]
pub enum Feeds {
    Nothing,
    A,
    B,
    /// `a` of the sum or difference after the next instruction, which is a `Mul` that gives its `b`.
    APastProduct,
}

#[derive(Clone, Copy)]
#[repr(u8)]
#[rustfmt::skip]
pub enum Op {
    Move { dst: Reg, src: Reg },
    Move2 { dst: Reg, first: Reg, second: Reg },
    Const { dst: Reg, value: Word },

    GetGlobal { dst: Reg, global: Word },
    /// Site.
    SetGlobal { define: bool, src: Reg, global: Word },

    // Scheme's variables.
    GetCapture { dst: Reg, index: u32 },
    GetFarCapture { dst: Reg, index: u32 },
    SetCapture { closure: Reg, index: u32, src: Reg },
    MakeClosure { dst: Reg, unit: Word },
    /// Data: the name, for an error if the variable is read too early.
    CheckBound { src: Reg },

    // Bombardo's variables. A context is the one in register `from`, or its ancestor `hops` up; the
    // parent of a closure is the context in which it was made.
    /// Data: the scope. The first `given` slots come from the registers from `dst` on.
    MakeContext { dst: Reg, parent: Reg, given: u32 },
    /// Data: the unit.
    MakeProcedure { dst: Reg, context: Reg },
    GetSlot { hops: u16, dst: Reg, from: Reg, slot: u32 },
    /// Site.
    SetSlot { hops: u16, src: Reg, from: Reg, slot: u32 },
    /// Site. `in_turn` says that no later slot can have been defined.
    DefineSlot { in_turn: bool, hops: u16, src: Reg, from: Reg, slot: u32 },
    /// Data: the name.
    GetNamed { dst: Reg, context: Reg },
    /// Data: the name. Site.
    SetNamed { define: bool, src: Reg, context: Reg },
    /// Names the value if it is an anonymous procedure.
    Christen { src: Reg, name: Word },
    /// Data: the key. `hint` is where it was last found.
    GetField { dst: Reg, table: Reg, hint: u32 },
    /// Data: the key. Site.
    SetField { define: bool, src: Reg, table: Reg, hint: u32 },
    /// Data: the list of keys. Site.
    DefinePath { src: Reg, table: Reg },

    /// Site. The callee is in `base + 1`.
    Call { base: Reg, argc: u32 },
    /// Site.
    CallGlobal { argc: u16, base: Reg, global: Word },
    /// Site.
    CallConst { argc: u16, base: Reg, closure: Word },
    /// Site. Calls the running closure, whose entry is at `to`.
    CallSelf { base: Reg, argc: u32, to: i32 },
    /// Site. The built-in is a plain one.
    CallBuiltin { argc: u16, base: Reg, builtin: &'static Builtin },
    /// Site, which is there in case the callee needs the caller's context.
    TailCall { base: Reg, argc: u32 },
    /// Site.
    TailCallGlobal { argc: u16, base: Reg, global: Word },
    /// Data: the form. Unless `src` is a procedure that wants its operands evaluated, calls it with
    /// those of the form as if from the site at `to`. Else copies it to `base + 1`.
    CheckCallee { base: Reg, src: Reg, to: i32 },
    Return { src: Reg },
    ReturnConst { value: Word },
    /// Raises the error object.
    Fail { condition: Word },

    // A jump backward or to itself costs fuel, and lands just after a site.
    Jump { to: i32 },
    /// Goes back from out-of-line code, and so is the one exception.
    Rejoin { to: i32 },
    /// `word` is the bits of an immediate.
    JumpIfWord { when: bool, src: Reg, word: i32, to: i32 },
    /// Data: the value.
    JumpIfConst { when: bool, src: Reg, to: i32 },
    JumpIfSame { when: bool, a: Reg, b: Reg, to: i32 },
    /// Data: the built-in to blame if `src` is no boolean.
    JumpIfBool { when: bool, src: Reg, to: i32 },
    JumpIfEqual { by: u8, when: bool, a: Reg, b: Reg, to: i32 },
    JumpIfPair { by: u8, when: bool, src: Reg, to: i32 },
    JumpIfEmpty { by: u8, when: bool, src: Reg, to: i32 },
    JumpIfSymbol { when: bool, src: Reg, to: i32 },
    JumpIfZero { by: u8, when: bool, src: Reg, to: i32 },
    JumpIfEven { by: u8, when: bool, src: Reg, to: i32 },
    JumpIfOdd { by: u8, when: bool, src: Reg, to: i32 },
    JumpIfSameChar { by: u8, when: bool, a: Reg, b: Reg, to: i32 },
    JumpIfEq { by: u8, when: bool, a: Reg, b: Reg, to: i32 },
    JumpIfLt { by: u8, when: bool, a: Reg, b: Reg, to: i32 },
    JumpIfLe { by: u8, when: bool, a: Reg, b: Reg, to: i32 },
    JumpIfGt { by: u8, when: bool, a: Reg, b: Reg, to: i32 },
    JumpIfGe { by: u8, when: bool, a: Reg, b: Reg, to: i32 },
    JumpIfNe { by: u8, when: bool, a: Reg, b: Reg, to: i32 },
    // `b` is the bits of a small integer, which is the built-in's first argument if `flipped`.
    JumpIfEqInt { by: u8, flipped: bool, when: bool, a: Reg, b: i32, to: i32 },
    JumpIfLtInt { by: u8, flipped: bool, when: bool, a: Reg, b: i32, to: i32 },
    JumpIfLeInt { by: u8, flipped: bool, when: bool, a: Reg, b: i32, to: i32 },
    JumpIfGtInt { by: u8, flipped: bool, when: bool, a: Reg, b: i32, to: i32 },
    JumpIfGeInt { by: u8, flipped: bool, when: bool, a: Reg, b: i32, to: i32 },
    JumpIfNeInt { by: u8, flipped: bool, when: bool, a: Reg, b: i32, to: i32 },

    Add { by: u8, feeds: Feeds, dst: Reg, a: Reg, b: Reg },
    Sub { by: u8, feeds: Feeds, dst: Reg, a: Reg, b: Reg },
    Mul { by: u8, feeds: Feeds, dst: Reg, a: Reg, b: Reg },
    /// Integers are truncated if `truncate`, and else left to the built-in.
    Div { by: u8, feeds: Feeds, truncate: bool, dst: Reg, a: Reg, b: Reg },
    Quotient { by: u8, dst: Reg, a: Reg, b: Reg },
    Remainder { by: u8, dst: Reg, a: Reg, b: Reg },
    Modulo { by: u8, dst: Reg, a: Reg, b: Reg },
    BitAnd { by: u8, dst: Reg, a: Reg, b: Reg },
    BitOr { by: u8, dst: Reg, a: Reg, b: Reg },
    BitXor { by: u8, dst: Reg, a: Reg, b: Reg },
    ShiftLeft { by: u8, dst: Reg, a: Reg, b: Reg },
    ShiftRight { by: u8, dst: Reg, a: Reg, b: Reg },
    // `b` is a number, and the built-in's first argument if `flipped`.
    AddConst { by: u8, feeds: Feeds, flipped: bool, dst: NearReg, a: NearReg, b: Word },
    SubConst { by: u8, feeds: Feeds, flipped: bool, dst: NearReg, a: NearReg, b: Word },
    MulConst { by: u8, feeds: Feeds, flipped: bool, dst: NearReg, a: NearReg, b: Word },
    /// `b` is a double.
    DivConst { by: u8, feeds: Feeds, flipped: bool, dst: NearReg, a: NearReg, b: Word },
    // `b` is an integer above zero.
    QuotientConst { by: u8, dst: NearReg, a: NearReg, b: Word },
    RemainderConst { by: u8, dst: NearReg, a: NearReg, b: Word },
    ModuloConst { by: u8, dst: NearReg, a: NearReg, b: Word },
    BitAndConst { by: u8, dst: NearReg, a: NearReg, b: Word },
    ShiftLeftConst { by: u8, dst: NearReg, a: NearReg, b: Word },
    ShiftRightConst { by: u8, dst: NearReg, a: NearReg, b: Word },
    /// An `AddConst` at the end of a loop. With integers, it also does the loop's test of its result.
    Count { by: u8, flipped: bool, dst: NearReg, a: NearReg, b: Word },
    Sqrt { by: u8, dst: Reg, src: Reg },

    Cons { dst: Reg, car: Reg, cdr: Reg },
    /// There is at least one element.
    List { dst: Reg, first: Reg, count: u32 },
    Car { by: u8, dst: Reg, src: Reg },
    Cdr { by: u8, dst: Reg, src: Reg },
    /// From the lowest bit of `path`, 1 takes a car and 0 a cdr, up to a final 1.
    Cxr { by: u8, path: u8, dst: Reg, src: Reg },
    /// Site.
    SetCar { by: u8, pair: Reg, src: Reg },
    /// Site.
    SetCdr { by: u8, pair: Reg, src: Reg },
    /// An assigned Scheme variable is the car of a pair of its own.
    MakeBox { dst: Reg, src: Reg },
    GetBox { dst: Reg, src: Reg },
    SetBox { cell: Reg, src: Reg },
    VectorRef { by: u8, dst: Reg, vector: Reg, index: Reg },
    VectorSet { by: u8, vector: Reg, index: Reg, src: Reg },
    VectorLength { by: u8, dst: Reg, src: Reg },
    StringRef { by: u8, dst: Reg, string: Reg, index: Reg },
    // Data: the record procedure.
    MakeRecord { dst: Reg, first: Reg },
    GetRecord { dst: Reg, src: Reg, field: u32 },
    SetRecord { record: Reg, src: Reg, field: u32 },
    JumpIfRecord { when: bool, src: Reg, to: i32 },
    /// Data: the built-in to blame for an improper list. Takes the first element off the list in
    /// `rest`, or jumps forward if there is none.
    Next { dst: Reg, rest: Reg, to: i32 },

    /// Follows the site at the bottom of the stack, and every site of code whose assumptions have failed.
    Leave,
    /// Follows the site of a built-in's frame, and hands the result to that built-in.
    Resume,
    /// `code` is null for the sites that belong to the machine. `has_locals` says that the frame
    /// keeps Bombardo variables in its registers.
    Site { has_locals: bool, base: Reg, code: Word },
    Data(Word),
}

impl Op {
    /// The destination and the [`Feeds`] of an instruction that can pass a double on.
    pub fn feeder(&mut self) -> Option<(Reg, &mut Feeds)> {
        use Op::*;
        match self {
            Add { dst, feeds, .. }
            | Sub { dst, feeds, .. }
            | Mul { dst, feeds, .. }
            | Div { dst, feeds, .. } => Some((*dst, feeds)),
            AddConst { dst, feeds, .. }
            | SubConst { dst, feeds, .. }
            | MulConst { dst, feeds, .. }
            | DivConst { dst, feeds, .. } => Some((Reg::from(*dst), feeds)),
            _ => None,
        }
    }

    /// The offset of a jump.
    pub fn target(&mut self) -> Option<&mut i32> {
        use Op::*;
        match self {
            Jump { to }
            | Rejoin { to }
            | CallSelf { to, .. }
            | CheckCallee { to, .. }
            | JumpIfWord { to, .. }
            | JumpIfConst { to, .. }
            | JumpIfSame { to, .. }
            | JumpIfBool { to, .. }
            | JumpIfEqual { to, .. }
            | JumpIfPair { to, .. }
            | JumpIfEmpty { to, .. }
            | JumpIfSymbol { to, .. }
            | JumpIfZero { to, .. }
            | JumpIfEven { to, .. }
            | JumpIfOdd { to, .. }
            | JumpIfSameChar { to, .. }
            | JumpIfEq { to, .. }
            | JumpIfLt { to, .. }
            | JumpIfLe { to, .. }
            | JumpIfGt { to, .. }
            | JumpIfGe { to, .. }
            | JumpIfNe { to, .. }
            | JumpIfEqInt { to, .. }
            | JumpIfLtInt { to, .. }
            | JumpIfLeInt { to, .. }
            | JumpIfGtInt { to, .. }
            | JumpIfGeInt { to, .. }
            | JumpIfNeInt { to, .. }
            | JumpIfRecord { to, .. }
            | Next { to, .. } => Some(to),
            _ => None,
        }
    }
}

const _: () = assert!(size_of::<Op>() == 16);
