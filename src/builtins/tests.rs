//! Calls every built-in with generated arguments of every type. Each call must give a value, an error
//! object or a limit: a panic fails the test, and a loop that ignores the deadline would never end.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::{Duration, Instant};

use fastrand::Rng;
use gc_arena::Collect;

use crate::eval::{Engine, Status};
use crate::gc::{Builtin, Ctx, Field, Language, List, Result, Source, Step, Value, kind};
use crate::io::Console;
use crate::lang::{bombardo, scheme};
use crate::number::{self, IntType, Scalar};
use crate::printer;
use crate::runtime::{Capability, Settings, Table, Timers};

const CALLS: usize = 100;

/// Each gives a list of the objects that only a program can make. They run in a scratch folder.
const BOMBARDO_OBJECTS: &str = r#"
    (fsWriteText "FOLDER/seed" "(one)\ntwo")
    (list car + eval if (lambda [a b] a) (lambda [] true) (macros all all) (getContext)
        (fsOpen "FOLDER/seed") (fsOpen "FOLDER/out" `Write `Create) (concurentQueueCreate)
        (timeoutSet 1e9 list) (threadStart "Array"))"#;
const SCHEME_OBJECTS: &str = r#"
    (import (scheme base) (scheme lazy) (scheme repl) (srfi 27) (srfi 69))
    (define-record-type point (make-point x) point? (x point-x))
    (list cons equal? values (lambda all #f) (make-point 1) point-x (delay 1) (make-parameter 1)
          (open-input-string "(a) b") (open-output-string) (open-input-bytevector #u8(1 2))
          (open-output-bytevector) (guard (e (#t e)) (error "oops" 1)) (eof-object) (if #f #f)
          (bytevector) (bytevector 97 0 255) (alist->hash-table '((1 . 2))) (make-random-source)
          (interaction-environment))"#;

#[derive(Default, Collect)]
#[collect(no_drop)]
struct Kept<'gc> {
    objects: Field<Value<'gc>>,
    arguments: Field<Value<'gc>>,
}
kind!(Kept<'gc>, "what the test keeps");

const INTEGERS: [i64; 14] =
    [0, 1, 2, 3, -1, 10, 64, 255, 0xD800, 1 << 31, 1 << 40, (1 << 62) - 1, i64::MAX, i64::MIN];
const DOUBLES: [f64; 10] =
    [0.0, -0.0, 0.1, 2.0, -1.5, 1e19, 5e-324, f64::MAX, f64::NEG_INFINITY, f64::NAN];
const TOWER: [&str; 7] = [
    "18446744073709551615",
    "-18446744073709551617",
    "#e1e400",
    "-1/3",
    "+i",
    "1.5-2i",
    "+nan.0+i",
];
const TEXTS: [&str; 22] = [
    "", "a", "b", "a.b", "a b", "12", "1,5", ".", "(1", "(a . b)", "ж😀ß", "\0", "\u{4}a", "\r\n",
    "\\", "\"", "~a~", "#!x", "\u{FEFF}", "null", "Write", "Create",
];

fn pick<T: Copy>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())]
}

/// Any atom, with parts nested at most `depth` deep.
pub fn arbitrary<'gc>(cx: Ctx<'gc>, random: &mut Rng, depth: usize) -> Value<'gc> {
    Generator { cx, random, folder: None }.atom(depth)
}

struct Generator<'a, 'gc> {
    cx: Ctx<'gc>,
    random: &'a mut Rng,
    /// If set, every string is a path in it.
    folder: Option<&'a Path>,
}

impl<'gc> Generator<'_, 'gc> {
    fn atom(&mut self, depth: usize) -> Value<'gc> {
        let kind = self.random.usize(..if depth == 0 { 12 } else { 23 });
        self.of_kind(kind, depth)
    }

    fn of_kind(&mut self, kind: usize, depth: usize) -> Value<'gc> {
        let (cx, random) = (self.cx, &mut *self.random);
        match kind {
            0 | 1 => Value::small(random.i32(0..4)),
            2 => Value::int(cx, pick(random, &INTEGERS)),
            3 => Value::double(cx, pick(random, &DOUBLES)),
            4 => {
                let kind =
                    pick(random, &[IntType::Byte, IntType::Int, IntType::UInt, IntType::ULong]);
                let integer = Scalar::long(pick(random, &INTEGERS)).cast(cx, kind).unwrap();
                let float = Scalar::Float(pick(random, &DOUBLES) as f32);
                pick(random, &[integer, float]).value(cx)
            }
            5 => number::parse_scheme(cx, pick(random, &TOWER), 10).unwrap().unwrap(),
            6 => Value::char(pick(random, &['a', '\0', 'ж', char::MAX])),
            7 | 8 => match (self.folder, pick(random, &TEXTS)) {
                (Some(folder), name) => cx.text(folder.join(name).to_str().unwrap()),
                (None, text) => cx.text(text),
            },
            9 => cx.symbol(pick(random, &TEXTS)).into(),
            10 => pick(random, &[Value::NULL, Value::EMPTY, Value::TRUE, Value::FALSE]),
            11 | 20.. => self.object(),
            12..=15 => cx.list(&self.parts(depth)),
            16 => cx.list_onto(&self.parts(depth), self.atom(0)),
            17 => {
                let last = cx.pair(self.atom(0), Value::NULL);
                let ring = cx.list_onto(&self.parts(depth), last.value());
                if self.random.bool() {
                    last.set_cdr(cx, ring)
                } else {
                    last.set_car(cx, ring)
                }
                ring
            }
            18 => cx.vector(&self.parts(depth)).unwrap().into(),
            19 => {
                let table = Table::new(cx);
                table.insert(cx, cx.symbol("a"), self.atom(depth - 1));
                table.insert(cx, cx.symbol("b"), table.into());
                table.into()
            }
        }
    }

    fn parts(&mut self, depth: usize) -> Vec<Value<'gc>> {
        (0..self.random.usize(..4)).map(|_| self.atom(depth - 1)).collect()
    }

    fn object(&mut self) -> Value<'gc> {
        let objects = List(self.cx.global::<Kept>().objects.get()).to_vec(self.cx).unwrap();
        self.random.choice(objects).unwrap_or(Value::EOF)
    }
}

