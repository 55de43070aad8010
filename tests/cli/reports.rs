//! Error reports. `mistakes/` has small programs, each with its report after a line of dashes.
//! `UPDATE_SNAPSHOTS=1 cargo test --test cli` writes the present reports into those files.

use std::path::Path;

use crate::support::Folder;

fn check_snapshots(file: &str, script: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/mistakes").join(file);
    let recorded = std::fs::read_to_string(&path).unwrap();
    let mut pairs = Vec::new();
    for case in recorded.split("=== ").skip(1) {
        let (title, rest) = case.split_once('\n').unwrap();
        let source = rest.split("---\n").next().unwrap();
        let run = Folder::with(&[(script, source)]).run(&[script], "");
        assert!(run.status == 1 && run.err.contains(&format!("{script}:")), "{title}: {run:?}");
        pairs.push((format!("=== {case}"), format!("=== {title}\n{source}---\n{}\n", run.err)));
    }
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        let present: String = pairs.into_iter().map(|pair| pair.1).collect();
        return std::fs::write(path, present).unwrap();
    }
    assert!(!pairs.is_empty());
    for (recorded, present) in pairs {
        assert!(recorded == present, "recorded:\n{recorded}\nbut now:\n{present}");
    }
}

#[test]
fn mistakes_in_bombardo() {
    check_snapshots("bombardo.txt", "main.brd");
}

#[test]
fn mistakes_in_scheme() {
    check_snapshots("scheme.txt", "main.scm");
}

#[test]
fn a_huge_line_gives_a_small_report() {
    let padding = " ".repeat(5_000_000);
    let folder = Folder::with(&[("a.brd", &format!("1{padding}(car 5){padding}2"))]);
    let run = folder.run(&["a.brd"], "");
    run.fails(1, "", &["a.brd:1:5000002", "(car 5)", "^^^^^^^"]);
    assert!(run.err.len() < 2000);
}

#[test]
fn a_misspelt_module_gets_the_places_tried_and_a_suggestion() {
    let run = Folder::with(&[]).run(&["-e", "(require \"BaseLnag\")"], "");
    run.fails(1, "", &["<eval>:1:1", "BaseLnag.brd", "did you mean `BaseLang`?"]);
}
