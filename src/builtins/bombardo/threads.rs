//! The concurrent queue, and workers.

use super::timers::{Milliseconds, wait_until};
use crate::gc::{Action, Argument, Caller, Ctx, Ref, Rest, Result, State, Step, Value, builtins};
use crate::lang::bombardo::module_folder;
use crate::runtime::{AnyTable, Key};
use crate::threads::{QueueAtom, Worker};

builtins! {
    THREADS in Bombardo;

    /// Makes a first-in, first-out queue that threads can share.
    #[builtin("concurentQueueCreate", "concurrentQueueCreate")]
    fn queue_create(cx) -> Ref<'gc, QueueAtom<'gc>> {
        Ok(cx.alloc(QueueAtom::default()))
    }

    /// Tells whether `atom` is a concurrent queue.
    ///
    ///     (concurentQueue? (concurentQueueCreate)) ; => true
    #[builtin("concurentQueue?", "concurrentQueue?")]
    fn is_queue(_cx, atom: Value<'gc>) -> bool {
        Ok(atom.is::<QueueAtom>())
    }

    /// Adds `atom` to the end of a queue. Once the queue has been given to another thread, it takes
    /// a copy of the atom, and a procedure is an error.
    #[builtin("concurentQueueEnqueue", "concurrentQueueEnqueue")]
    fn enqueue(cx, queue: Ref<'gc, QueueAtom<'gc>>, atom: Value<'gc>) -> () {
        queue.push(cx, atom)
    }

    /// Takes the first item from a queue, or gives `null` if it is empty.
    ///
    ///     (concurentQueueDequeue (concurentQueueCreate)) ; => null
    #[builtin("concurentQueueDequeue", "concurrentQueueDequeue")]
    fn dequeue(cx, queue: Ref<'gc, QueueAtom<'gc>>) -> Option<Value<'gc>> {
        queue.pop(cx)
    }

    /// Gives the number of items in a queue.
    #[builtin("concurentQueueCount", "concurrentQueueCount")]
    fn queue_count(_cx, queue: Ref<'gc, QueueAtom<'gc>>) -> usize {
        Ok(queue.len())
    }

    /// Takes the first item from a queue, waiting for one if need be. It gives `null` if
    /// `milliseconds` pass first. Timers run meanwhile.
    ///
    ///     (concurentQueueWait (concurentQueueCreate) 1) ; => null
    #[builtin("concurentQueueWait", "concurrentQueueWait")]
    fn queue_wait(
        cx,
        queue: Ref<'gc, QueueAtom<'gc>>,
        milliseconds: Option<Milliseconds>,
    ) -> Step<'gc> {
        await_item(cx, queue, milliseconds.map_or(Value::NULL, |wait| wait.deadline(cx)))
    }

    /// Runs `module` in a new interpreter on a thread of its own, with copies of `arguments` as its
    /// `#args`, and gives the thread. The module is looked for as `require` would. The thread stops
    /// when the program that started it ends.
    #[builtin("threadStart")]
    fn thread_start(
        cx,
        caller: Caller<'gc>,
        module: Key<'gc>,
        arguments: Rest<'_, 'gc>,
    ) -> Ref<'gc, Worker> {
        let folder = module_folder(cx, AnyTable::from_value(cx, caller.0)?);
        Worker::start(cx, module.0.name(), folder, &arguments)
    }

    /// Waits for a thread to end, and gives a copy of its `module` value or raises its error.
    /// Timers run meanwhile.
    #[builtin("threadJoin")]
    fn thread_join(cx, thread: Ref<'gc, Worker>) -> Step<'gc> {
        thread.outcome(cx).map_or(Ok(Action::Retry.into()), |outcome| outcome.map(Step::done))
    }
}

fn await_item<'gc>(
    cx: Ctx<'gc>,
    queue: Ref<'gc, QueueAtom<'gc>>,
    deadline: Value<'gc>,
) -> Result<'gc, Step<'gc>> {
    if let Some(item) = queue.pop(cx)? {
        return Ok(Step::done(item));
    }
    let Some(wait) = wait_until(cx, deadline) else { return Ok(Step::done(Value::NULL)) };
    queue.watch(cx);
    Ok(wait.then(look_again, [queue.into(), deadline]))
}

fn look_again<'gc>(
    cx: Ctx<'gc>,
    _: Value<'gc>,
    [queue, deadline, ..]: State<'gc>,
) -> Result<'gc, Step<'gc>> {
    await_item(cx, queue.downcast().expect("the state holds the queue"), deadline)
}
