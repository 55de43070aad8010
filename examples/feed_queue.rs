//! A host thread feeds jobs to a script through one queue, and takes results from another.

use std::thread;
use std::time::Duration;

use bombardo::{Interpreter, Queue};

const SCRIPT: &str = r#"
(define $job (concurrentQueueWait $jobs))
(while [not (null? $job)]
    (concurrentQueueEnqueue $results (apply * $job))
    (set! $job (concurrentQueueWait $jobs)))
"#;

fn main() -> bombardo::Result<()> {
    let (jobs, results) = (Queue::new(), Queue::new());
    let mut interpreter = Interpreter::new();
    interpreter.define("$jobs", jobs.clone())?;
    interpreter.define("$results", results.clone())?;

    let feeder = thread::spawn(move || -> bombardo::Result<Vec<i64>> {
        let mut products = Vec::new();
        for n in 1..=5 {
            jobs.push((n, n + 1))?;
            products.extend(results.wait::<i64>(Duration::from_secs(60))?);
        }
        jobs.push(())?;
        Ok(products)
    });
    interpreter.eval::<()>(SCRIPT)?;

    let products = feeder.join().expect("the feeder does not panic")?;
    println!("{products:?}");
    assert_eq!(products, [2, 6, 12, 20, 30]);
    Ok(())
}
