//! What a name means at a point in the code, and what that answer rests on.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assumptions::Assumptions;
use super::fold::Expansion;
use crate::compile::ir::{Expr, LocalScope, Member, Node, Place, Surroundings};
use crate::gc::{Ctx, LocalMacro, Ref, Symbol, Value};
use crate::runtime::{AnyTable, Flags, Form, Namespace, Scope, Table, Unit, distrust_local_macros};

/// What one pass over a unit's source hands to the next.
#[derive(Default)]
pub struct Findings<'gc> {
    pub assumptions: Assumptions<'gc>,
    /// For each `lambda` form, the names that it uses before it defines them.
    used_early: FxHashMap<Form<'gc>, Vec<Symbol<'gc>>>,
    /// Such a name has just been found, so the uses before it were resolved wrongly.
    pub must_repeat: bool,
    /// The expansion of each call and macro that have been tried ahead of time.
    pub expansions: FxHashMap<(Form<'gc>, Value<'gc>), Option<Expansion<'gc>>>,
}

const NO_SLOT: u32 = u32::MAX;
/// How many variables that may not be defined yet are tried in line, before the name is looked up.
const MOST_FALLBACKS: usize = 8;
/// How many of the latest local macros are searched, which keeps compilation linear.
const MOST_LOCAL_MACROS: usize = 64;

struct Binding<'a, 'gc> {
    member: &'a Member<'a, 'gc>,
    /// It is defined however control has got here.
    is_sure: Cell<bool>,
    last_used: Cell<u64>,
    /// The binding of the same name that it hides.
    outer: Option<&'a Binding<'a, 'gc>>,
}

struct Open<'a, 'gc> {
    scope: &'a LocalScope<'a, 'gc>,
    form: Form<'gc>,
    names: Vec<Symbol<'gc>>,
    opened: u64,
    nesting: Nesting,
}

/// How many constructs around the present point may skip it, and how many may repeat it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Nesting {
    conditions: usize,
    loops: usize,
}

/// A point to go back to when a conditional part ends.
pub struct Branch<'gc>(Nesting, usize, Value<'gc>);

pub struct Resolver<'a, 'gc> {
    cx: Ctx<'gc>,
    bump: &'a Bump,
    unit: Ref<'gc, Unit<'gc>>,
    namespace: Ref<'gc, Namespace<'gc>>,
    pub findings: Findings<'gc>,
    open: Vec<Open<'a, 'gc>>,
    bindings: FxHashMap<Symbol<'gc>, &'a Binding<'a, 'gc>>,
    /// When each name without a local binding was last used.
    free_uses: FxHashMap<Symbol<'gc>, u64>,
    clock: u64,
    nesting: Nesting,
    made_sure: Vec<&'a Binding<'a, 'gc>>,
    /// See [`Unit::local_macros`].
    pub local_macros: Value<'gc>,
}

impl<'a, 'gc> Resolver<'a, 'gc> {
    pub fn new(
        cx: Ctx<'gc>,
        bump: &'a Bump,
        unit: Ref<'gc, Unit<'gc>>,
        findings: Findings<'gc>,
    ) -> Self {
        let namespace = match unit.scopes().next() {
            Some(scope) => scope.namespace,
            None => unit
                .outer
                .downcast::<Table>()
                .and_then(|table| table.namespace.get())
                .expect("code runs in a namespace"),
        };
        let (open, bindings, free_uses, nesting, made_sure) = Default::default();
        Resolver {
            cx,
            bump,
            unit,
            namespace,
            findings,
            open,
            bindings,
            free_uses,
            clock: 0,
            nesting,
            made_sure,
            local_macros: unit.local_macros,
        }
    }

    pub fn surroundings(&self) -> Surroundings<'a, 'gc> {
        self.open.last().map_or(Surroundings::Closure, |open| Surroundings::Local(open.scope))
    }

