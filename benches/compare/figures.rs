//! The figures that the interpreter has targets for.

use std::fs;

use crate::bench::{Bench, Cost};
use crate::peer::Peer;
use crate::workloads::{Results, TIME};
use crate::{Result, cell, markdown};

/// What was measured, its value, and the most that it should be.
struct Figure(String, Option<f64>, f64);

type Measurement = fn(&Bench) -> Result<Vec<Figure>>;

pub fn table(bench: &Bench, workloads: &Results) -> Result<String> {
    let measurements: [(&str, Measurement); 7] = [
        ("figure/macros", macros),
        ("figure/deep", deep),
        ("figure/deepest", deepest),
        ("figure/continuations", continuations),
        ("figure/start", start_up),
        ("figure/reader", reader),
        ("figure/memory", memory),
    ];
    let mut figures = summary(workloads);
    for (name, measure) in measurements.into_iter().filter(|(name, _)| bench.wants(name)) {
        eprintln!("{name}");
        figures.extend(measure(bench)?);
    }
    let row = |Figure(what, value, most): Figure| {
        let is_met = value.map_or("–", |value| if value <= most { "yes" } else { "**no**" });
        vec![what, cell(value), cell(Some(most)), is_met.into()]
    };
    let rows: Vec<_> = figures.into_iter().map(row).collect();
    Ok(markdown("Targets", &["figure", "measured", "at most", "met"], &rows))
}

/// The source for Bombardo, or the one for any Scheme.
pub fn source(peer: Peer, [bombardo, scheme]: [&str; 2]) -> &str {
    if peer == Peer::Bombardo { bombardo } else { scheme }
}

fn time_ratio(cost: Option<Cost>, base: Option<Cost>) -> Option<f64> {
    Some(cost?.seconds / base?.seconds)
}

/// One of our languages, its cost, and its time as a ratio to a rival's.
type Outcome = (Peer, Option<Cost>, Option<f64>);

/// Races both of our languages against `rival`, which runs the Scheme source.
fn against(
    bench: &Bench,
    rival: Peer,
    rounds: u32,
    (name, sources, n, answer): (&str, [&str; 2], u64, u64),
) -> Result<[Outcome; 2]> {
    let program = |peer| bench.program(peer, name, source(peer, sources), n, answer);
    let programs = [program(Peer::Bombardo)?, program(Peer::Scheme)?, program(rival)?];
    let costs = bench.race_for(rounds, &programs);
    Ok([0, 1].map(|i| (Peer::OURS[i], costs[i], time_ratio(costs[i], costs[2]))))
}

fn summary(workloads: &Results) -> Vec<Figure> {
    let mut figures = Vec::new();
    for ours in Peer::OURS {
        let rival = ours.rivals()[0];
        let Some(mean) = workloads.geometric_mean(ours, rival, TIME) else { continue };
        let worst = workloads.ratios(ours, rival, TIME).into_iter().reduce(f64::max);
        let pair = format!("{} ÷ {}", ours.title(), rival.title());
        figures.push(Figure(format!("{pair}, geometric mean"), Some(mean), 0.8));
        figures.push(Figure(format!("{pair}, worst workload"), worst, 1.2));
    }
    figures
}

fn macros(bench: &Bench) -> Result<Vec<Figure>> {
    const FRAME: &str = "(require \"BaseLang\" importAll)
        (defMacro [Add! $place $n] (list `set! $place (list `+ $place $n)))
        (defFunct [Run] (define $sum 0) (define $i 0) LOOP $sum)
        (print (Run))";
    const ADD: &str = "(set! $sum (+ $sum 1))";
    let looped = |body: &str| format!("(while [< $i {{n}}] {body} (set! $i (+ $i 1)))");
    let cases = [
        ("`inc!`", looped("(inc! $sum)"), looped(ADD)),
        (
            "`let`",
            looped("(let [($step 1)] (set! $sum (+ $sum $step)))"),
            looped("((lambda [] (define $step 1) (set! $sum (+ $sum $step))))"),
        ),
        (
            "`when`",
            looped(&format!("(when [>= $i 0] {ADD})")),
            looped(&format!("(if [>= $i 0] (block {ADD}))")),
        ),
        ("`for`", format!("(for $k from 1 to {{n}} {ADD})"), looped(ADD)),
        ("A user's template macro", looped("(Add! $sum 1)"), looped(ADD)),
    ];
    let n = bench.size(50_000_000);
    let program =
        |name, body| bench.program(Peer::Bombardo, name, &FRAME.replace("LOOP", body), n, n);
    let mut figures = Vec::new();
    for (name, with_macro, written_out) in &cases {
        let programs = [program("macro", with_macro)?, program("plain", written_out)?];
        let costs = bench.race_for(3 * bench.options.rounds, &programs);
        let what = format!("{name} in a loop ÷ the loop written out");
        figures.push(Figure(what, time_ratio(costs[0], costs[1]), 1.2));
    }
    Ok(figures)
}

/// A sum, which keeps a variable alive in every frame.
const RECURSION: [&str; 2] = [
    "(define Sum (lambda [$n] (if [== $n 0] 0 (+ $n (Sum (- $n 1)))))) (print (Sum {n}))",
    "(define (sum n) (if (= n 0) 0 (+ n (sum (- n 1))))) (display (sum {n}))",
];

/// The cost of starting one of our languages and doing next to nothing.
pub fn idle_cost(bench: &Bench, peer: Peer) -> Result<Option<Cost>> {
    Ok(bench.race(&[bench.program(peer, "idle", source(peer, RECURSION), 0, 0)?])[0])
}

