//! Between lists and forms. Both directions copy all but the operand of a `quote`, which is data
//! and keeps its identity.

use std::hash::Hasher;

use rustc_hash::FxHasher;
use smallvec::SmallVec;

use super::special::Special;
use crate::gc::{Array, Ctx, Field, List, Pair, Result, Span, Value};
use crate::runtime::{Form, FormHead, Positions, descend, reserve_for_pass};

pub fn as_form(value: Value<'_>) -> Option<Form<'_>> {
    value.downcast::<Array<FormHead>>()
}

/// A form that the runtime makes up, placed at `span` as a whole.
pub fn make_form<'gc>(cx: Ctx<'gc>, items: &[Value<'gc>], span: Span<'gc>) -> Form<'gc> {
    dotted_form(cx, items, Value::NULL, span, Box::default())
}

pub fn dotted_form<'gc>(
    cx: Ctx<'gc>,
    items: &[Value<'gc>],
    tail: Value<'gc>,
    span: Span<'gc>,
    ranges: Box<[(u32, u32)]>,
) -> Form<'gc> {
    cx.array(FormHead { span, ranges, tail, datum: Field::default() }, items)
}

pub fn item_span<'gc>(form: Form<'gc>, index: usize) -> Span<'gc> {
    match form.ranges.get(index) {
        Some(&(start, end)) if start < end => Span { start, end, ..form.span },
        _ => form.span,
    }
}

fn is_quote(head: Value<'_>) -> bool {
    head.as_symbol().map_or(head == Special::Quote.value(), |name| name.name() == "quote")
}

/// Knows where the lists that are being made into forms came from.
pub trait Provenance<'gc> {
    fn list_span(&self, first: Value<'gc>) -> Span<'gc>;

    /// Called for each pair that is read.
    fn element_span(&mut self, pair: Pair<'gc>) -> Span<'gc>;

    /// What to take in place of `value`, which is the operand of a `quote` if `is_quoted`.
    fn admit(&mut self, value: Value<'gc>, _is_quoted: bool) -> Result<'gc> {
        Ok(value)
    }
}

impl<'gc> Provenance<'gc> for Option<&Positions<'gc>> {
    fn list_span(&self, first: Value<'gc>) -> Span<'gc> {
        self.map(|positions| positions.list(first)).unwrap_or_default()
    }

    fn element_span(&mut self, pair: Pair<'gc>) -> Span<'gc> {
        self.map(|positions| positions.element(pair)).unwrap_or_default()
    }
}

/// `datum` as code. Lists of unknown origin are placed where the list around them is.
pub fn snapshot<'gc>(
    cx: Ctx<'gc>,
    datum: Value<'gc>,
    span: Span<'gc>,
    origin: &mut impl Provenance<'gc>,
) -> Result<'gc> {
    take(cx, datum, span, origin, 0)
}

fn take<'gc>(
    cx: Ctx<'gc>,
    datum: Value<'gc>,
    around: Span<'gc>,
    origin: &mut impl Provenance<'gc>,
    depth: usize,
) -> Result<'gc> {
    let datum = origin.admit(datum, false)?;
    if !datum.is_pair() {
        return Ok(datum);
    }
    reserve_for_pass(cx, depth, 0)?;
    let span = origin.list_span(datum).or(around);
    let (mut items, mut ranges) = (SmallVec::<[Value; 8]>::new(), Vec::new());
    let mut pairs = List(datum).items(cx);
    while let Some(pair) = pairs.next_pair().map_err(|error| error.at(span))? {
        cx.work(4)?;
        let own = origin.element_span(pair);
        if own.source.is_some() && own.source == span.source && ranges.len() == items.len() {
            ranges.push((own.start, own.end));
        }
        items.push(match *items {
            [head] if is_quote(head) => origin.admit(pair.car(), true)?,
            _ => descend(depth, || take(cx, pair.car(), own.or(span), origin, depth + 1))
                .map_err(|error| error.at(span))?,
        });
    }
    let tail =
        if pairs.rest().ends_list() { Value::NULL } else { origin.admit(pairs.rest(), false)? };
    Ok(dotted_form(cx, &items, tail, span, ranges.into()).into())
}

/// A fresh list for code, such as a macro gets.
pub fn to_data<'gc>(cx: Ctx<'gc>, code: Value<'gc>) -> Result<'gc> {
    let Some(form) = as_form(code) else { return Ok(code) };
    cx.work(form.items().len())?;
    form.values()
        .rev()
        .try_fold(form.tail, |rest, item| Ok(cx.cons(descend(0, || to_data(cx, item))?, rest)))
}

/// The operand of a `quote`. It is a form only if the `quote` went by another name.
pub fn quoted<'gc>(cx: Ctx<'gc>, operand: Value<'gc>) -> Result<'gc> {
    let Some(form) = as_form(operand) else { return Ok(operand) };
    if form.datum.get().is_null() {
        form.datum.set(cx, to_data(cx, operand)?);
    }
    Ok(form.datum.get())
}

/// Visits the pairs of `datum` beside the items of `form`, for as long as `visit` gives true, and
/// gives whether they all did and the two end alike.
fn zip<'gc>(
    mut datum: Value<'gc>,
    form: Form<'gc>,
    mut visit: impl FnMut(Pair<'gc>, usize, Value<'gc>) -> bool,
) -> bool {
    let all = form.values().enumerate().all(|(index, item)| {
        datum
            .as_pair()
            .inspect(|pair| datum = pair.cdr())
            .is_some_and(|pair| visit(pair, index, item))
    });
    all && (datum == form.tail || datum.ends_list() && form.tail.is_null())
}

/// Whether a snapshot of `datum` would be the same as `code`.
pub fn matches<'gc>(datum: Value<'gc>, code: Value<'gc>) -> bool {
    let Some(form) = as_form(code) else { return datum == code };
    // A form that has served as quoted data stands for one particular list.
    form.datum.get().is_null()
        && descend(0, || Ok(zip(datum, form, |pair, _, item| matches(pair.car(), item))))
            .unwrap_or(false)
}

/// Notes the places of `datum`, which was made by [`to_data`] and may have been changed since.
pub fn trace_back<'gc>(datum: Value<'gc>, code: Value<'gc>, positions: &mut Positions<'gc>) {
    let (Some(first), Some(form)) = (datum.as_pair(), as_form(code)) else { return };
    positions.record_list(first, form.span);
    zip(datum, form, |pair, index, item| {
        positions.record_element(pair, item_span(form, index));
        let inner = || {
            trace_back(pair.car(), item, positions);
            Ok(())
        };
        descend(0, inner).is_ok()
    });
}

/// Mixes in the first few atoms of `datum`, which is enough to tell most code apart.
pub fn hash_start(datum: Value<'_>, hasher: &mut FxHasher, budget: &mut u32) {
    let mut rest = datum;
    while let Some(pair) = rest.as_pair().filter(|_| *budget > 0) {
        *budget -= 1;
        match pair.car() {
            inner if inner.is_pair() => hash_start(inner, hasher, budget),
            atom => hasher.write_u64(atom.bits()),
        }
        rest = pair.cdr();
    }
}