    /// The scope or the namespace's table in which a procedure made here runs.
    pub fn scope(&self) -> Value<'gc> {
        self.open.last().map_or(self.unit.outer, |open| open.scope.scope.into())
    }

    /// Puts the present context on the heap, and so all those around it.
    pub fn expose(&self) {
        let scopes = self.open.iter().rev().map(|open| open.scope);
        scopes.take_while(|scope| !scope.on_heap.get()).for_each(|scope| scope.on_heap.set(true));
    }

    pub fn open(&mut self, form: Form<'gc>, parameters: &[Symbol<'gc>]) -> &'a LocalScope<'a, 'gc> {
        let (slots, parent) = (Table::new(self.cx), self.scope());
        let scope = &*self.bump.alloc(LocalScope {
            outer: self.surroundings(),
            scope: self.cx.alloc(Scope {
                slots,
                parent,
                namespace: self.namespace,
                unit: self.unit,
            }),
            members: RefCell::new(BumpVec::new_in(self.bump)),
            parameters: parameters.len(),
            on_heap: Cell::new(self.unit.needs_context.get()),
            register: Cell::new(0),
        });
        self.clock += 1;
        self.open.push(Open {
            scope,
            form,
            names: Vec::new(),
            opened: self.clock,
            nesting: self.nesting,
        });
        for &name in parameters {
            let binding = self.bind(name, false);
            binding.is_sure.set(true);
            self.give_slot(name, binding.member);
        }
        for name in self.findings.used_early.get(&form).cloned().unwrap_or_default() {
            self.bind(name, true);
        }
        scope
    }

    pub fn close(&mut self) {
        let names = std::mem::take(&mut self.open.last_mut().expect("a scope is open").names);
        for name in names {
            let binding = self.bindings.remove(&name).expect("the scope has bound it");
            self.give_slot(name, binding.member);
            self.bindings.extend(binding.outer.map(|outer| (name, outer)));
        }
        self.open.pop();
    }

    fn bind(&mut self, name: Symbol<'gc>, starts_unbound: bool) -> &'a Binding<'a, 'gc> {
        let open = self.open.last_mut().expect("a scope is open");
        open.names.push(name);
        name.is_local_somewhere.set(true);
        let member = self.bump.alloc(Member {
            scope: open.scope,
            slot: Cell::new(NO_SLOT),
            starts_unbound: Cell::new(starts_unbound),
            reassigned: Cell::new(false),
        });
        let outer = self.bindings.get(&name).copied();
        let binding = &*self.bump.alloc(Binding {
            member,
            is_sure: Cell::new(false),
            last_used: Cell::new(0),
            outer,
        });
        self.bindings.insert(name, binding);
        binding
    }

    /// Slots go in the order of the first definitions, which is the order of the context's keys.
    /// Gives whether this is the first.
    fn give_slot(&self, name: Symbol<'gc>, member: &'a Member<'a, 'gc>) -> bool {
        let is_first = member.slot.get() == NO_SLOT;
        if is_first {
            let mut members = member.scope.members.borrow_mut();
            member.slot.set(members.len() as u32);
            member.scope.scope.slots.insert(self.cx, name, Value::index(members.len()));
            members.push(member);
        }
        is_first
    }

    fn own_binding(&self, name: Symbol<'gc>) -> Option<&'a Binding<'a, 'gc>> {
        let innermost = self.open.last()?.scope;
        self.bindings
            .get(&name)
            .copied()
            .filter(|binding| std::ptr::eq(binding.member.scope, innermost))
    }

    /// Starts a part that may not run, or may run again if `is_loop`.
    pub fn branch(&mut self, is_loop: bool) -> Branch<'gc> {
        let before = Branch(self.nesting, self.made_sure.len(), self.local_macros);
        self.nesting.conditions += 1;
        self.nesting.loops += usize::from(is_loop);
        before
    }

    pub fn rejoin(&mut self, Branch(nesting, sure, local_macros): Branch<'gc>) {
        (self.nesting, self.local_macros) = (nesting, local_macros);
        self.made_sure.drain(sure..).for_each(|binding| binding.is_sure.set(false));
    }

    /// Where a `define` at this point puts its value.
    pub fn define(&mut self, name: Symbol<'gc>) -> Place<'a, 'gc> {
        let Some(&Open { form, opened, nesting, .. }) = self.open.last() else {
            let Some(scope) = self.unit.scopes().next() else {
                return Place::Global(self.namespace.variable(self.cx, name));
            };
            self.note_change(name);
            let named = Place::Named { context: Surroundings::Closure, name };
            return scope
                .slot(name)
                .map_or(named, |slot| Place::Slot { hops: 1, slot: slot as u32 });
        };
        let binding = self.own_binding(name).unwrap_or_else(|| {
            let hidden = self.bindings.get(&name).map(|hidden| hidden.last_used.get());
            if hidden.or(self.free_uses.get(&name).copied()).is_some_and(|used| used >= opened) {
                self.findings.used_early.entry(form).or_default().push(name);
                self.findings.must_repeat = true;
            }
            self.bind(name, nesting != self.nesting)
        });
        let (member, is_first) = (binding.member, self.give_slot(name, binding.member));
        if !is_first {
            member.reassigned.set(true);
            self.note_change(name);
        }
        if !binding.is_sure.replace(true) {
            self.made_sure.push(binding);
        }
        Place::Member {
            member,
            fallback: None,
            in_turn: is_first && nesting.loops == self.nesting.loops,
        }
    }

    pub fn read(&mut self, name: Symbol<'gc>) -> Place<'a, 'gc> {
        self.place(name, true)
    }

    /// Where a `set!` at this point puts its value.
    pub fn assigned(&mut self, name: Symbol<'gc>) -> Place<'a, 'gc> {
        let place = self.place(name, false);
        if !matches!(place, Place::Global(_)) {
            self.note_change(name);
        }
        place
    }

    fn note_change(&mut self, name: Symbol<'gc>) {
        self.findings.must_repeat |= distrust_local_macros(self.cx, name);
    }

    /// Notes that the variable just defined holds a closure of `unit`, which has its name.
    pub fn note_procedure(&mut self, unit: Ref<'gc, Unit<'gc>>) {
        if unit.flags == Flags::MACRO {
            self.local_macros = self.cx.cons(unit.into(), self.local_macros);
        }
    }

    /// If `head`, lowered to `read`, is a local variable that surely holds a macro, gives that
    /// macro as it would be if it had been made at top level.
    pub fn local_macro(&mut self, head: Value<'gc>, read: Expr<'a, 'gc>) -> Option<Value<'gc>> {
        let name = head.as_symbol().filter(|_| self.local_macros.is_pair())?;
        let scope = match *read {
            Node::Read(Place::Member { member, fallback: None, .. }, _) => member.scope.scope,
            Node::Read(Place::Slot { hops, .. }, _) => {
                self.unit.scopes().nth(usize::from(hops) - 1)?
            }
            _ => return None,
        };
        let known = std::iter::successors(self.local_macros.as_pair(), |pair| pair.cdr().as_pair());
        let unit = known
            .take(MOST_LOCAL_MACROS)
            .filter_map(|pair| pair.car().downcast::<Unit>())
            .find(|unit| unit.name.get() == head && unit.outer == scope.value())?;
        if name.as_local_macro.get() == LocalMacro::Unreliable {
            return None;
        }
        name.as_local_macro.set(LocalMacro::ReliedOn);
        self.findings.assumptions.names.insert(name);
        Some(unit.close_over(self.cx, self.namespace.table.into()))
    }

    /// Whether no context around this point binds `name`, which is assumed from now on.
    pub fn is_global(&mut self, name: Symbol<'gc>) -> bool {
        matches!(self.read(name), Place::Global(_) | Place::Assumed(_))
    }

    fn place(&mut self, name: Symbol<'gc>, is_read: bool) -> Place<'a, 'gc> {
        let innermost = self.bindings.get(&name).copied();

        if self.own_binding(name).is_none_or(|own| !own.is_sure.get()) && self.scope().is::<Scope>()
        {
            if innermost.is_none() && self.is_awaited(name) {
                self.expose();
                return Place::Named { context: self.surroundings(), name };
            }
            self.findings.assumptions.names.insert(name);
            if !self.open.is_empty() && self.unit.has_late_name(name) {
                return Place::Named { context: self.surroundings(), name };
            }
        }
        let mut possible = SmallVec::<[_; 2]>::new();
        for binding in std::iter::successors(innermost, |binding| binding.outer) {
            possible.push(binding);
            binding.last_used.set(self.clock);
            binding.member.reassigned.set(binding.member.reassigned.get() || !is_read);
            if binding.is_sure.get() {
                break;
            }
            if possible.len() > MOST_FALLBACKS {
                self.expose();
                return Place::Named { context: self.surroundings(), name };
            }
        }
        let is_local = possible.last().is_some_and(|binding| binding.is_sure.get());
        if !is_local && !self.open.is_empty() {
            self.free_uses.insert(name, self.clock);
        }
        let outer = (!is_local).then(|| self.outer_place(name, is_read));
        let place = possible.iter().rev().fold(outer, |fallback, binding| {
            let fallback = fallback.map(|place| &*self.bump.alloc(place));
            Some(Place::Member { member: binding.member, fallback, in_turn: false })
        });
        place.expect("a name is local or it is not")
    }

    /// Whether this is the rest of a frame, which will probably define `name` in a way that the text
    /// does not show. To assume otherwise would have it compiled again for every such name.
    fn is_awaited(&self, name: Symbol<'gc>) -> bool {
        let is_remainder = self.unit.is_fragment && self.unit.required > 0;
        is_remainder
            && AnyTable::Namespace(self.namespace).lookup(name).is_none()
            && self.unit.scopes().all(|scope| scope.slot(name).is_none())
    }

    fn outer_place(&mut self, name: Symbol<'gc>, is_read: bool) -> Place<'a, 'gc> {
        let named = Place::Named { context: Surroundings::Closure, name };
        for (scope, hops) in
            self.unit.scopes().zip(1usize..).take_while(|_| name.is_local_somewhere.get())
        {
            match (scope.slot(name), u16::try_from(hops)) {
                (Some(slot), Ok(hops)) => return Place::Slot { hops, slot: slot as u32 },
                (None, _) if !scope.unit.has_late_name(name) => {}
                _ => return named,
            }
        }
        let assumptions = &mut self.findings.assumptions;
        let constant = is_read
            .then(|| assumptions.constant(self.cx, self.namespace, name, Value::is_procedure));
        constant
            .flatten()
            .map_or_else(|| Place::Global(self.namespace.variable(self.cx, name)), Place::Assumed)
    }
}