fn deep(bench: &Bench) -> Result<Vec<Figure>> {
    let n = bench.size(10_000_000);
    let program = ("deep", RECURSION, n, n * (n + 1) / 2);
    let mut figures = Vec::new();
    for (peer, cost, ratio) in against(bench, Peer::GuileJit, bench.options.rounds, program)? {
        let what = format!("{}: {n} nested calls", peer.title());
        let growth = cost.zip(idle_cost(bench, peer)?).map(|(cost, idle)| cost.bytes - idle.bytes);
        figures.push(Figure(format!("{what} ÷ Guile with JIT"), ratio, 1.0));
        figures.push(Figure(format!("{what}, bytes a frame"), growth.map(|b| b / n as f64), 32.0));
    }
    Ok(figures)
}

fn deepest(bench: &Bench) -> Result<Vec<Figure>> {
    let n = bench.size(100_000_000);
    let figure = |peer: Peer| {
        let program =
            bench.program(peer, "deepest", source(peer, RECURSION), n, n * (n + 1) / 2)?;
        let peak = bench.race_for(1, &[program])[0].map(|cost| cost.bytes / f64::from(1 << 30));
        Ok(Figure(format!("{}: {n} nested calls, peak GiB", peer.title()), peak, 4.0))
    };
    Peer::OURS.into_iter().map(figure).collect()
}

fn continuations(bench: &Bench) -> Result<Vec<Figure>> {
    const SOURCES: [&str; 2] = [
        "(define Spin (lambda [$n] (if [== $n 0] 0 (Spin (callCC (lambda [$k] ($k (- $n 1))))))))
         (define Down (lambda [$d] (if [== $d 0] (Spin TURNS) (+ 1 (Down (- $d 1))))))
         (print (Down {n}))",
        "(define (spin n) (if (= n 0) 0 (spin (call/cc (lambda (k) (k (- n 1)))))))
         (define (down d) (if (= d 0) (spin TURNS) (+ 1 (down (- d 1)))))
         (display (down {n}))",
    ];
    let (depth, turns) = (bench.size(1_000_000), bench.size(5_000_000));
    let figure = |peer: Peer| {
        let program = |depth, turns: u64| {
            let source = source(peer, SOURCES).replace("TURNS", &turns.to_string());
            bench.program(peer, &format!("capture-{turns}"), &source, depth, depth)
        };
        // One turn is enough to make the frames below take the path that they do after many.
        let programs =
            [program(depth, turns)?, program(depth, 1)?, program(10, turns)?, program(10, 1)?];
        let costs = bench.race(&programs);
        let spent = |i: usize| Some(costs[i]?.seconds - costs[i + 1]?.seconds);
        let what = format!("{}: capture and resume at depth {depth} ÷ at depth 10", peer.title());
        Ok(Figure(what, spent(0).zip(spent(2)).map(|(deep, shallow)| deep / shallow), 2.0))
    };
    Peer::OURS.into_iter().map(figure).collect()
}

fn start_up(bench: &Bench) -> Result<Vec<Figure>> {
    let program = ("start", ["(print (+ 1 2))", "(display (+ 1 2))"], 0, 3);
    let results = against(bench, Peer::GuileJit, 20 * bench.options.rounds, program)?;
    let figure = |((peer, _, ratio), most): (Outcome, _)| {
        Figure(format!("{}: start-up ÷ Guile's", peer.title()), ratio, most)
    };
    Ok(results.into_iter().zip([0.25, 0.5]).map(figure).collect())
}

/// Counts the atoms in `data.txt`.
const READING: [&str; 2] = [
    "(print (length (load \"data.txt\")))",
    "(define (count-data port) (do ((n 0 (+ n 1))) ((eof-object? (read port)) n)))
     (display (call-with-input-file \"data.txt\" count-data))",
];

fn reader(bench: &Bench) -> Result<Vec<Figure>> {
    const DATA: &str = "«(order {i} (customer \"Name {i}\") (items (bolt 12 0.25) (nut {i} 3.5)) \
                        (paid . #t))\n»";
    let n = bench.size(540_000);
    let megabytes = fs::metadata(bench.generate("data.txt", DATA, n)?)?.len() as f64 / 1e6;
    let results = against(bench, Peer::GuileJit, bench.options.rounds, ("read", READING, n, n))?;
    let figure = |(peer, _, ratio): Outcome| {
        Figure(
            format!("{}: reading {megabytes:.1} MB ÷ Guile's `read`", peer.title()),
            ratio,
            1.0 / 3.0,
        )
    };
    Ok(results.map(figure).into())
}

fn memory(bench: &Bench) -> Result<Vec<Figure>> {
    const PAIR_BYTES: u64 = 32;
    const SOURCES: [&str; 2] = [
        "(define Fill (lambda [$n $rest] (if [== $n 0] $rest (Fill (- $n 1) (cons $n $rest)))))
         (define $live (Fill {n} null))
         (define Churn (lambda [$n] (Fill 1000 null) (if [> $n 0] (Churn (- $n 100)))))
         (Churn {n})
         (print (length $live))",
        "(define (fill n rest) (if (= n 0) rest (fill (- n 1) (cons n rest))))
         (define live (fill {n} '()))
         (define (churn n) (fill 1000 '()) (if (> n 0) (churn (- n 100))))
         (churn {n})
         (display (length live))",
    ];
    let n = bench.size(8_000_000);
    let figure = |peer: Peer| {
        let cost = bench.race(&[bench.program(peer, "memory", source(peer, SOURCES), n, n)?])[0];
        let what = format!("{}: peak memory ÷ {n} live pairs, amid garbage", peer.title());
        Ok(Figure(what, cost.map(|cost| cost.bytes / (n * PAIR_BYTES) as f64), 2.5))
    };
    Peer::OURS.into_iter().map(figure).collect()
}
