//! Measures the interpreter beside whichever peers are installed. `docs/performance.md` gives the
//! method.

mod bench;
mod chart;
mod figures;
mod growth;
mod peer;
mod workloads;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

use bench::Bench;
use peer::Peer;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const RESULTS_START: &str = "<!-- results: start -->\n";
const RESULTS_END: &str = "<!-- results: end -->";

/// Measures the interpreter beside whichever peers are installed, and prints Markdown tables.
#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
struct Options {
    /// Run only what has one of these in its name, such as `workload`, `figure/deep` or `growth`
    filters: Vec<String>,
    /// How many times to run each program; the least time counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The interpreter to measure, instead of the one just built
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// Run only these [default: all that are installed]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Peer>,
    /// Make the figures and growth checks 100 times smaller, to try the runner out
    #[arg(long)]
    small: bool,
    /// Put the tables and the chart into docs/performance.md
    #[arg(long, conflicts_with_all = ["filters", "only", "small"])]
    write: bool,
    /// Passed by `cargo bench`, and not by `cargo test --all-targets`
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> ExitCode {
    match run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: Options) -> Result<()> {
    if !options.bench {
        return Ok(());
    }
    let bench = Bench::new(options)?;
    let results = workloads::measure(&bench)?;
    let sections = [
        format!("{}\n", bench.describe()),
        results.tables(),
        figures::table(&bench, &results)?,
        growth::table(&bench)?,
    ];
    let report = sections.concat();
    println!("{report}");
    if let Some(chart) = chart::draw(&results) {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("performance.svg");
        save(&path, &chart)?;
    }
    if bench.failures() > 0 {
        return Err(
            format!("{} of the programs failed, as reported above", bench.failures()).into()
        );
    }
    if bench.options.write {
        publish(&report, chart::draw(&results))?;
    }
    Ok(())
}

fn publish(report: &str, chart: Option<String>) -> Result<()> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let path = docs.join("performance.md");
    let page = fs::read_to_string(&path)?;
    let unmarked = || format!("{} lacks the comments that mark its results", path.display());
    let (before, rest) = page.split_once(RESULTS_START).ok_or_else(unmarked)?;
    let (_, after) = rest.split_once(RESULTS_END).ok_or_else(unmarked)?;
    let mut picture = "";
    if let Some(chart) = chart {
        save(&docs.join("performance.svg"), &chart)?;
        picture = "![CPU time as a ratio to each peer's, by workload](performance.svg)\n\n";
    }
    save(&path, &[before, RESULTS_START, picture, report, RESULTS_END, after].concat())
}

fn save(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).map_err(|error| format!("{}: {error}", path.display()))?;
    eprintln!("wrote {}", path.display());
    Ok(())
}

/// A Markdown table under a heading, or nothing if it has no rows.
fn markdown(heading: &str, header: &[&str], rows: &[Vec<String>]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let body: String = rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    let rule = "|---".repeat(header.len());
    format!("\n### {heading}\n\n| {} |\n{rule}|\n{body}", header.join(" | "))
}

/// A measurement, or a dash where a program is missing or failed.
fn cell(measurement: Option<f64>) -> String {
    measurement.map_or_else(|| "–".into(), |value| format!("{value:.2}"))
}