struct Caller<'a> {
    engine: Engine,
    random: Rng,
    folder: &'a Path,
}

impl<'a> Caller<'a> {
    fn new(folder: &'a Path) -> Self {
        let mut caller = Caller { engine: Engine::default(), random: Rng::with_seed(7), folder };
        caller.engine.enter(|cx| {
            let console = cx.service::<Console>();
            console.set_output(Box::new(std::io::sink()), false);
            console.set_error(Box::new(std::io::sink()));
            console.set_input(Box::new(std::io::empty()));
            cx.heap().memory_limit.set(16 << 20);
        });
        caller
    }

    fn grant(&mut self, capabilities: &[Capability]) {
        self.engine.enter(|cx| cx.service::<Settings>().capabilities.replace(capabilities.into()));
    }

    /// Earlier calls may have closed or emptied the last ones.
    fn make_objects(&mut self) {
        self.grant(&[Capability::Files, Capability::Threads]);
        std::fs::create_dir_all(self.folder).unwrap();
        self.engine.enter(|cx| {
            cx.heap().deadline.set(None);
            cx.global::<Kept>().objects.set(cx, Value::NULL);
            Timers::cancel_all(cx);
        });
        for program in [BOMBARDO_OBJECTS, SCHEME_OBJECTS] {
            let text = program.replace("FOLDER", self.folder.to_str().unwrap());
            let task = self.engine.start(|cx| {
                let source = cx.alloc(Source::new("", &text));
                if program == SCHEME_OBJECTS {
                    return scheme::run_source(cx, source, scheme::new_environment(cx), false);
                }
                bombardo::run_source(cx, source, bombardo::new_module(cx, None))
            });
            self.engine.run_blocking(task, None);
            self.engine.finish(task, |cx, outcome| {
                let made = outcome.map_err(|failure| failure.condition.message.clone()).unwrap();
                let objects = &cx.global::<Kept>().get().objects;
                objects.set(cx, cx.list_onto(&List(made).to_vec(cx).unwrap(), objects.get()));
            });
        }
    }

