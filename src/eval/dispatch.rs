//! The dispatch loop. It runs compiled code until something needs the rest of the machine.
//!
//! The loop checks nothing that the compiler guarantees: that registers lie within the frame and
//! have values when read, that jumps and operands lie within the code, and that each operand is the
//! kind of object its instruction expects. Debug builds check the bounds and the kinds.

use std::cell::Cell;
use std::hint::{cold_path, unreachable_unchecked};
use std::ptr::with_exposed_provenance as pointer;

use super::arithmetic::{
    exact_quotient, floats, modulo, positive_modulo, positive_quotient, positive_remainder,
    product, quotient, shift_left, shift_right, take_fed, take_fed_past_product, test_count,
};
use super::lanes::lanes;
use super::onward::{self, Onward, Room};
use super::slow::{self, Called};
use super::stack::{NATIVE_FRAME, Place, Stack};
use crate::gc::{Array, Body, Closure, Ctx, Error, Field, MAX_CAPTURES, Ref, Str, Value, Vector};
use crate::runtime::{
    CALLEE, Capture, Context, ContextHead, FIRST_ARGUMENT, Feeds, Form, Global, Op,
    RecordProcedure, Reg, Table, Unit,
};

/// The last inline capture of a Scheme closure is a vector of all the further ones.
const FAR: usize = MAX_CAPTURES - 1;

