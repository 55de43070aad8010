//! The built-ins that have instructions of their own, and the choice among those instructions.

use crate::gc::{Builtin, Ctx, Language, Value};
use crate::runtime::{Feeds, NearReg, Op, RecordOperation, RecordProcedure, Reg, Word};

#[derive(Clone, Copy, PartialEq)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div { truncate: bool },
    Quotient,
    Remainder,
    Modulo,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    Eq,
    Lt,
    Le,
    Gt,
    Ge,
    Ne,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Predicate {
    Compare(Comparison),
    /// Identity.
    Same,
    /// Any equivalence under which a symbol, a boolean or null equals only itself.
    Equal,
    SameChar,
    Null,
    Not,
    Pair,
    Empty,
    Symbol,
    Zero,
    Even,
    Odd,
    Record,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Prim {
    Arithmetic(Arithmetic),
    Predicate(Predicate),
    Sqrt,
    Cons,
    List,
    Cxr(u8),
    SetCar,
    SetCdr,
    VectorRef,
    VectorSet,
    VectorLength,
    StringRef,
    MakeRecord,
    GetRecord(u32),
    SetRecord(u32),
}

impl Prim {
    /// What a call of `callee` with `argc` arguments can be compiled to, if anything.
    pub fn of(callee: Value, argc: usize) -> Option<Prim> {
        if let Some(builtin) = callee.as_builtin() {
            return Self::of_builtin(builtin, argc);
        }
        let procedure =
            callee.downcast::<RecordProcedure>().filter(|found| found.arity() == argc)?;
        Some(match procedure.operation {
            RecordOperation::Make { .. } => Prim::MakeRecord,
            RecordOperation::Test => Prim::Predicate(Predicate::Record),
            RecordOperation::Get(field) => Prim::GetRecord(field as u32),
            RecordOperation::Set(field) => Prim::SetRecord(field as u32),
        })
    }

    fn of_builtin(builtin: &Builtin, argc: usize) -> Option<Prim> {
        use self::{Arithmetic::*, Comparison::*, Predicate::*};
        use Language::{Bombardo, Scheme};
        let compare = |comparison| Prim::Predicate(Compare(comparison));
        Some(match (builtin.language, builtin.name(), argc) {
            (_, "+", 2..) => Prim::Arithmetic(Add),
            (_, "-", 2..) => Prim::Arithmetic(Sub),
            (_, "*", 2..) => Prim::Arithmetic(Mul),
            (language, "/", 2) => Prim::Arithmetic(Div { truncate: language == Bombardo }),
            (Scheme, "quotient" | "truncate-quotient", 2) => Prim::Arithmetic(Quotient),
            (Scheme, "remainder" | "truncate-remainder", 2) | (Bombardo, "%", 2) => {
                Prim::Arithmetic(Remainder)
            }
            (Scheme, "modulo" | "floor-remainder", 2) => Prim::Arithmetic(Modulo),
            (Bombardo, "&", 2) | (Scheme, "bitwise-and", 2) => Prim::Arithmetic(BitAnd),
            (Bombardo, "|", 2) | (Scheme, "bitwise-ior", 2) => Prim::Arithmetic(BitOr),
            (Bombardo, "^", 2) | (Scheme, "bitwise-xor", 2) => Prim::Arithmetic(BitXor),
            (Bombardo, "<<", 2) => Prim::Arithmetic(ShiftLeft),
            (Bombardo, ">>", 2) => Prim::Arithmetic(ShiftRight),
            (_, "sqrt", 1) => Prim::Sqrt,
            (Bombardo, "==", 2) | (Scheme, "=", 2) => compare(Eq),
            (Bombardo, "!=", 2) => compare(Ne),
            (_, "<", 2) => compare(Lt),
            (_, "<=", 2) => compare(Le),
            (_, ">", 2) => compare(Gt),
            (_, ">=", 2) => compare(Ge),
            (Scheme, "eq?", 2) => Prim::Predicate(Same),
            (Bombardo, "eq?", 2) | (Scheme, "eqv?" | "equal?", 2) => Prim::Predicate(Equal),
            (Scheme, "char=?", 2) => Prim::Predicate(SameChar),
            (_, "null?", 1) => Prim::Predicate(Null),
            (_, "not", 1) => Prim::Predicate(Not),
            (_, "pair?", 1) => Prim::Predicate(Pair),
            (Bombardo, "empty?", 1) => Prim::Predicate(Empty),
            (_, "symbol?", 1) => Prim::Predicate(Symbol),
            (Scheme, "zero?", 1) => Prim::Predicate(Zero),
            (_, "even?", 1) => Prim::Predicate(Even),
            (_, "odd?", 1) => Prim::Predicate(Odd),
            (_, "cons", 2) => Prim::Cons,
            (_, "list", 1..=64) => Prim::List,
            (_, "set-car!", 2) => Prim::SetCar,
            (_, "set-cdr!", 2) => Prim::SetCdr,
            (Scheme, "vector-ref", 2) => Prim::VectorRef,
            (Scheme, "vector-set!", 3) => Prim::VectorSet,
            (Scheme, "vector-length", 1) => Prim::VectorLength,
            (Bombardo, "strGet", 2) | (Scheme, "string-ref", 2) => Prim::StringRef,
            (_, name, 1) => Prim::Cxr(cxr_path(name)?),
            _ => return None,
        })
    }

    pub fn has_site(self) -> bool {
        matches!(self, Prim::SetCar | Prim::SetCdr)
    }
}

/// The steps of `cadr` and its kin, as [`Op::Cxr`] takes them.
pub fn cxr_path(name: &str) -> Option<u8> {
    let steps =
        name.strip_prefix('c')?.strip_suffix('r').filter(|steps| (1..=4).contains(&steps.len()))?;
    steps.bytes().try_fold(1, |path, step| {
        matches!(step, b'a' | b'd').then_some(path << 1 | u8::from(step == b'a'))
    })
}

/// The number by which an instruction refers to `builtin`. There are fewer of these than places.
pub fn number_of(cx: Ctx, builtin: &'static Builtin) -> u8 {
    let mut number = (std::ptr::from_ref(builtin).addr() / size_of::<Builtin>()) as u8;
    loop {
        let place = &cx.heap().inlined[usize::from(number)];
        if place.get().is_none_or(|taken| std::ptr::eq(taken, builtin)) {
            place.set(Some(builtin));
            return number;
        }
        number = number.wrapping_add(1);
    }
}

impl Arithmetic {
    pub fn on_registers(self, by: u8, dst: Reg, a: Reg, b: Reg) -> Op {
        let feeds = Feeds::Nothing;
        match self {
            Arithmetic::Add => Op::Add { by, feeds, dst, a, b },
            Arithmetic::Sub => Op::Sub { by, feeds, dst, a, b },
            Arithmetic::Mul => Op::Mul { by, feeds, dst, a, b },
            Arithmetic::Div { truncate } => Op::Div { by, feeds, truncate, dst, a, b },
            Arithmetic::Quotient => Op::Quotient { by, dst, a, b },
            Arithmetic::Remainder => Op::Remainder { by, dst, a, b },
            Arithmetic::Modulo => Op::Modulo { by, dst, a, b },
            Arithmetic::BitAnd => Op::BitAnd { by, dst, a, b },
            Arithmetic::BitOr => Op::BitOr { by, dst, a, b },
            Arithmetic::BitXor => Op::BitXor { by, dst, a, b },
            Arithmetic::ShiftLeft => Op::ShiftLeft { by, dst, a, b },
            Arithmetic::ShiftRight => Op::ShiftRight { by, dst, a, b },
        }
    }

    /// The instruction for a constant, which is the first operand if `flipped`.
    pub fn on_constant(
        self,
        by: u8,
        dst: Reg,
        a: Reg,
        constant: Value,
        flipped: bool,
    ) -> Option<Op> {
        let (dst, a) = (NearReg::try_from(dst).ok()?, NearReg::try_from(a).ok()?);
        let (b, feeds) = (Word(constant.bits()), Feeds::Nothing);
        let (integer, is_double) = (constant.as_fixnum(), constant.as_flonum().is_some());
        Some(match self {
            _ if integer.is_none() && !is_double => return None,
            Arithmetic::Add => Op::AddConst { by, feeds, flipped, dst, a, b },
            Arithmetic::Sub => Op::SubConst { by, feeds, flipped, dst, a, b },
            Arithmetic::Mul => Op::MulConst { by, feeds, flipped, dst, a, b },
            Arithmetic::Div { .. } if is_double => Op::DivConst { by, feeds, flipped, dst, a, b },
            _ if flipped || integer? <= 0 => return None,
            Arithmetic::Quotient | Arithmetic::Div { truncate: true } => {
                Op::QuotientConst { by, dst, a, b }
            }
            Arithmetic::Remainder => Op::RemainderConst { by, dst, a, b },
            Arithmetic::Modulo => Op::ModuloConst { by, dst, a, b },
            Arithmetic::BitAnd => Op::BitAndConst { by, dst, a, b },
            Arithmetic::ShiftLeft => Op::ShiftLeftConst { by, dst, a, b },
            Arithmetic::ShiftRight => Op::ShiftRightConst { by, dst, a, b },
            _ => return None,
        })
    }
}

impl Comparison {
    pub fn on_registers(self, by: u8, when: bool, a: Reg, b: Reg, to: i32) -> Op {
        match self {
            Comparison::Eq => Op::JumpIfEq { by, when, a, b, to },
            Comparison::Lt => Op::JumpIfLt { by, when, a, b, to },
            Comparison::Le => Op::JumpIfLe { by, when, a, b, to },
            Comparison::Gt => Op::JumpIfGt { by, when, a, b, to },
            Comparison::Ge => Op::JumpIfGe { by, when, a, b, to },
            Comparison::Ne => Op::JumpIfNe { by, when, a, b, to },
        }
    }

    /// The instruction for a small integer `b`, which is the first operand if `flipped`.
    pub fn on_integer(self, by: u8, when: bool, a: Reg, b: i32, flipped: bool, to: i32) -> Op {
        use Comparison::*;
        match (self, flipped) {
            (Eq, _) => Op::JumpIfEqInt { by, flipped, when, a, b, to },
            (Ne, _) => Op::JumpIfNeInt { by, flipped, when, a, b, to },
            (Lt, false) | (Gt, true) => Op::JumpIfLtInt { by, flipped, when, a, b, to },
            (Le, false) | (Ge, true) => Op::JumpIfLeInt { by, flipped, when, a, b, to },
            (Gt, false) | (Lt, true) => Op::JumpIfGtInt { by, flipped, when, a, b, to },
            (Ge, false) | (Le, true) => Op::JumpIfGeInt { by, flipped, when, a, b, to },
        }
    }
}
