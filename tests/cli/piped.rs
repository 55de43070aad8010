//! The REPL on piped input, and its commands.

use crate::support::{Folder, Run, run};

fn bombardo(input: &str) -> Run {
    run(&[], input)
}

fn scheme(input: &str) -> Run {
    run(&["--lang", "scheme"], input)
}

#[test]
fn results_are_echoed_in_written_form() {
    bombardo("(print \"Hacked!\")\n\"a\" (+ 1\n2)\n(* _ _)").prints("Hacked!\nnull\n\"a\"\n3\n9\n");
    scheme("(define x 1)\n(display x)\n(values 2 3)\n'#0=(a . #0#)")
        .prints("1\n2\n3\n#0=(a . #0#)\n");
}

#[test]
fn the_last_result_does_not_disturb_patterns() {
    scheme("1 (define-syntax m (syntax-rules () ((_ _ _ x) x))) (m 1 2 3)").prints("1\n3\n");
}

#[test]
fn a_huge_result_is_cut_short() {
    let run = scheme("(iota 1000000)");
    assert!(run.out.len() < 5000 && run.out.contains("…\n; cut short"), "{run:?}");
}

#[test]
fn the_next_form_runs_after_an_error() {
    bombardo("1\n\n(car 2) 3\n) 4\n").fails(1, "1\n3\n4\n", &["<stdin>:3:1", "<stdin>:4:1"]);
}

#[test]
fn an_unfinished_last_form_is_an_error() {
    bombardo("1 (f\n2").fails(1, "1\n", &["<stdin>:1:3"]);
}

#[test]
fn the_program_reads_the_lines_that_follow() {
    scheme("(read-line)\nnot (code\n5\n").prints("\"not (code\"\n5\n");
}

#[test]
fn positions_count_every_line_of_the_input() {
    let run = scheme("(read-line)\nskipped\n(a\n]\n");
    run.fails(1, "\"skipped\"\n", &["<stdin>:4:1", "`(` on line 3"]);
}

#[test]
fn definitions_outlive_a_limit() {
    let input = "(define (f) (+ 1 (f)))\n(f)\n(vector-length (make-vector 1000000))\nf";
    let run = run(&["--lang", "scheme", "--max-memory", "20M"], input);
    run.fails(1, "1000000\n#<procedure f>\n", &["memory limit"]);
}

#[test]
fn a_session_can_stay_in_a_scripts_scope() {
    let folder = Folder::with(&[("a.brd", "(define e 5)"), ("b.scm", "(define x 6) (car x)")]);
    folder.run(&["-i", "a.brd"], "e").prints("5\n");
    folder.run(&["-i", "b.scm"], "x").fails(1, "6\n", &["b.scm:1:14"]);
}

#[test]
fn files_load_into_the_session() {
    let folder = Folder::with(&[("a b.brd", "(define x 5)"), ("c.scm", "(define y 'why)")]);
    folder.run(&[], ":load a b.brd\nx\n:load c.scm\ny").prints("5\nwhy\n");
    assert!(folder.run(&[], "(l \"a b.brd\")\n(+ x 1)").out.ends_with("\n6\n"));
}

#[test]
fn a_loaded_file_finds_its_own_modules() {
    let files = [("in/a.brd", "(require \"M\") (car 1)"), ("in/M.brd", "(print 1)")];
    Folder::with(&files).run(&[], ":load in/a.brd\n#dir").fails(1, "1\n\".\"\n", &["car"]);
}

#[test]
fn each_language_keeps_its_definitions() {
    scheme("(define x 1)\n:lang bombardo\n(block (define x 2) x)\n:lang scheme\n:env")
        .prints("2\nx  1\n");
}

#[test]
fn the_original_procedures_work() {
    let run = bombardo("(about)\n(define mine 1)\n(halp)\n(e)\n(print \"late\")");
    assert!(run.out.starts_with("Bombardo ") && !run.out.contains("late"), "{run:?}");
    assert!(run.out.contains("mine  1") && run.out.contains(" car "), "{run:?}");
}

#[test]
fn help_shows_docs_and_searches() {
    let help = |input| scheme(input).out;
    assert!(help(":help").contains(":draw EXPR"));
    assert!(help(":help vector-ref").starts_with("(vector-ref vector "));
    assert!(help(":help ctor-fil").starts_with("(vector-fill! "));
    assert!(help("(define (car a . b) a)\n:help car").starts_with("(car a b…)"));
    assert!(help(":help fold").contains("(import (srfi 1))"));
    assert!(bombardo(":help inc!").out.contains("(require \"BaseLang\" importAll)"));
}

#[test]
fn a_wrong_command_is_explained() {
    let parts = ["did you mean `:help`", "usage: :load FILE", "no language `c`", "a procedure"];
    bombardo(":hepl\n:load\n:lang c\n:trace #PI\n1").fails(1, "1\n", &parts);
}

#[test]
fn time_and_gc_report() {
    let run = scheme(":time (+ 1\n2)\n:gc");
    assert!(run.out.starts_with("3\n; time: ") && run.out.contains("; freed "), "{run:?}");
}

#[test]
fn expand_shows_what_a_macro_gives() {
    scheme("(define-syntax m (syntax-rules () ((_ x) (f x x))))\n:expand (m 1)")
        .prints("(f 1 1)\n");
    let run = bombardo("(define m (macros [x] (list `f x x)))\n:expand (m 1)");
    assert!(run.out.ends_with("\n(f 1 1)\n"), "{run:?}");
}

#[test]
fn trace_shows_a_tree_until_it_is_stopped() {
    let session = "(f 1)\n:trace f\n(f 1)\n:untrace f\n(f 1)";
    let expected = "1\n(f 1)\n│ (f 0)\n│ └ 0\n└ 1\n1\n1\n";
    scheme(&format!("(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1)))))\n{session}")).prints(expected);
    let run =
        bombardo(&format!("(define f (lambda [n] (if (> n 0) (+ 1 (f (- n 1))) 0)))\n{session}"));
    assert!(run.out.ends_with(expected), "{run:?}");
}

#[test]
fn draw_shows_sharing_and_cycles() {
    scheme(":draw '#0=(#1=(a) #1# . #0#)").prints(
        "\
┌#1─┬───┐   ┌───┬───┐
│ #2│ ●─┼──▶│ ● │ #1│
└───┴───┘   └─┼─┴───┘
              ▼
            ┌#2─┬───┐
            │ a │ / │
            └───┴───┘
",
    );
}

#[test]
fn draw_copes_with_huge_data() {
    let run = scheme(":draw (fold-left (lambda (tree n) (list tree 1 2)) '() (iota 20000))");
    assert!(run.out.lines().count() < 200 && run.out.contains('…'), "{run:?}");
}

#[test]
fn a_picture_has_its_text_escaped() {
    let folder = Folder::with(&[]);
    folder.run(&[], ":draw (list \"<b>&\") > a.svg").prints("; wrote a.svg\n");
    let picture = folder.read("a.svg");
    assert!(picture.contains("&lt;b&gt;&amp;") && !picture.contains("<b>"), "{picture}");
}

#[test]
fn leaving_does_not_hide_a_failure() {
    bombardo("(car 1)\n(exit)\n").fails(1, "", &["<stdin>:1:1"]);
}
