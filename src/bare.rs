//! A minimal driver, until the command line has its own.

use std::path::Path;

use crate::eval::{Collection, Engine, condition_text, wait_for_timers};
use crate::gc::{Halt, Language};
use crate::runtime::{Capability, Settings};
use crate::{io, lang};

pub fn main() -> i32 {
    let mut engine = Engine::default();
    let (mut arguments, mut mode, mut sandbox, mut echo) =
        (std::env::args().skip(1), Collection::default(), false, false);
    let file = loop {
        match arguments.next().expect("a file").as_str() {
            "--gc-stress" => mode.stress = true,
            "--gc-incremental" => mode.incremental = true,
            "--sandbox" => sandbox = true,
            "--echo" => echo = true,
            "--max-memory" => {
                let megabytes: usize =
                    arguments.next().unwrap().trim_end_matches('M').parse().unwrap();
                engine.enter(|cx| cx.heap().memory_limit.set(megabytes << 20));
            }
            "--timeout" => {
                let limit =
                    std::time::Duration::from_secs_f64(arguments.next().unwrap().parse().unwrap());
                engine.enter(|cx| cx.heap().deadline.set(Some(std::time::Instant::now() + limit)));
            }
            file => break file.to_owned(),
        }
    };
    engine.set_collection(mode);
    let mut task = engine.start(|cx| {
        let settings = cx.service::<Settings>();
        settings.command_line.replace(std::iter::once(file.clone()).chain(arguments).collect());
        use Capability::*;
        settings.capabilities.replace(if sandbox {
            vec![Exit]
        } else {
            vec![Files, Environment, Threads, Exit]
        });
        let source = io::source(cx, &mut io::Input::open_for_host(cx, Path::new(&file))?)?;
        match lang::language_of(Path::new(&file)) {
            Some(Language::Scheme) => {
                lang::scheme::run_source(cx, source, lang::scheme::new_environment(cx), echo)
            }
            _ => {
                lang::bombardo::run_source(cx, source, lang::bombardo::new_module(cx, Some(source)))
            }
        }
    });
    let mut status = None;
    for _ in 0..2 {
        engine.run_blocking(task, None);
        status = engine.finish(task, |cx, outcome| {
            let failure = outcome.err()?;
            match failure.halt {
                Some(Halt::Exit(status)) => return Some(status),
                Some(halt) => eprintln!("error: limit: {}", format!("{halt:?}").to_lowercase()),
                None => eprintln!(
                    "error[{}]: {}",
                    failure.condition.tag.name(),
                    condition_text(cx, &failure.condition)
                ),
            }
            let origin = *failure.condition.origin.borrow();
            let spans = failure.condition.trace.borrow().clone().unwrap_or_default();
            for (span, count) in std::iter::once((origin, 1))
                .chain(spans.iter().map(|entry| (entry.span, entry.count)))
            {
                if let Some(source) = span.source {
                    eprintln!(
                        "  at {}:{:?} x{count}",
                        source.name,
                        source.line_and_column(span.start as usize)
                    );
                }
            }
            Some(1)
        });
        if status.is_some() {
            break;
        }
        task = engine.start(|cx| Ok(wait_for_timers(cx)));
    }
    engine.enter(crate::threads::stop_workers);
    engine.enter(|cx| _ = io::flush_streams(cx));
    std::mem::forget(engine);
    status.unwrap_or(0)
}