    /// Gives whether the sandbox refused any call. With `uses_files`, every string is a path in the
    /// scratch folder.
    fn exercise(&mut self, builtin: &'static Builtin, uses_files: bool) -> bool {
        self.grant(if uses_files { &[Capability::Files, Capability::Environment] } else { &[] });
        let (mut blamed, mut was_refused) = (None, false);
        for _ in 0..CALLS {
            let call = self.choose_arguments(builtin, blamed, uses_files);
            let message = catch_unwind(AssertUnwindSafe(|| self.call(builtin)))
                .unwrap_or_else(|_| panic!("{call} panicked"));
            was_refused |= message.contains("sandbox");
            let position = message.split_once(" as argument ").and_then(|(_, rest)| rest.get(..1));
            blamed =
                position.and_then(|digit| digit.parse().ok()).filter(|_| self.random.u8(..) > 8);
        }
        was_refused
    }

    /// Changes only the `blamed` argument, counted from one, if there is one: that gets calls past
    /// the type checks. Gives the call as text.
    fn choose_arguments(
        &mut self,
        builtin: &Builtin,
        blamed: Option<usize>,
        paths: bool,
    ) -> String {
        let (random, folder) = (&mut self.random, paths.then_some(self.folder));
        self.engine.enter(|cx| {
            cx.heap().deadline.set(None);
            let kept = &cx.global::<Kept>().get().arguments;
            let mut arguments = List(kept.get()).to_vec(cx).unwrap();
            let (fewest, _) = Builtin::arity(builtin.params, builtin.language);
            let count = random.usize(fewest..=builtin.params.len() + 1);
            let mut generator = Generator { cx, random, folder };
            match blamed.and_then(|position| arguments.get_mut(position - 1)) {
                Some(argument) => *argument = generator.atom(2),
                None => arguments = (0..count).map(|_| generator.atom(2)).collect(),
            }
            kept.set(cx, cx.list(&arguments));
            let shown = printer::brief(cx, kept.get(), Language::Scheme, 300);
            format!("{} on {shown}", builtin.name())
        })
    }

    /// Gives the message of the error, if the call ends in one.
    fn call(&mut self, builtin: &'static Builtin) -> String {
        let task = self.engine.start(|cx| -> Result<Step> {
            cx.heap().deadline.set(Some(Instant::now() + Duration::from_millis(20)));
            let arguments = List(cx.global::<Kept>().arguments.get()).to_vec(cx)?;
            Ok(Step::call(builtin.value(), &arguments))
        });
        if self.engine.run(task, &mut 2000) != Status::Over {
            self.engine.discard(task);
            return String::new();
        }
        self.engine.finish(task, |_, outcome| {
            outcome.err().map_or_else(String::new, |failure| failure.condition.message.clone())
        })
    }
}

fn exercise_all(groups: &[(&str, &[&'static Builtin])]) {
    let folder = tempfile::tempdir().unwrap();
    let mut users_of_files = 0;
    for (_, builtins) in groups {
        let mut caller = Caller::new(folder.path());
        for (index, builtin) in builtins.iter().enumerate() {
            if index % 4 == 0 {
                caller.make_objects();
            }
            if caller.exercise(builtin, false) {
                caller.exercise(builtin, true);
                users_of_files += 1;
            }
        }
    }
    assert!(users_of_files > 5, "the arguments got past the type checks too seldom");
}

#[test]
fn no_arguments_break_a_builtin_of_bombardo() {
    exercise_all(super::bombardo::GROUPS);
}

#[test]
fn no_arguments_break_a_builtin_of_scheme() {
    exercise_all(super::scheme::GROUPS);
}
