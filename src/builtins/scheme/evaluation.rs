//! `eval`, `load` and environments, and what derived forms call at run time.

use gc_arena::Collect;

use crate::gc::{
    Array, Ctx, Error, Ref, Rest, Result, Step, Str, Tag, Value, array_kind, builtins,
};
use crate::lang::scheme::{self, Environment, View};
use crate::runtime::{RecordProcedure, RecordType, Unit, Values, procedure_name};

/// `Array<Clauses>` is the procedure that a `case-lambda` makes. Its items are closures.
#[derive(Collect)]
#[collect(require_static)]
struct Clauses;
array_kind!(Clauses, "a procedure", call: call_clause, describe: describe_clauses);

fn clauses<'gc>(procedure: Value<'gc>) -> impl Iterator<Item = (Value<'gc>, Ref<'gc, Unit<'gc>>)> {
    let all = procedure.downcast::<Array<Clauses>>().into_iter().flat_map(|it| it.get().values());
    all.filter_map(|clause| Some((clause, Unit::of(clause.as_closure()?))))
}

fn describe_clauses(procedure: Value<'_>) -> String {
    let name = clauses(procedure).next().and_then(|(first, _)| procedure_name(first));
    name.unwrap_or_else(|| "case-lambda".to_owned())
}

fn call_clause<'gc>(
    _: Ctx<'gc>,
    procedure: Value<'gc>,
    arguments: &[Value<'gc>],
) -> Result<'gc, Step<'gc>> {
    let given = arguments.len();
    let fitting =
        clauses(procedure).find(|(_, unit)| fits(given, unit.required as usize, unit.has_rest));
    fitting.map(|(clause, _)| Step::call(clause, arguments)).ok_or_else(|| {
        let plural = if given == 1 { "" } else { "s" };
        Error::new(Tag::Arity, format!("no clause takes {given} argument{plural}"))
            .within(describe_clauses(procedure))
    })
}

fn fits(given: usize, required: usize, has_rest: bool) -> bool {
    given == required || (has_rest && given > required)
}

fn count_values(all: Value<'_>) -> usize {
    all.downcast::<Array<Values>>().map_or(1, |several| several.items().len())
}

