//! Errors as `catch` shows them.

use gc_arena::Collect;

use crate::eval::condition_text;
use crate::gc::{Ctx, Field, Ref, Result, Value, kind};
use crate::runtime::{AnyTable, Condition, Table, TraceEntry};

/// The latest table and the error object behind it, so that raising it again keeps its place.
#[derive(Default, Collect)]
#[collect(no_drop)]
struct Caught<'gc> {
    table: Field<Value<'gc>>,
    message: Field<Value<'gc>>,
    condition: Field<Option<Ref<'gc, Condition<'gc>>>>,
}
kind!(Caught<'gc>, "the latest error");

fn describe(entry: &TraceEntry) -> String {
    let Some(source) = entry.span.source else { return format!("{} more calls", entry.count) };
    let (line, column) = source.line_and_column(entry.span.start as usize);
    let name = match entry.procedure.as_symbol() {
        Some(name) => name.name(),
        None if entry.procedure.is_null() => "top level",
        None => "λ",
    };
    let mut text = String::with_capacity(name.len() + source.name.len() + 24);
    let (mut lines, mut columns) = (itoa::Buffer::new(), itoa::Buffer::new());
    text.extend([name, " at ", &source.name, ":", lines.format(line), ":", columns.format(column)]);
    if entry.count > 1 {
        text += &format!(" ({} times)", entry.count);
    }
    text
}

pub fn error_table<'gc>(cx: Ctx<'gc>, condition: Value<'gc>) -> Result<'gc> {
    let condition = condition.downcast::<Condition>().expect("`catch` is given an error object");
    let trace: Vec<_> =
        condition.trace.borrow().iter().flatten().map(|entry| cx.text(&*describe(entry))).collect();
    let (table, message) = (Table::new(cx), cx.owned_string(condition_text(cx, &condition))?);
    table.insert(cx, cx.symbol("tag"), condition.tag.into());
    table.insert(cx, cx.symbol("message"), message);
    table.insert(cx, cx.symbol("trace"), cx.list(&trace));
    if let Some(object) = condition.raised_object() {
        table.insert(cx, cx.symbol("value"), object);
    }
    let caught = cx.global::<Caught>();
    caught.table.set(cx, table.into());
    caught.message.set(cx, message);
    caught.condition.set(cx, Some(condition));
    Ok(table.into())
}

/// What was raised, if `table` is the latest that `catch` made and still says the same.
pub fn recaught<'gc>(cx: Ctx<'gc>, table: AnyTable<'gc>) -> Option<Value<'gc>> {
    let caught =
        cx.existing_global::<Caught>().filter(|caught| caught.table.get() == table.value())?;
    let condition = caught.condition.get()?;
    let says = |key, value| table.get(cx.symbol(key)) == Some(value);
    (says("tag", condition.tag.into()) && says("message", caught.message.get()))
        .then(|| condition.raised_object().unwrap_or(condition.into()))
}
