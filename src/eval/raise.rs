//! Raising: from a Rust error to an error object with its place and trace, and on to a handler.

use gc_arena::Collect;
use gc_arena::barrier::unlock;

use super::control::{self, Destination};
use super::machine::{Machine, Next};
use super::stack::Place;
use crate::gc::{
    Cause, Ctx, Error, Halt, Language, List, Ref, Result, Span, State, Step, Tag, Value,
};
use crate::printer;
use crate::runtime::{Condition, Extent, ExtentKind, TraceEntry};

/// How much of a value a message shows.
const SHOWN_CHARS: usize = 200;
/// How many frames are traced for an error that has a handler, so that raising costs O(1).
const HANDLED_FRAMES: usize = 24;
/// How many entries a long trace keeps at each end.
const TRACE_ENDS: usize = 8;

/// How a task ended, if not with a value.
#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
pub struct Failure<'gc> {
    #[collect(require_static)]
    pub halt: Option<Halt>,
    /// For a halt, it has just the place and the trace.
    pub condition: Ref<'gc, Condition<'gc>>,
}

/// The message of an error object, followed by its irritants.
pub fn condition_text<'gc>(cx: Ctx<'gc>, condition: &Condition<'gc>) -> String {
    let irritants =
        List(condition.irritants).items(cx).map_while(|irritant| irritant.ok()).take(64);
    irritants.fold(condition.message.clone(), |text, irritant| {
        let space = if text.is_empty() || text.ends_with(' ') { "" } else { " " };
        text + space + &printer::brief(cx, irritant, condition.language, SHOWN_CHARS)
    })
}

impl<'gc> Error<'gc> {
    /// The error object for a tagged error, with values shown as `language` writes them.
    pub fn into_condition(self, cx: Ctx<'gc>, language: Language) -> Condition<'gc> {
        let detail = *self.0;
        let mut message = detail.who.map_or_else(String::new, |who| format!("{who}: "));
        let shown = detail.value.map(|value| printer::brief(cx, value, language, SHOWN_CHARS));
        let position =
            detail.argument.map_or_else(String::new, |index| format!(" as argument {}", index + 1));
        message += &match shown {
            Some(shown) if detail.is_expectation => {
                format!("expected {}{position}, but got {shown}", detail.message)
            }
            Some(shown) => format!("{}: {shown}", detail.message),
            None => detail.message.into_owned(),
        };
        let tag = if let Cause::Tagged(tag) = detail.cause { tag.name() } else { "error" };
        let mut condition = Condition::new(language, cx.symbol(tag), message, Value::NULL);
        if detail.cause == Cause::Tagged(Tag::Unbound) {
            condition.payload = detail.value.unwrap_or(Value::UNBOUND);
        }
        (condition.hint, condition.labels, condition.origin) =
            (detail.hint, detail.labels, detail.span.into());
        condition
    }
}

/// Gathers a trace, folding repeats and keeping only the ends of a long one.
#[derive(Default)]
struct Tracer<'gc> {
    entries: Vec<TraceEntry<'gc>>,
    omitted: usize,
    /// The address behind the last entry, and whether that was a frame of compiled code.
    last: Option<(usize, bool)>,
}

impl<'gc> Tracer<'gc> {
    /// A built-in's place is that of its caller's frame, which comes next unless a tail call has
    /// dropped it. The two count as one call.
    fn add(&mut self, place: Place<'gc>, is_frame: bool) {
        let Some(code) = place.code else { return };
        if let (Some((address, was_frame)), Some(entry)) = (self.last, self.entries.last_mut())
            && address == place.address
        {
            entry.count += usize::from(was_frame);
            self.last = Some((address, is_frame));
            return;
        }
        let span = code.span(place.address);
        if !span.is_in_user_code() {
            return;
        }
        self.last = Some((place.address, is_frame));
        if let Some(entry) = self.entries.last_mut().filter(|entry| entry.span == span) {
            entry.count += 1;
            return;
        }
        if self.entries.len() == 3 * TRACE_ENDS {
            self.omit(2 * TRACE_ENDS);
        }
        self.entries.push(TraceEntry { procedure: code.unit.name_in_traces(), span, count: 1 });
    }

    fn omit(&mut self, end: usize) {
        self.omitted += self.entries.drain(TRACE_ENDS..end).map(|entry| entry.count).sum::<usize>();
    }

    fn finish(mut self) -> Vec<TraceEntry<'gc>> {
        if self.omitted > 0 {
            self.omit(self.entries.len() - TRACE_ENDS);
            let gap = TraceEntry {
                procedure: Value::UNSPECIFIED,
                span: Span::default(),
                count: self.omitted,
            };
            self.entries.insert(TRACE_ENDS, gap);
        }
        self.entries
    }
}

