//! Checks that time and memory grow in step with the size of a program or its data.

use crate::bench::{Bench, Cost};
use crate::figures::{idle_cost, source};
use crate::peer::Peer;
use crate::{Result, cell, markdown};

/// Ten times the size costs ten times as much if growth is linear, and a hundred if quadratic.
/// Caches and the timing of collections account for the slack.
const MOST_GROWTH: f64 = 25.0;
/// Start-up varies by about this much, so a smaller cost above it is taken to be this.
const NOISE: Cost = Cost { seconds: 0.002, bytes: 2e6 };

/// A name, the smaller size, and a template for each language, which prints its size.
const CHECKS: [(&str, u64, [&str; 2]); 11] = [
    (
        "reading",
        200_000,
        [
            "(print (length (parse \"(«(a{i} {i} 1.5) »)\")))",
            "(display (length (read (open-input-string \"(«(a{i} {i} 1.5) »)\"))))",
        ],
    ),
    (
        "reading-nested",
        300_000,
        [
            "(define Depth (lambda [$x $n] (if [pair? $x] (Depth (car $x) (+ $n 1)) $n)))
             (print (Depth (parse \"«(»a«)»\") 0))",
            "(define (depth x n) (if (pair? x) (depth (car x) (+ n 1)) n))
             (display (depth (read (open-input-string \"«(»a«)»\")) 0))",
        ],
    ),
    (
        "printing",
        300_000,
        [
            "(define Nest (lambda [$n $x] (if [== $n 0] $x (Nest (- $n 1) (list $x 1)))))
             (print (/ (strLength (toString (Nest {n} 1))) 4))",
            "(define (nest n x) (if (= n 0) x (nest (- n 1) (list x 1))))
             (define text (call-with-output-string (lambda (port) (write (nest {n} 1) port))))
             (display (quotient (string-length text) 4))",
        ],
    ),
    (
        "comparing",
        300_000,
        [
            "(define Nest (lambda [$n $x] (if [== $n 0] $x (Nest (- $n 1) (list $x $n)))))
             (if [eq? (Nest {n} 1) (Nest {n} 1)] (print {n}))",
            "(define (nest n x) (if (= n 0) x (nest (- n 1) (list x n))))
             (if (equal? (nest {n} 1) (nest {n} 1)) (display {n}))",
        ],
    ),
    (
        "cond",
        9_000,
        [
            "(define Pick (lambda [$x] (cond «[(== $x {i}) {i}]\n»))) (print (Pick {n}))",
            "(define (pick x) (cond «((= x {i}) {i})\n»)) (display (pick {n}))",
        ],
    ),
    (
        "let",
        9_000,
        [
            "(require \"BaseLang\" importAll) (print (let [«($v{i} {i})\n»] (* $v1 $v{n})))",
            "(display (let* («(v{i} (+ {i}))\n») (* v1 v{n})))",
        ],
    ),
    (
        "body",
        20_000,
        [
            "(define Run (lambda [$x] «(set! $x (+ $x 1))\n»)) (print (Run 0))",
            "(define (run x) «(set! x (+ x 1))\n» x) (display (run 0))",
        ],
    ),
    (
        "definitions",
        20_000,
        [
            "(define $sum 0) «(define F{i} (lambda [] 1)) (set! $sum (+ $sum (F{i})))\n»
             (print $sum)",
            "(define sum 0) «(define (f{i}) 1) (set! sum (+ sum (f{i})))\n» (display sum)",
        ],
    ),
    (
        "recursion",
        2_000_000,
        [
            "(define Down (lambda [$n] (if [== $n 0] 0 (+ 1 (Down (- $n 1))))))
             (print (Down {n}))",
            "(define (down n) (if (= n 0) 0 (+ 1 (down (- n 1))))) (display (down {n}))",
        ],
    ),
    (
        "recursion-with-garbage",
        1_000_000,
        [
            "(define Down (lambda [$n]
                 (if [== $n 0] 0 (+ (car (list 1 $n $n $n)) (Down (- $n 1))))))
             (print (Down {n}))",
            "(define (down n) (if (= n 0) 0 (+ (car (list 1 n n n)) (down (- n 1)))))
             (display (down {n}))",
        ],
    ),
    (
        "capture-at-each-level",
        200_000,
        [
            "(define $kept null)
             (define Keep (lambda [$k] (set! $kept (cons $k $kept)) 1))
             (define Down (lambda [$n] (if [== $n 0] 0 (+ (callCC Keep) (Down (- $n 1))))))
             (print (Down {n}))",
            "(define kept '())
             (define (keep k) (set! kept (cons k kept)) 1)
             (define (down n) (if (= n 0) 0 (+ (call/cc keep) (down (- n 1)))))
             (display (down {n}))",
        ],
    ),
];

pub fn table(bench: &Bench) -> Result<String> {
    let mut rows = Vec::new();
    for (name, size, sources) in CHECKS {
        if !bench.wants(&format!("growth/{name}")) {
            continue;
        }
        eprintln!("growth/{name}");
        let size = bench.size(size);
        for peer in Peer::OURS {
            let program = |n| bench.program(peer, name, source(peer, sources), n, n);
            let costs = bench.race(&[program(size)?, program(10 * size)?]);
            let idle = idle_cost(bench, peer)?;
            let growth = |of: fn(Cost) -> f64| {
                let extra = |cost: Option<Cost>| Some((of(cost?) - of(idle?)).max(of(NOISE)));
                Some(extra(costs[1])? / extra(costs[0])?)
            };
            let (time, memory) = (growth(|cost| cost.seconds), growth(|cost| cost.bytes));
            let is_linear = match time.zip(memory) {
                Some((time, memory)) if time.max(memory) <= MOST_GROWTH => "yes",
                Some(_) => "**no**",
                None => "–",
            };
            let seconds = cell(costs[1].map(|cost| cost.seconds));
            let cells = [
                name,
                peer.title(),
                &(10 * size).to_string(),
                &seconds,
                &cell(time),
                &cell(memory),
                is_linear,
            ];
            rows.push(cells.map(String::from).into());
        }
    }
    let header = [
        "check",
        "language",
        "size",
        "CPU seconds",
        "time ÷ a tenth's",
        "memory ÷ a tenth's",
        "linear",
    ];
    Ok(markdown("Growth", &header, &rows))
}
