//! The programs in `benches/workloads`, and the tables of their costs.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use clap::ValueEnum;

use crate::bench::{Bench, Cost};
use crate::peer::Peer;
use crate::{Result, cell, markdown};

/// Each name, and what the program prints in every language.
const WORKLOADS: [(&str, u64); 17] = [
    ("calls", 9227465),
    ("integers", 56543),
    ("floats", 4949231),
    ("pairs", 5115000),
    ("heap", 2097024),
    ("closures", 187508),
    ("objects", 10541090),
    ("tables", 46507766),
    ("strings", 875188),
    ("lists", 976922),
    ("macros", 9),
    ("eval", 148049),
    ("generators", 45812897109),
    ("deep", 1687511250000),
    ("bignums", 1176061),
    ("lines", 32888896),
    ("symbolic", 3546775),
];

const LOG: &str = "«info request {i} was served from the cache\n\
                   warn request {i} took too long\n»";
const LOG_REPEATS: u64 = 1_000_000;

fn can_run(peer: Peer, workload: &str) -> bool {
    match workload {
        "bignums" => !matches!(peer, Peer::Bombardo | Peer::Lua | Peer::Luajit),
        // Its stack holds only some 65,000 slots.
        "deep" => peer != Peer::Luajit,
        _ => true,
    }
}

#[derive(Default)]
pub struct Results {
    names: Vec<&'static str>,
    costs: HashMap<(&'static str, Peer), Cost>,
}

pub fn measure(bench: &Bench) -> Result<Results> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads");
    let mut results = Results::default();
    for (name, answer) in WORKLOADS {
        if !bench.wants(&format!("workload/{name}")) {
            continue;
        }
        eprintln!("workload/{name}");
        if name == "lines" {
            bench.generate("log.txt", LOG, LOG_REPEATS)?;
        }
        let mut programs = Vec::new();
        for &peer in Peer::value_variants().iter().filter(|&&peer| can_run(peer, name)) {
            let source = fs::read_to_string(folder.join(name).with_extension(peer.extension()))?;
            programs.push(bench.verbatim(peer, name, &peer.adapt(&source), answer)?);
        }
        let costs = programs.iter().zip(bench.race(&programs));
        results
            .costs
            .extend(costs.filter_map(|(program, cost)| Some(((name, program.peer), cost?))));
        results.names.push(name);
    }
    Ok(results)
}

pub type Measure = fn(Cost) -> f64;
pub const TIME: Measure = |cost| cost.seconds;
const MEGABYTES: Measure = |cost| cost.bytes / 1e6;

impl Results {
    /// The workloads that `peer` has run.
    pub fn names(&self, peer: Peer) -> impl Iterator<Item = &'static str> {
        self.names.iter().copied().filter(move |&name| self.costs.contains_key(&(name, peer)))
    }

    pub fn ratio(&self, name: &'static str, ours: Peer, rival: Peer, of: Measure) -> Option<f64> {
        Some(of(*self.costs.get(&(name, ours))?) / of(*self.costs.get(&(name, rival))?))
    }

    pub fn ratios(&self, ours: Peer, rival: Peer, of: Measure) -> Vec<f64> {
        self.names(ours).filter_map(|name| self.ratio(name, ours, rival, of)).collect()
    }

    pub fn geometric_mean(&self, ours: Peer, rival: Peer, of: Measure) -> Option<f64> {
        let ratios = self.ratios(ours, rival, of);
        let logarithms = ratios.iter().map(|ratio| ratio.ln());
        (!ratios.is_empty()).then(|| (logarithms.sum::<f64>() / ratios.len() as f64).exp())
    }

    pub fn tables(&self) -> String {
        Peer::OURS.map(|ours| self.table(ours)).concat()
    }

    fn table(&self, ours: Peer) -> String {
        let mut header = vec!["workload".to_string()];
        let mut rows: Vec<_> = self.names(ours).map(|name| vec![name.to_string()]).collect();
        let mut means = vec!["**geometric mean**".to_string()];
        for (unit, of) in [("CPU seconds", TIME), ("peak MB", MEGABYTES)] {
            header.push(unit.into());
            header.extend(ours.rivals().map(|rival| format!("÷ {}", rival.title())));
            for (name, row) in self.names(ours).zip(&mut rows) {
                row.push(cell(Some(of(self.costs[&(name, ours)]))));
                row.extend(ours.rivals().map(|rival| cell(self.ratio(name, ours, rival, of))));
            }
            means.push(String::new());
            means.extend(ours.rivals().map(|rival| cell(self.geometric_mean(ours, rival, of))));
        }
        if !rows.is_empty() {
            rows.push(means);
        }
        markdown(ours.title(), &header.iter().map(String::as_str).collect::<Vec<_>>(), &rows)
    }
}
