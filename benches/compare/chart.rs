//! The workloads' time ratios as an SVG picture: a dot for each peer, on a logarithmic scale.

use crate::peer::Peer;
use crate::workloads::{Results, TIME};

const PANEL_WIDTH: f64 = 480.0;
const LABEL_WIDTH: f64 = 120.0;
const PLOT_WIDTH: f64 = 330.0;
const TOP: f64 = 76.0;
const ROW_HEIGHT: f64 = 22.0;
/// The scale runs from 2 to the minus this up to 2 to this. A ratio beyond it sits at the edge.
const OCTAVES: i32 = 4;
/// Distinct to colour-blind readers too.
const COLOURS: [&str; 3] = ["#0072b2", "#e69f00", "#009e73"];

/// `None` if no workload ran.
pub fn draw(results: &Results) -> Option<String> {
    let rows =
        Peer::OURS.iter().map(|&ours| results.names(ours).count()).max().filter(|&n| n > 0)?;
    let (width, height) = (2.0 * PANEL_WIDTH, TOP + (rows + 3) as f64 * ROW_HEIGHT);
    let [left, right] = Peer::OURS.map(|ours| panel(results, ours));
    Some(format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         viewBox='0 0 {width} {height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='100%' height='100%' fill='white'/>\n\
         {left}<g transform='translate({PANEL_WIDTH})'>\n{right}</g>\n</svg>\n"
    ))
}

fn panel(results: &Results, ours: Peer) -> String {
    let rivals = ours.rivals();
    let ratios = |name| (name, rivals.map(|rival| results.ratio(name, ours, rival, TIME)));
    let mean = ("geometric mean", rivals.map(|rival| results.geometric_mean(ours, rival, TIME)));
    let rows: Vec<_> = results.names(ours).map(ratios).chain([mean]).collect();
    let bottom = TOP + (rows.len() as f64 - 0.5) * ROW_HEIGHT;

    let title = format!("{}'s CPU time ÷ the peer's (left of 1 is faster)", ours.title());
    let mut svg = text(16.0, 20.0, "font-weight='bold'", &title);
    for (index, (rival, colour)) in rivals.into_iter().zip(COLOURS).enumerate() {
        let x = 22.0 + 140.0 * index as f64;
        svg += &(dot(x, 44.0, colour) + &text(x + 10.0, 44.0, "", rival.title()));
    }
    for octave in -OCTAVES..=OCTAVES {
        let (x, steps) = (position(2f64.powi(octave)), 1 << octave.abs());
        let label = if octave < 0 { format!("1/{steps}") } else { steps.to_string() };
        svg += &line((x, TOP - 12.0), (x, bottom), if octave == 0 { "#333" } else { "#ddd" });
        svg += &text(x, bottom + 14.0, "text-anchor='middle'", &label);
    }
    for (index, (name, ratios)) in rows.into_iter().enumerate() {
        let y = TOP + index as f64 * ROW_HEIGHT;
        svg += &text(LABEL_WIDTH - 12.0, y, "text-anchor='end'", name);
        svg += &line((LABEL_WIDTH, y), (LABEL_WIDTH + PLOT_WIDTH, y), "#eee");
        let dots = ratios.into_iter().zip(COLOURS).rev();
        svg.extend(dots.filter_map(|(ratio, colour)| Some(dot(position(ratio?), y, colour))));
    }
    svg
}

fn position(ratio: f64) -> f64 {
    let from_middle = (ratio.log2() / f64::from(OCTAVES)).clamp(-1.0, 1.0);
    LABEL_WIDTH + PLOT_WIDTH * (1.0 + from_middle) / 2.0
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x='{x:.1}' y='{:.1}' {attributes}>{content}</text>\n", y + 4.0)
}

fn line((x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) -> String {
    format!("<path d='M{x1:.1} {y1:.1} L{x2:.1} {y2:.1}' stroke='{colour}'/>\n")
}

fn dot(x: f64, y: f64, colour: &str) -> String {
    format!("<circle cx='{x:.1}' cy='{y:.1}' r='5' fill='{colour}'/>\n")
}
