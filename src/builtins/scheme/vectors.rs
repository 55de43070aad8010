//! Vectors.

use super::bounds::Bounds;
use super::lists::list_from;
use crate::gc::{Array, Field, List, Ref, Rest, Result, Value, Vector, builtins};

pub type VectorRef<'gc> = Ref<'gc, Array<'gc, Vector>>;

builtins! {
    VECTORS in Scheme;

    /// Tells whether `value` is a vector.
    #[builtin("vector?")]
    fn is_vector(_cx, value: Value<'gc>) -> bool {
        Ok(value.is::<Array<Vector>>())
    }

    /// Makes a vector of `count` elements, each `fill`, or 0.
    ///
    ///     (make-vector 3 'x) ; => #(x x x)
    #[builtin("make-vector")]
    fn make_vector(cx, count: usize, fill: Option<Value<'gc>>) -> VectorRef<'gc> {
        let fill = fill.unwrap_or(Value::small(0));
        cx.vector_with(count, |_| fill)
    }

    /// Makes a vector of its arguments.
    ///
    ///     (vector 1 'b "c") ; => #(1 b "c")
    #[builtin("vector")]
    fn vector_of(cx, items: Rest<'_, 'gc>) -> VectorRef<'gc> {
        cx.vector(&items)
    }

    /// Gives the number of elements of `vector`.
    #[builtin("vector-length")]
    fn vector_length(_cx, vector: VectorRef<'gc>) -> usize {
        Ok(vector.items().len())
    }

    /// Gives the element of `vector` at `index`, counting from zero.
    ///
    ///     (vector-ref #(a b c) 1) ; => b
    #[builtin("vector-ref")]
    fn vector_ref(_cx, vector: VectorRef<'gc>, index: usize) -> Value<'gc> {
        Ok(vector.items()[bounds(vector).index(index)?].get())
    }

    /// Replaces the element of `vector` at `index`.
    #[builtin("vector-set!")]
    fn vector_set(cx, vector: VectorRef<'gc>, index: usize, value: Value<'gc>) -> () {
        vector.items()[bounds(vector).index(index)?].set(cx, value);
        Ok(())
    }

    /// Makes a list of the elements of `vector` from `start` up to `end`.
    ///
    ///     (vector->list #(a b c) 1) ; => (b c)
    #[builtin("vector->list")]
    fn vector_to_list(
        cx, vector: VectorRef<'gc>, start: Option<usize>, end: Option<usize>
    ) -> Value<'gc> {
        list_from(cx, part(vector, start, end)?.iter().map(Field::get))
    }

    /// Makes a vector of the elements of `list`.
    ///
    ///     (list->vector '(a b)) ; => #(a b)
    #[builtin("list->vector")]
    fn list_to_vector(cx, list: List<'gc>) -> VectorRef<'gc> {
        let mut rest = list.0;
        cx.vector_with(list.len(cx)?, |_| {
            let pair = rest.as_pair().expect("the list has been measured");
            rest = pair.cdr();
            pair.car()
        })
    }

    /// Makes a vector of the elements of `vector` from `start` up to `end`.
    ///
    ///     (vector-copy #(a b c d) 1 3) ; => #(b c)
    #[builtin("vector-copy")]
    fn vector_copy(
        cx, vector: VectorRef<'gc>, start: Option<usize>, end: Option<usize>
    ) -> VectorRef<'gc> {
        let items = part(vector, start, end)?;
        cx.vector_with(items.len(), |i| items[i].get())
    }

    /// Copies the elements of `from` between `start` and `end` into `to`, beginning at index `at`.
    /// The two parts may overlap.
    ///
    ///     (let ((v (vector 1 2 3 4))) (vector-copy! v 1 v 0 3) v) ; => #(1 1 2 3)
    #[builtin("vector-copy!")]
    fn vector_copy_into(
        cx, to: VectorRef<'gc>, at: usize, from: VectorRef<'gc>,
        start: Option<usize>, end: Option<usize>
    ) -> () {
        let source = part(from, start, end)?;
        let target = &to.items()[bounds(to).target(at, source.len())?];
        cx.work(source.len() / 8)?;
        let moves = target.iter().zip(source);
        if at <= start.unwrap_or(0) {
            moves.for_each(|(field, item)| field.set(cx, item.get()));
        } else {
            moves.rev().for_each(|(field, item)| field.set(cx, item.get()));
        }
        Ok(())
    }

    /// Joins vectors into a new one.
    ///
    ///     (vector-append #(a) #() #(b c)) ; => #(a b c)
    #[builtin("vector-append")]
    fn vector_append(cx, vectors: Rest<'_, 'gc>) -> VectorRef<'gc> {
        let vectors: Vec<VectorRef> = vectors.typed(cx).collect::<Result<_>>()?;
        let len = vectors.iter().map(|vector| vector.items().len()).sum();
        let mut items = vectors.iter().flat_map(|vector| vector.values());
        cx.vector_with(len, |_| items.next().unwrap_or_default())
    }

    /// Stores `fill` in every element of `vector` from `start` up to `end`.
    ///
    ///     (let ((v (vector 1 2 3))) (vector-fill! v 'x 1) v) ; => #(1 x x)
    #[builtin("vector-fill!")]
    fn vector_fill(
        cx, vector: VectorRef<'gc>, fill: Value<'gc>, start: Option<usize>, end: Option<usize>
    ) -> () {
        let fields = part(vector, start, end)?;
        cx.work(fields.len() / 8)?;
        fields.iter().for_each(|field| field.set(cx, fill));
        Ok(())
    }
}

fn bounds(vector: VectorRef<'_>) -> Bounds {
    Bounds::vector(vector.items().len())
}

pub fn part<'gc>(
    vector: VectorRef<'gc>,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<'gc, &'gc [Field<Value<'gc>>]> {
    Ok(&vector.get().items()[bounds(vector).range(start, end)?])
}