/// Why the loop stopped. In every case the stack is left describing the frames that remain.
pub enum Exit<'gc> {
    /// This value is to be returned to the top frame.
    Return(Value<'gc>),
    /// A closure and just the right arguments are staged, but fuel or room ran out.
    Enter,
    /// The top frame makes the staged call, which is not of the simple kind. If the callee is
    /// written in Rust it may have been called already, and then its outcome is parked.
    Call { is_tail: bool },
    /// The top frame calls the staged procedure on the operands of a form, unevaluated.
    Special(Form<'gc>),
    /// The built-in whose frame is on top has been given this value, and its outcome is parked.
    Resumed(Value<'gc>),
    /// An instruction failed, and its frame is gone.
    Failed(Error<'gc>, Place<'gc>),
}

/// Where the loop starts.
pub enum Start<'gc> {
    /// At the entry of the staged closure, whose code is current and whose arguments are right.
    Entry(Ref<'gc, Unit<'gc>>),
    /// After the site of the top frame, which starts at this index.
    Site(usize, Value<'gc>),
}

#[inline(never)]
#[rustfmt::skip]
pub fn execute<'gc>(cx: Ctx<'gc>, stack: &mut Stack<'gc>, start: Start<'gc>, tank: &mut i64, parked: &mut Option<Called<'gc>>) -> Exit<'gc> {
    let top = stack.top;
    let (words, limit) = stack.open(cx);
    let std::ops::Range { start: bottom, end } = words.as_mut_ptr_range();
    let (mut fuel, largest_frame) = (*tank, cx.heap().largest_frame.get());

    // SAFETY: see the module's comment. `Stack::open` leaves room for any frame that starts at or
    // before `limit`, and each call checks that its frame does. Nothing is collected meanwhile.
    unsafe {
        let limit = bottom.add(limit);
        let (mut fp, mut pc): (*mut u64, *const Op) = match start {
            Start::Entry(unit) => (bottom.add(top), pointer(unit.entry.get())),
            Start::Site(frame, value) => {
                let site = bottom.add(top).replace(value.bits());
                (bottom.add(frame), pointer::<Op>(site as usize).add(1))
            }
        };

        lanes! { ['lane0 'lane1 'lane2 'lane3 'lane4 'lane5 'lane6 'lane7 'lane8 'lane9 'lane10 'lane11 'lane12 'lane13 'lane14] go {
        // Operands.
        macro_rules! slot { ($register:expr) => {{
            let slot = fp.add($register as usize);
            debug_assert!(bottom <= slot && slot < end);
            slot
        }}}
        macro_rules! get { ($register:expr) => { Value::<'gc>::from_bits(*slot!($register)) } }
        macro_rules! set { ($register:expr, $value:expr) => {{
            let value = Value::<'gc>::from($value);
            *slot!($register) = value.bits();
        }}}
        macro_rules! registers { ($first:expr, $count:expr) => {
            std::slice::from_raw_parts(fp.add($first as usize).cast::<Value<'gc>>(), $count as usize)
        }}
        macro_rules! constant { ($word:expr) => { Value::<'gc>::from_bits($word.0) } }
        macro_rules! integer { ($doubled:expr) => { Value::<'gc>::from_bits(i64::from($doubled) as u64) } }
        macro_rules! data { () => {
            match *pc.add(1) { Op::Data(word) => constant!(word), _ => unreachable_unchecked() }
        }}
        macro_rules! base_of { ($site:expr) => {
            match *$site { Op::Site { base, .. } => base as usize, _ => unreachable_unchecked() }
        }}
        macro_rules! context { ($register:expr) => {
            match $register {
                CALLEE => get!(CALLEE).as_closure_unchecked().capture(0).get(),
                register => get!(register),
            }
        }}
        macro_rules! global { ($word:expr) => {{
            let global = constant!($word).downcast_unchecked::<Global>();
            match global.bound_value() {
                Some(value) => value,
                None => { cold_path(); attempt!(slow::get_global(global)) }
            }
        }}}
        macro_rules! record_procedure { () => { data!().downcast_unchecked::<RecordProcedure>() } }

        // Going on, and stopping.
        macro_rules! next { ($ops:literal) => {{ pc = pc.add($ops); go!() }} }
        macro_rules! produce { ($dst:expr, $value:expr, $ops:literal) => {{ set!($dst, $value); next!($ops) }} }
        macro_rules! exit { ($top:expr, $staged:expr, $exit:expr) => {{
            cold_path();
            let exit = $exit;
            (stack.top, stack.staged) = ($top.offset_from_unsigned(bottom), $staged);
            *tank = fuel;
            return exit;
        }}}
        // Stops with this frame waiting at a site.
        macro_rules! wait { ($site:expr, $staged:expr, $exit:expr) => {{
            let (site, exit) = ($site, $exit);
            let top = slot!(base_of!(site));
            *top = site.addr() as u64;
            exit!(top, $staged, exit)
        }}}
        macro_rules! fail { ($error:expr) => { exit!(fp, 0, Exit::Failed($error, place(pc))) } }
        macro_rules! attempt { ($result:expr) => {
            match $result { Ok(value) => value, Err(error) => fail!(error) }
        }}
        // After the slow way of a store the code may be stale, and then its site needs the value.
        macro_rules! stored { ($result:expr, $src:expr, $ops:literal) => {{
            cold_path();
            attempt!($result);
            produce!(base_of!(pc.add($ops - 1)), get!($src), $ops)
        }}}
        macro_rules! jump { ($to:expr) => {{
            pc = pc.offset($to as isize);
            fuel += i64::from(($to - 1) >> 31);
            if fuel < 0 {
                wait!(pc.sub(1), 0, Exit::Return(Value::NULL))
            }
            go!()
        }}}
        macro_rules! jump_if { ($test:expr, $when:expr, $to:expr, $ops:literal) => {{
            if ($test) == $when { jump!($to) }
            next!($ops)
        }}}

        // Instructions that stand for built-ins. Each tries `$quick`, and else calls the built-in.
        macro_rules! builtin { ($by:expr, $($argument:expr),+) => {{
            cold_path();
            let result = attempt!(slow::builtin(cx, $by, &[$($argument),+]));
            if cx.bytes() > cx.heap().pause_at.get() {
                fuel = 0;
            }
            result
        }}}
        macro_rules! test { ($by:expr, $when:expr, $to:expr, [$($argument:expr),+], $quick:expr) => {{
            if let Some(outcome) = $quick { jump_if!(outcome, $when, $to, 1) }
            jump_if!(builtin!($by, $($argument),+) == Value::TRUE, $when, $to, 1)
        }}}
        macro_rules! compute { ($by:expr, $dst:expr, [$($argument:expr),+], $quick:expr) => {{
            if let Some(value) = $quick { produce!($dst, value, 1) }
            produce!($dst, builtin!($by, $($argument),+), 1)
        }}}
        macro_rules! compare { ($by:expr, $when:expr, $to:expr, $a:expr, $op:tt, $b:expr, $flipped:expr) => {{
            let (a, b) = ($a, $b);
            if let Some((x, y)) = a.doubled_fixnums(b) { jump_if!(x $op y, $when, $to, 1) }
            if let Some((x, y)) = floats(a, b, true) { jump_if!(x $op y, $when, $to, 1) }
            let (first, second) = if $flipped { (b, a) } else { (a, b) };
            jump_if!(builtin!($by, first, second) == Value::TRUE, $when, $to, 1)
        }}}
        // `$exact` works on doubled integers, and `$op` on doubles.
        macro_rules! arithmetic { ($by:expr, $dst:expr, $a:expr, $b:expr, $flipped:expr, $exact:expr $(, $op:tt $feeds:expr)?) => {{
            let (a, b) = ($a, $b);
            if let Some((x, y)) = a.doubled_fixnums(b) {
                let exact: fn(i64, i64) -> Option<i64> = $exact;
                if let Some(doubled) = exact(x, y) { produce!($dst, integer!(doubled), 1) }
            } $(else if let Some((x, y)) = floats(a, b, false) {
                let mut result = (x $op y, Reg::from($dst), $feeds);
                while result.2 != Feeds::Nothing {
                    let (taken, ops) = match result.2 {
                        Feeds::APastProduct => (take_fed_past_product(&*pc.add(1).cast(), result.0, |from| get!(from)), 2),
                        side => (take_fed(&*pc.add(1), result.0, side, |from| get!(from), |word| constant!(word)), 1),
                    };
                    let Some(taken) = taken else { break };
                    (result, pc) = (taken, pc.add(ops));
                }
                produce!(result.1, Value::flonum(result.0).unwrap_or_else(|| slow::boxed(cx, result.0)), 1)
            })?
            let (first, second) = if $flipped { (b, a) } else { (a, b) };
            produce!($dst, builtin!($by, first, second), 1)
        }}}
        macro_rules! set_half { ($by:expr, $pair:expr, $src:expr, $setter:ident) => {
            match get!($pair).as_pair() {
                Some(pair) if !cx.heap().pair_filter(pair.value()).get() => {
                    pair.$setter(cx, get!($src));
                    next!(2)
                }
                _ => stored!(slow::builtin(cx, $by, &[get!($pair), get!($src)]), $src, 2),
            }
        }}

        // Calls. `enter` starts the frame at `fp`, which has its return address and arguments.
        macro_rules! enter { ($callee:expr, $entry:expr, $argc:expr) => {{
            set!(CALLEE, $callee);
            fuel -= 1;
            if (fuel | (limit.addr() as i64).wrapping_sub(fp.addr() as i64)) < 0 {
                exit!(fp, $argc as usize + 1, Exit::Enter)
            }
            pc = $entry;
            go!()
        }}}
        macro_rules! give { ($base:expr, $value:expr) => {{
            if cx.bytes() > cx.heap().pause_at.get() { wait!(pc.add(1), 0, Exit::Return($value)) }
            produce!($base, $value, 2)
        }}}
        // `$enter` and `$give` finish a call of a closure, and of anything that gives a value at once.
        macro_rules! call_any { ($callee:expr, $base:expr, $argc:expr, $enter:ident, $give:ident, $is_tail:expr) => {{
            let (callee, argc) = ($callee, u32::from($argc));
            if let Some(entry) = direct_entry(callee, argc) {
                $enter!(callee, entry, $base, argc)
            }
            cold_path();
            let arguments = registers!($base as usize + 2, argc);
            if let Some((unit, rest)) = slow::gather_rest(cx, callee, arguments) {
                set!($base + FIRST_ARGUMENT + unit.required, rest);
                $enter!(callee, pointer(unit.entry.get()), $base, unit.required + 1)
            }
            if let Some(value) = slow::call_native(cx, callee, arguments, parked) {
                $give!($base, value)
            }
            if onward::can_start(callee, arguments, parked) {
                let frame = if $is_tail { fp } else { slot!($base) };
                if let Some(onward) = onward::start(cx, room!(frame), callee, place(pc.add(1)), parked) {
                    if !$is_tail { *frame = pc.add(1).addr() as u64 }
                    go_onward!(frame, onward)
                }
            }
            set!($base + CALLEE, callee);
            wait!(pc.add(1), argc as usize + 1, Exit::Call { is_tail: $is_tail })
        }}}
        macro_rules! enter_above { ($callee:expr, $entry:expr, $base:expr, $argc:expr) => {{
            fp = slot!($base);
            *fp = pc.add(1).addr() as u64;
            enter!($callee, $entry, $argc)
        }}}
        macro_rules! enter_instead { ($callee:expr, $entry:expr, $base:expr, $argc:expr) => {{
            for argument in 2..2 + $argc as usize {
                // Volatile, or the few words would be moved by a call of `memmove`.
                slot!(argument).write_volatile(*slot!($base as usize + argument));
            }
            enter!($callee, $entry, $argc)
        }}}
        macro_rules! give_back { ($base:expr, $value:expr) => {{
            if cx.bytes() > cx.heap().pause_at.get() { exit!(fp, 0, Exit::Return($value)) }
            leave!($value)
        }}}
        macro_rules! call { ($($call:expr),+) => { call_any!($($call),+, enter_above, give, false) } }
        macro_rules! tail_call { ($($call:expr),+) => { call_any!($($call),+, enter_instead, give_back, true) } }
        macro_rules! leave { ($value:expr) => {{
            let site = pointer::<Op>(fp.replace($value.bits()) as usize);
            (fp, pc) = (fp.sub(base_of!(site)), site.add(1));
            go!()
        }}}

        // The steps of a built-in whose frame starts at `$frame`.
        macro_rules! room { ($frame:expr) => {
            Room { words: std::slice::from_raw_parts_mut($frame, end.offset_from_unsigned($frame)), largest_frame }
        }}
        macro_rules! go_onward { ($frame:expr, $onward:expr) => {{
            fuel = if cx.bytes() > cx.heap().pause_at.get() { -1 } else { fuel - 1 };
            match $onward {
                Onward::Enter { offset, argc, entry } => {
                    fp = $frame.add(offset as usize);
                    enter!(get!(CALLEE), pointer(entry), argc)
                }
                Onward::Return { offset, value } => {
                    fp = $frame.add(offset as usize);
                    if fuel < 0 { exit!(fp, 0, Exit::Return(value)) }
                    leave!(value)
                }
            }
        }}}

        match *pc {
            Op::Move { dst, src } => produce!(dst, get!(src), 1),
            Op::Move2 { dst, first, second } => {
                set!(dst, get!(first));
                produce!(dst as usize + 1, get!(second), 1)
            }
            Op::Const { dst, value } => produce!(dst, constant!(value), 1),
            Op::GetGlobal { dst, global } => produce!(dst, global!(global), 1),
            Op::SetGlobal { define, src, global } => {
                let global = constant!(global).downcast_unchecked::<Global>();
                if global.try_store(cx, get!(src)) { next!(2) }
                stored!(slow::set_global(cx, global, get!(src), define), src, 2)
            }

            Op::GetCapture { dst, index } => {
                produce!(dst, get!(CALLEE).as_closure_unchecked().capture(index as usize).get(), 1)
            }
            Op::GetFarCapture { dst, index } => produce!(dst, capture(get!(CALLEE), FAR + index as usize).get(), 1),
            Op::SetCapture { closure, index, src } => {
                capture(get!(closure), index as usize).set(cx, get!(src));
                next!(1)
            }
            Op::MakeClosure { dst, unit } => produce!(dst, make_closure(cx, constant!(unit).downcast_unchecked(), fp), 1),
            Op::CheckBound { src } => {
                if get!(src) == Value::UNBOUND { fail!(slow::too_early(data!())) }
                next!(2)
            }

            Op::MakeContext { dst, parent, given } => {
                let given = registers!(dst, given);
                produce!(dst, slow::make_context(cx, data!().downcast_unchecked(), context!(parent), given), 2)
            }
            Op::MakeProcedure { dst, context } => {
                produce!(dst, data!().downcast_unchecked::<Unit>().close_over(cx, context!(context)), 2)
            }
            Op::GetSlot { hops, dst, from, slot } => {
                let context = ancestor(get!(from), hops);
                let value = context.items().get_unchecked(slot as usize).get();
                if value != Value::UNBOUND { produce!(dst, value, 1) }
                cold_path();
                produce!(dst, attempt!(slow::get_named(context.into(), context.scope.name(slot as usize))), 1)
            }
            Op::SetSlot { hops, src, from, slot } => {
                let context = ancestor(get!(from), hops);
                let field = context.items().get_unchecked(slot as usize);
                if field.get() != Value::UNBOUND {
                    field.set(cx, get!(src));
                    next!(2)
                }
                stored!(slow::set_named(cx, context.into(), context.scope.name(slot as usize), get!(src), false), src, 2)
            }
            Op::DefineSlot { in_turn, hops, src, from, slot } => {
                let context = ancestor(get!(from), hops);
                let field = context.items().get_unchecked(slot as usize);
                if in_turn && context.keys.get().is_none() || field.get() != Value::UNBOUND {
                    field.set(cx, get!(src));
                } else {
                    context.bind_slot(cx, slot as usize, get!(src));
                }
                next!(2)
            }
            Op::GetNamed { dst, context } => {
                produce!(dst, attempt!(slow::get_named(context!(context), data!().downcast_unchecked())), 2)
            }
            Op::SetNamed { define, src, context } => {
                stored!(slow::set_named(cx, context!(context), data!().downcast_unchecked(), get!(src), define), src, 3)
            }
            Op::Christen { src, name } => {
                if let Some(closure) = get!(src).as_closure() {
                    closure.christen(cx, constant!(name));
                }
                next!(1)
            }
            Op::GetField { dst, table, hint } => {
                let key = data!().downcast_unchecked();
                if let Some(value) = get!(table).downcast::<Table>().and_then(|table| table.at(hint as usize, key)) {
                    produce!(dst, value, 2)
                }
                cold_path();
                let (hint, value) = attempt!(slow::get_field(get!(table), key));
                (*pc.cast::<Cell<Op>>()).set(Op::GetField { dst, table, hint });
                produce!(dst, value, 2)
            }
            Op::SetField { define, src, table, hint } => {
                let (key, value) = (data!().downcast_unchecked(), get!(src));
                if get!(table).downcast::<Table>().is_some_and(|table| table.set_at(cx, hint as usize, key, value)) {
                    next!(3)
                }
                if let Some(hint) = attempt!(slow::set_field(cx, get!(table), key, value, define)) {
                    (*pc.cast::<Cell<Op>>()).set(Op::SetField { define, src, table, hint });
                }
                produce!(base_of!(pc.add(2)), value, 3)
            }
            Op::DefinePath { src, table } => stored!(slow::define_path(cx, get!(table), data!(), get!(src)), src, 3),

            Op::Call { base, argc } => call!(get!(base as usize + 1), base, argc),
            Op::CallGlobal { argc, base, global } => call!(global!(global), base, argc),
            Op::CallConst { argc, base, closure } => call!(constant!(closure), base, argc),
            Op::CallSelf { base, argc, to } => {
                let callee = get!(CALLEE);
                enter_above!(callee, pc.offset(to as isize), base, argc)
            }
            Op::CallBuiltin { argc, base, builtin } => {
                let Body::Plain(function) = builtin.body else { unreachable_unchecked() };
                let effects = cx.heap().effects.get();
                match function(cx, registers!(base as usize + 2, argc)) {
                    Ok(value) => give!(base, value),
                    Err(error) => {
                        *parked = Some(Called { outcome: Err(error), effects });
                        set!(base + CALLEE, builtin.value());
                        wait!(pc.add(1), usize::from(argc) + 1, Exit::Call { is_tail: false })
                    }
                }
            }
            Op::TailCall { base, argc } => tail_call!(get!(base as usize + 1), base, argc),
            Op::TailCallGlobal { argc, base, global } => tail_call!(global!(global), base, argc),
            Op::CheckCallee { base, src, to } => {
                let callee = get!(src);
                set!(base as usize + 1, callee);
                let evaluates = match callee.as_closure() {
                    Some(closure) => closure.unit().downcast_unchecked::<Unit>().flags.evaluates_arguments,
                    None => attempt!(slow::evaluates_arguments(callee)),
                };
                if evaluates { next!(2) }
                wait!(pc.offset(to as isize), 1, Exit::Special(data!().downcast_unchecked()))
            }
            Op::Return { src } => leave!(get!(src)),
            Op::ReturnConst { value } => leave!(constant!(value)),
            Op::Fail { condition } => fail!(slow::raise_again(cx, constant!(condition))),

            Op::Jump { to } => jump!(to),
            Op::Rejoin { to } => { pc = pc.offset(to as isize); go!() }
            Op::JumpIfWord { when, src, word, to } => jump_if!(get!(src).bits() == word as u64, when, to, 1),
            Op::JumpIfConst { when, src, to } => jump_if!(get!(src) == data!(), when, to, 2),
            Op::JumpIfSame { when, a, b, to } => jump_if!(get!(a) == get!(b), when, to, 1),
            Op::JumpIfBool { when, src, to } => match get!(src).as_bool() {
                Some(flag) => jump_if!(flag, when, to, 2),
                None => fail!(slow::not_boolean(get!(src), data!())),
            },
            Op::JumpIfEqual { by, when, a, b, to } => {
                let (a, b) = (get!(a), get!(b));
                let by_identity = a == b || a.doubled_fixnums(b).is_some() || a.as_symbol().is_some();
                test!(by, when, to, [a, b], by_identity.then_some(a == b))
            }
            Op::JumpIfPair { by, when, src, to } => {
                let value = get!(src);
                test!(by, when, to, [value], (value != Value::EMPTY).then_some(value.is_pair()))
            }
            Op::JumpIfEmpty { by, when, src, to } => {
                let value = get!(src);
                let is_full = || value.as_pair().is_some_and(|pair| !pair.car().is_null());
                test!(by, when, to, [value], (value.ends_list() || is_full()).then_some(value.ends_list()))
            }
            Op::JumpIfSymbol { when, src, to } => jump_if!(get!(src).as_symbol().is_some(), when, to, 1),
            Op::JumpIfZero { by, when, src, to } => test!(by, when, to, [get!(src)], get!(src).as_fixnum().map(|n| n == 0)),
            Op::JumpIfEven { by, when, src, to } => test!(by, when, to, [get!(src)], get!(src).as_fixnum().map(|n| n & 1 == 0)),
            Op::JumpIfOdd { by, when, src, to } => test!(by, when, to, [get!(src)], get!(src).as_fixnum().map(|n| n & 1 == 1)),
            Op::JumpIfSameChar { by, when, a, b, to } => {
                let (a, b) = (get!(a), get!(b));
                test!(by, when, to, [a, b], (a.is_char() && b.is_char()).then_some(a == b))
            }
            Op::JumpIfEq { by, when, a, b, to } => compare!(by, when, to, get!(a), ==, get!(b), false),
            Op::JumpIfLt { by, when, a, b, to } => compare!(by, when, to, get!(a), <, get!(b), false),
            Op::JumpIfLe { by, when, a, b, to } => compare!(by, when, to, get!(a), <=, get!(b), false),
            Op::JumpIfGt { by, when, a, b, to } => compare!(by, when, to, get!(a), >, get!(b), false),
            Op::JumpIfGe { by, when, a, b, to } => compare!(by, when, to, get!(a), >=, get!(b), false),
            Op::JumpIfNe { by, when, a, b, to } => compare!(by, when, to, get!(a), !=, get!(b), false),
            Op::JumpIfEqInt { by, flipped, when, a, b, to } => compare!(by, when, to, get!(a), ==, integer!(b), flipped),
            Op::JumpIfLtInt { by, flipped, when, a, b, to } => compare!(by, when, to, get!(a), <, integer!(b), flipped),
            Op::JumpIfLeInt { by, flipped, when, a, b, to } => compare!(by, when, to, get!(a), <=, integer!(b), flipped),
            Op::JumpIfGtInt { by, flipped, when, a, b, to } => compare!(by, when, to, get!(a), >, integer!(b), flipped),
            Op::JumpIfGeInt { by, flipped, when, a, b, to } => compare!(by, when, to, get!(a), >=, integer!(b), flipped),
            Op::JumpIfNeInt { by, flipped, when, a, b, to } => compare!(by, when, to, get!(a), !=, integer!(b), flipped),

            Op::Add { by, feeds, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, i64::checked_add, + feeds),
            Op::Sub { by, feeds, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, i64::checked_sub, - feeds),
            Op::Mul { by, feeds, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, product, * feeds),
            Op::Div { by, feeds, truncate: true, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, quotient, / feeds),
            Op::Div { by, feeds, dst, a, b, .. } => arithmetic!(by, dst, get!(a), get!(b), false, exact_quotient, / feeds),
            Op::Quotient { by, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, quotient),
            Op::Remainder { by, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, i64::checked_rem),
            Op::Modulo { by, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, modulo),
            Op::BitAnd { by, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, |x, y| Some(x & y)),
            Op::BitOr { by, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, |x, y| Some(x | y)),
            Op::BitXor { by, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, |x, y| Some(x ^ y)),
            Op::ShiftLeft { by, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, shift_left),
            Op::ShiftRight { by, dst, a, b } => arithmetic!(by, dst, get!(a), get!(b), false, shift_right),
            Op::AddConst { by, feeds, flipped, dst, a, b } => arithmetic!(by, dst, get!(a), constant!(b), flipped, i64::checked_add, + feeds),
            Op::MulConst { by, feeds, flipped, dst, a, b } => arithmetic!(by, dst, get!(a), constant!(b), flipped, product, * feeds),
            Op::SubConst { by, feeds, flipped, dst, a, b } => {
                let (a, b) = if flipped { (constant!(b), get!(a)) } else { (get!(a), constant!(b)) };
                arithmetic!(by, dst, a, b, false, i64::checked_sub, - feeds)
            }
            Op::DivConst { by, feeds, flipped, dst, a, b } => {
                let (a, b) = if flipped { (constant!(b), get!(a)) } else { (get!(a), constant!(b)) };
                arithmetic!(by, dst, a, b, false, |_, _| None, / feeds)
            }
            Op::QuotientConst { by, dst, a, b } => arithmetic!(by, dst, get!(a), constant!(b), false, positive_quotient),
            Op::RemainderConst { by, dst, a, b } => arithmetic!(by, dst, get!(a), constant!(b), false, positive_remainder),
            Op::ModuloConst { by, dst, a, b } => arithmetic!(by, dst, get!(a), constant!(b), false, positive_modulo),
            Op::BitAndConst { by, dst, a, b } => arithmetic!(by, dst, get!(a), constant!(b), false, |x, y| Some(x & y)),
            Op::ShiftLeftConst { by, dst, a, b } => arithmetic!(by, dst, get!(a), constant!(b), false, shift_left),
            Op::ShiftRightConst { by, dst, a, b } => arithmetic!(by, dst, get!(a), constant!(b), false, shift_right),
            Op::Count { by, flipped, dst, a, b } => {
                let (a, b) = (get!(a), constant!(b));
                if let Some(sum) = a.doubled_fixnums(b).and_then(|(x, y)| x.checked_add(y)) {
                    set!(dst, integer!(sum));
                    pc = pc.add(1);
                    let Some((outcome, when, to)) = test_count(&*pc, sum, |from| get!(from)) else { go!() };
                    jump_if!(outcome, when, to, 1)
                }
                arithmetic!(by, dst, a, b, flipped, |_, _| None, + Feeds::Nothing)
            }
            Op::Sqrt { by, dst, src } => {
                let root = get!(src).as_flonum().filter(|&x| x >= 0.0).and_then(|x| Value::flonum(x.sqrt()));
                compute!(by, dst, [get!(src)], root)
            }

            Op::Cons { dst, car, cdr } => produce!(dst, cx.cons(get!(car), get!(cdr)), 1),
            Op::List { dst, first, count } => produce!(dst, cx.list(registers!(first, count)), 1),
            Op::Car { by, dst, src } => compute!(by, dst, [get!(src)], get!(src).as_pair().map(|pair| pair.car())),
            Op::Cdr { by, dst, src } => compute!(by, dst, [get!(src)], get!(src).as_pair().map(|pair| pair.cdr())),
            Op::Cxr { by, path, dst, src } => compute!(by, dst, [get!(src)], get!(src).follow(path)),
            Op::SetCar { by, pair, src } => set_half!(by, pair, src, set_car),
            Op::SetCdr { by, pair, src } => set_half!(by, pair, src, set_cdr),
            Op::MakeBox { dst, src } => produce!(dst, cx.cons(get!(src), Value::NULL), 1),
            Op::GetBox { dst, src } => produce!(dst, get!(src).as_pair().unwrap_unchecked().car(), 1),
            Op::SetBox { cell, src } => {
                get!(cell).as_pair().unwrap_unchecked().set_car(cx, get!(src));
                next!(1)
            }
            Op::VectorRef { by, dst, vector, index } => {
                let (vector, index) = (get!(vector), get!(index));
                compute!(by, dst, [vector, index], element(vector, index).map(Field::get))
            }
            Op::VectorSet { by, vector, index, src } => {
                match element(get!(vector), get!(index)) {
                    Some(element) => element.set(cx, get!(src)),
                    None => _ = builtin!(by, get!(vector), get!(index), get!(src)),
                }
                next!(1)
            }
            Op::VectorLength { by, dst, src } => {
                let len = get!(src).downcast::<Array<Vector>>().map(|vector| Value::index(vector.items().len()));
                compute!(by, dst, [get!(src)], len)
            }
            Op::StringRef { by, dst, string, index } => {
                let (string, index) = (get!(string), get!(index));
                let found = string.downcast::<Str>().and_then(|string| string.text().get(index.as_index()?));
                compute!(by, dst, [string, index], found.map(Value::char))
            }
            Op::MakeRecord { dst, first } => {
                let procedure = record_procedure!();
                produce!(dst, attempt!(procedure.apply(cx, registers!(first, procedure.arity()))), 2)
            }
            Op::GetRecord { dst, src, field } => match record_procedure!().instance(get!(src)) {
                Some(record) => produce!(dst, record.items().get_unchecked(field as usize).get(), 2),
                None => produce!(dst, attempt!(record_procedure!().apply(cx, &[get!(src)])), 2),
            },
            Op::SetRecord { record, src, field } => {
                match record_procedure!().instance(get!(record)) {
                    Some(record) => record.items().get_unchecked(field as usize).set(cx, get!(src)),
                    None => _ = attempt!(record_procedure!().apply(cx, &[get!(record), get!(src)])),
                }
                next!(2)
            }
            Op::JumpIfRecord { when, src, to } => jump_if!(record_procedure!().instance(get!(src)).is_some(), when, to, 2),
            Op::Next { dst, rest, to } => match get!(rest).as_pair() {
                Some(pair) => {
                    set!(rest, pair.cdr());
                    produce!(dst, pair.car(), 2)
                }
                None if get!(rest).ends_list() => jump!(to),
                None => fail!(slow::improper(get!(rest), data!())),
            },

            Op::Leave => wait!(pc.sub(1), 0, Exit::Return(get!(base_of!(pc.sub(1))))),
            Op::Resume => {
                let value = get!(NATIVE_FRAME);
                let Some(onward) = onward::resume(cx, room!(fp), value, parked) else {
                    wait!(pc.sub(1), 0, Exit::Resumed(value))
                };
                go_onward!(fp, onward)
            }
            // A Scheme loop is entered through its site.
            Op::Site { .. } | Op::Data(_) => next!(1),
        }
        }}
    }
}

/// The code and the address of an instruction. All code starts with a site, which knows the code.
#[inline]
unsafe fn place<'gc>(pc: *const Op) -> Place<'gc> {
    let mut op = pc;
    // SAFETY: `pc` is within code, so the search ends within it, at a site that holds that code.
    unsafe {
        loop {
            if let Op::Site { code, .. } = *op {
                return Place { code: Value::from_bits(code.0).downcast(), address: pc.addr() };
            }
            op = op.sub(1);
        }
    }
}

/// The entry of a closure that takes just so many arguments.
#[inline(always)]
fn direct_entry(callee: Value<'_>, argc: u32) -> Option<*const Op> {
    // SAFETY: every closure holds a unit.
    let unit = unsafe { callee.as_closure()?.unit().downcast_unchecked::<Unit>() };
    (unit.direct_arity.get() == argc).then(|| pointer(unit.entry.get()))
}

/// The context `hops` above a context or a closure.
#[inline(always)]
unsafe fn ancestor(mut from: Value<'_>, hops: u16) -> Context<'_> {
    const { assert!(std::mem::offset_of!(ContextHead, parent) == 0) };
    // SAFETY: both kinds of object keep their parent in their second word, and the compiler has
    // counted the hops along scopes that these contexts were made from.
    unsafe {
        for _ in 0..hops {
            from = pointer::<Value>(from.bits() as usize & !0b1111).add(1).read_volatile();
        }
        from.downcast_unchecked()
    }
}

#[inline(always)]
unsafe fn capture<'gc>(closure: Value<'gc>, index: usize) -> &'gc Field<Value<'gc>> {
    // SAFETY: the compiler asks only for captures that it has listed for `make_closure`.
    unsafe {
        let closure = closure.as_closure_unchecked();
        match index.checked_sub(FAR) {
            None => closure.capture(index),
            Some(far) => {
                &closure.capture(FAR).get().downcast_unchecked::<Array<Vector>>().get().items()[far]
            }
        }
    }
}

#[inline(never)]
unsafe fn make_closure<'gc>(
    cx: Ctx<'gc>,
    unit: Ref<'gc, Unit<'gc>>,
    fp: *const u64,
) -> Closure<'gc> {
    let sources = unit.captures.get().map_or(&[][..], |sources| sources);
    // SAFETY: the sources are live registers of the frame at `fp`, and captures of its closure.
    let fetch = |index: usize| unsafe {
        let register = |register: Reg| Value::from_bits(*fp.add(register as usize));
        match sources[index] {
            Capture::Register(source) => register(source),
            Capture::Captured(index) => capture(register(CALLEE), index as usize).get(),
            Capture::Later => Value::NULL,
        }
    };
    if sources.len() <= FAR {
        return Closure::new(cx, unit.into(), sources.len(), fetch);
    }
    let far = cx.array_with(Vector, sources.len() - FAR, |index| fetch(FAR + index));
    Closure::new(
        cx,
        unit.into(),
        MAX_CAPTURES,
        |index| if index < FAR { fetch(index) } else { far.into() },
    )
}

#[inline(always)]
fn element<'gc>(vector: Value<'gc>, index: Value<'gc>) -> Option<&'gc Field<Value<'gc>>> {
    vector.downcast::<Array<Vector>>()?.get().items().get(index.as_fixnum()? as usize)
}