/// The innermost extent that handles errors.
fn handler<'gc>(cx: Ctx<'gc>) -> Option<Ref<'gc, Extent<'gc>>> {
    let outer = |extent: &Ref<'gc, Extent<'gc>>| match extent.kind {
        ExtentKind::Handling(outer) => outer.downcast(),
        _ => extent.parent.get().downcast(),
    };
    std::iter::successors(cx.heap().extent.get().downcast(), outer)
        .find(|extent| matches!(extent.kind, ExtentKind::Handler(_) | ExtentKind::Catch))
}

impl<'gc> Machine<'gc> {
    fn language(&self) -> Language {
        self.origin.code.map_or(Language::Bombardo, |code| code.unit.language)
    }

    #[cold]
    pub fn raise(&mut self, cx: Ctx<'gc>, error: Error<'gc>) {
        self.stack.staged = 0;
        let object = match error.0.cause {
            Cause::Halted(halt) => return self.halt(cx, halt),
            Cause::Raised(object) => object,
            Cause::Tagged(tag) => {
                let mut condition = error.into_condition(cx, self.language());
                condition.unit =
                    self.origin.code.filter(|_| tag == Tag::Unbound).map(|code| code.unit);
                cx.alloc(condition).into()
            }
        };
        if let Err(error) =
            self.signal(cx, object, false).and_then(|step| self.perform_rare(cx, step))
        {
            self.halt(cx, error.as_halt().expect("starting a handler can only run into a limit"));
        }
    }

    /// Ends the work at once.
    pub fn halt(&mut self, cx: Ctx<'gc>, halt: Halt) {
        if matches!(halt, Halt::Interrupt | Halt::Memory | Halt::Time) {
            crate::threads::stop_workers(cx);
        }
        let condition = cx.alloc(Condition::new(
            self.language(),
            cx.symbol("halt"),
            String::new(),
            Value::NULL,
        ));
        if !matches!(halt, Halt::Exit(_) | Halt::OutputClosed) {
            self.locate(cx, condition, usize::MAX);
        }
        self.end_with(Next::Failed(Failure { halt: Some(halt), condition }));
    }

    /// Gives a condition its trace and its place, unless it has been raised before.
    fn locate(&self, cx: Ctx<'gc>, condition: Ref<'gc, Condition<'gc>>, mut frames: usize) {
        if condition.trace.borrow().is_some() {
            return;
        }
        let mut tracer = Tracer::default();
        tracer.add(self.origin, false);
        self.stack.walk(|frame| {
            match frame.native() {
                Some(native) => tracer.add(native.origin, false),
                None => tracer.add(frame.site, true),
            }
            frames -= 1;
            frames > 0
        });
        let trace = tracer.finish();
        let mut origin = unlock!(condition.write(cx), Condition, origin).borrow_mut();
        if let Some(first) = trace.first().filter(|_| !origin.is_in_user_code()) {
            *origin = first.span;
        }
        let slot = unlock!(condition.write(cx), Condition, trace);
        condition.resize(cx, || slot.replace(Some(trace)));
    }

    /// The step that hands `object` to the current handler, or ends the task with it.
    pub fn signal(
        &mut self,
        cx: Ctx<'gc>,
        object: Value<'gc>,
        continuable: bool,
    ) -> Result<'gc, Step<'gc>> {
        let handler = handler(cx);
        let frames = if handler.is_some() { HANDLED_FRAMES } else { usize::MAX };
        let condition =
            object.downcast::<Condition>().inspect(|&condition| self.locate(cx, condition, frames));
        if let Some(extent) = handler
            && let ExtentKind::Handler(procedure) = extent.kind
        {
            let handling = Extent::enter(cx, ExtentKind::Handling(extent.parent.get()));
            return Ok(match continuable {
                true => Extent::call_within(handling, procedure, &[object]),
                false => Step::call(procedure, &[object]).then(handler_returned, [object]),
            });
        }
        let condition = condition.unwrap_or_else(|| {
            let irritants = cx.list(&[object]);
            let mut wrapper =
                Condition::new(Language::Scheme, cx.symbol("raise"), "raised:".into(), irritants);
            wrapper.payload = object;
            cx.alloc(wrapper)
        });
        self.locate(cx, condition, frames);
        control::travel(
            cx,
            handler.map_or(Destination::Failure, Destination::Catch),
            condition.into(),
        )
    }
}

fn handler_returned<'gc>(
    cx: Ctx<'gc>,
    _: Value<'gc>,
    [object, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    let original = match object.downcast::<Condition>() {
        Some(condition) => condition_text(cx, &condition),
        None => printer::brief(cx, object, Language::Scheme, SHOWN_CHARS),
    };
    let message =
        format!("an exception handler returned from a raise that cannot continue: {original}");
    let mut condition = Condition::new(Language::Scheme, cx.symbol("error"), message, Value::NULL);
    condition.hint = Some("use `guard`, or leave the handler through a continuation".into());
    Err(Error::raised(cx.alloc(condition).into()))
}
