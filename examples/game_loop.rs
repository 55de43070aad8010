//! A hundred scripts that each get a slice of every frame. One that hangs delays no other.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use bombardo::{Interpreter, Object, Progress, Reply, Step, Value};

const FRAME: Duration = Duration::from_millis(16);
const FUEL_PER_FRAME: u64 = 2000;

struct Walker {
    position: i64,
}

const SCRIPT: &str = r#"
(define patrol (lambda [$walker $steps]
    (while [> $steps 0]
        (walk $walker 1)
        (set! $steps (- $steps 1))
        (nextFrame))
    (sleep 100)
    (walk $walker 1000)
))
"#;

fn main() -> bombardo::Result<()> {
    let mut game = Interpreter::builder().incremental_collection(true).manual_timers(true).build();
    game.register_method("walk", |walker: &mut Walker, distance: i64| walker.position += distance);
    let sleepers = Rc::<RefCell<Vec<Reply<()>>>>::default();
    let until_next_frame = sleepers.clone();
    game.register("nextFrame", move || {
        let (step, reply) = Step::suspend();
        until_next_frame.borrow_mut().push(reply);
        step
    });
    game.eval::<()>(SCRIPT)?;

    let patrol: Value = game.get("patrol")?;
    let walkers: Vec<_> = (0..100).map(|_| Object::new(Walker { position: 0 })).collect();
    let mut tasks: Vec<_> = walkers.iter().map(|it| game.start_call(&patrol, (it, 30))).collect();
    tasks.push(game.start("(while true)"));

    for _frame in 0..60 {
        game.advance_clock(FRAME);
        game.fire_due_timers()?;
        sleepers.take().into_iter().for_each(|reply| reply.send(()));
        tasks.retain_mut(|task| match game.step::<()>(task, FUEL_PER_FRAME) {
            Ok(progress) => progress != Progress::Done(()),
            Err(error) => {
                eprintln!("a script failed: {error}");
                false
            }
        });
    }

    let arrived = walkers.iter().filter(|walker| walker.borrow().position == 1030).count();
    println!("{arrived} walkers arrived, and {} script is still running", tasks.len());
    assert_eq!((arrived, tasks.len()), (100, 1));
    Ok(())
}