fn nth_value(all: Value<'_>, index: usize) -> Value<'_> {
    let several = all.downcast::<Array<Values>>();
    several.and_then(|several| Some(several.items().get(index)?.get())).unwrap_or(all)
}

fn report_environment<'gc>(cx: Ctx<'gc>, version: Option<Value<'gc>>, view: View) -> Result<'gc> {
    match version.filter(|&version| version != Value::small(5)) {
        Some(other) => Err(Error::expected("the version 5", other).tagged(Tag::Range).argument(0)),
        None => Ok(Environment::new(cx, view).into()),
    }
}

builtins! {
    EVALUATION in Scheme;

    /// Evaluates `form` at the top level of `environment`, which is the program's own by default.
    ///
    ///     (eval '(* 6 7) (environment '(scheme base))) ; => 42
    #[builtin("eval")]
    fn eval(cx, form: Value<'gc>, environment: Option<Ref<'gc, Environment<'gc>>>) -> Step<'gc> {
        scheme::eval_datum(cx, form, environment.unwrap_or_else(|| scheme::interaction_environment(cx)))
    }

    /// Gives a new environment that has imported `sets`, and nothing else.
    ///
    ///     (eval '(my-car '(1 2)) (environment '(rename (scheme base) (car my-car)))) ; => 1
    #[builtin("environment")]
    fn import_environment(cx, sets: Rest<'_, 'gc>) -> Step<'gc> {
        scheme::import_environment(cx, &sets)
    }

    /// Gives the top-level environment of the running program or of the REPL.
    #[builtin("interaction-environment")]
    fn interaction_environment(cx) -> Ref<'gc, Environment<'gc>> {
        Ok(scheme::interaction_environment(cx))
    }

    /// Gives a new environment with the syntax and the procedures of R5RS. `version` must be 5.
    ///
    ///     (eval '(exact->inexact 1/2) (scheme-report-environment 5)) ; => 0.5
    #[builtin("scheme-report-environment")]
    fn scheme_report_environment(cx, version: Option<Value<'gc>>) -> Value<'gc> {
        report_environment(cx, version, View::R5rs)
    }

    /// Gives a new environment with just the syntax of R5RS. `version` must be 5.
    ///
    ///     (eval '(if #f 1 2) (null-environment 5)) ; => 2
    #[builtin("null-environment")]
    fn null_environment(cx, version: Option<Value<'gc>>) -> Value<'gc> {
        report_environment(cx, version, View::R5rsSyntax)
    }

    /// Runs the forms of a file in `environment`, which is the program's own by default. The file is
    /// looked for beside the one that is running, and then in the working directory.
    #[builtin("load")]
    fn load(cx, file: Ref<'gc, Str>, environment: Option<Ref<'gc, Environment<'gc>>>) -> Step<'gc> {
        let environment = environment.unwrap_or_else(|| scheme::interaction_environment(cx));
        scheme::load(cx, &file.text().to_str(), environment)
    }

    /// Gives the list of the features that `cond-expand` recognises.
    ///
    ///     (car (features)) ; => r7rs
    #[builtin("features")]
    fn features(cx) -> Value<'gc> {
        Ok(cx.list(&scheme::features().map(|name| cx.symbol(name).into()).collect::<Vec<_>>()))
    }

    /// Raises an error if `condition` is `#f`. The error shows any `details`.
    #[builtin("assert")]
    fn assert(cx, condition: Value<'gc>, details: Rest<'_, 'gc>) -> Step<'gc> {
        if condition != Value::FALSE {
            return Ok(Step::done(Value::UNSPECIFIED));
        }
        let arguments = [&[cx.string("assertion failed")?], &details[..]].concat();
        scheme::call_system(cx, "error", &arguments)
    }

    /// What `case-lambda` expands into.
    #[builtin("%case-lambda")]
    fn case_lambda(cx, procedures: Rest<'_, 'gc>) -> Value<'gc> {
        Ok(cx.array(Clauses, &procedures).into())
    }

    /// Gives `all`, the result of an expression, if it holds the right number of values.
    #[builtin("%check-values")]
    fn check_values(_cx, all: Value<'gc>, required: usize, has_rest: bool) -> Value<'gc> {
        let given = count_values(all);
        if fits(given, required, has_rest) {
            return Ok(all);
        }
        let bound = if has_rest { "at least " } else { "" };
        let plural = if required == 1 { "" } else { "s" };
        let message = format!("expected {bound}{required} value{plural}, but got {given}");
        Err(Error::new(Tag::Arity, message).within("values"))
    }

    /// Gives one of the values in `all`.
    #[builtin("%value")]
    fn value_at(_cx, all: Value<'gc>, index: usize) -> Value<'gc> {
        Ok(nth_value(all, index))
    }

    /// Gives a list of the values in `all` from `start` on.
    #[builtin("%values-from")]
    fn values_from(cx, all: Value<'gc>, start: usize) -> Value<'gc> {
        cx.work(count_values(all))?;
        Ok((start..count_values(all)).rfold(Value::NULL, |rest, i| cx.cons(nth_value(all, i), rest)))
    }

    /// Gives a new record type with the name and the fields of `model`.
    #[builtin("%record-type")]
    fn record_type(cx, model: Ref<'gc, RecordType<'gc>>) -> Value<'gc> {
        Ok(cx.alloc(RecordType { name: model.name, fields: model.fields.clone() }).into())
    }

    /// Gives a procedure that does for records of `new_type` what `model` does for its own.
    #[builtin("%record-procedure")]
    fn record_procedure(
        cx,
        model: Ref<'gc, RecordProcedure<'gc>>,
        new_type: Ref<'gc, RecordType<'gc>>,
    ) -> Value<'gc> {
        let (name, operation) = (model.name, model.operation.clone());
        Ok(cx.alloc(RecordProcedure { name, record_type: new_type, operation }).into())
    }
}
