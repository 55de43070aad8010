//! A diagram as characters for the terminal, or as SVG.

use unicode_width::UnicodeWidthChar;

use super::diagram::{Diagram, GAP, Node, Slot};

/// A box takes three lines, and the arrows into the next row one more.
const ROW_HEIGHT: usize = 4;

/// Lines of cells. The cell after a wide character is empty.
#[derive(Default)]
struct Canvas(Vec<Vec<String>>);

impl Canvas {
    fn put(&mut self, line: usize, mut column: usize, text: &str) {
        self.0.resize(self.0.len().max(line + 1), Vec::new());
        let cells = &mut self.0[line];
        for c in text.chars() {
            let width = c.width().unwrap_or(0);
            cells.resize(cells.len().max(column + width), " ".to_owned());
            cells[column..column + width].iter_mut().for_each(String::clear);
            cells[if width == 0 { column.saturating_sub(1) } else { column }].push(c);
            column += width;
        }
    }
}

pub fn text(diagram: &Diagram) -> String {
    let mut canvas = Canvas::default();
    let label = |node: &Node| node.label.map_or_else(String::new, |label| format!("#{label}"));
    for node in &diagram.nodes {
        let (top, right) = (node.row * ROW_HEIGHT, node.right());
        let corners = if node.is_vector {
            ["╭", "╮", "╰", "╯"]
        } else {
            ["┌", "┐", "└", "┘"]
        };
        for (left, slot) in node.placed_slots() {
            let edge = "─".repeat(slot.width() - 1);
            canvas.put(top, left, &format!("┬{edge}{}", corners[1]));
            canvas.put(top + 2, left, &format!("┴{edge}{}", corners[3]));
            let content = match *slot {
                Slot::Atom(ref text) => format!("│ {text} │"),
                Slot::End => "│ / │".to_owned(),
                Slot::Omitted => "│ … │".to_owned(),
                Slot::Next(_) => format!("│ ●─┼{}▶", "─".repeat(GAP - 1)),
                Slot::Below(_) => "│ ● │".to_owned(),
                Slot::Shared(target) => format!("│{:>3}│", label(&diagram.nodes[target])),
            };
            canvas.put(top + 1, left, &content);
            if let &Slot::Below(target) = slot {
                let tip = diagram.nodes[target].row * ROW_HEIGHT - 1;
                canvas.put(top + 2, left + 2, "┼");
                (top + 3..tip).for_each(|line| canvas.put(line, left + 2, "│"));
                canvas.put(tip, left + 2, "▼");
            }
        }
        canvas.put(top, node.column, &format!("{}{}", corners[0], label(node)));
        canvas.put(top, right, corners[1]);
        canvas.put(top + 2, node.column, corners[2]);
    }
    let lines: Vec<_> = canvas.0.iter().map(|cells| cells.concat()).collect();
    if lines.is_empty() { diagram.caption.clone() } else { lines.join("\n") }
}

/// The pixels of a column, a row and a box.
const COLUMN: usize = 10;
const ROW: usize = 72;
const BOX: usize = 32;
const MARGIN: usize = 24;
/// Room above the first row for the caption and for arrows that come back.
const HEADROOM: usize = 76;

fn x(column: usize) -> usize {
    MARGIN + column * COLUMN
}

fn y(node: &Node) -> usize {
    HEADROOM + node.row * ROW
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        // XML has no way to write these.
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => c.escape_unicode().to_string(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

pub fn svg(diagram: &Diagram) -> String {
    let nodes = &diagram.nodes;
    let columns = nodes.iter().map(Node::right).fold(diagram.caption.chars().count(), usize::max);
    let width = x(columns) + MARGIN;
    let height = nodes.iter().map(|node| y(node) + BOX).fold(0, usize::max) + 2 * MARGIN;
    let (mut boxes, mut contents) = (String::new(), String::new());
    for node in nodes {
        let (left, top, radius) = (x(node.column), y(node), if node.is_vector { 10 } else { 2 });
        let length = x(node.right()) - left;
        boxes += &format!(
            "<rect x='{left}' y='{top}' width='{length}' height='{BOX}' rx='{radius}' \
             fill='#f3f6fa' stroke='#334'/>\n"
        );
        for (column, slot) in node.placed_slots() {
            if column > node.column {
                boxes += &format!("<path d='M{} {top}v{BOX}' stroke='#334'/>\n", x(column));
            }
            contents += &svg_slot(nodes, node, column, slot);
        }
    }
    let caption = escaped(&diagram.caption);
    let marker = |name, colour| {
        format!(
            "<marker id='{name}' viewBox='0 0 8 8' refX='8' refY='4' markerWidth='6' \
             markerHeight='6' orient='auto'><path d='M0 0L8 4L0 8z' fill='{colour}'/></marker>"
        )
    };
    let markers = marker("owned", "#334") + "\n" + &marker("shared", "#c2410c");
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         viewBox='0 0 {width} {height}' font-family='monospace' font-size='15' stroke-width='1.5'>\n\
         <defs>\n{markers}\n</defs>\n<rect width='100%' height='100%' fill='white'/>\n\
         <text x='{MARGIN}' y='{MARGIN}' fill='#667'>{caption}</text>\n{boxes}{contents}</svg>\n"
    )
}

fn svg_slot(nodes: &[Node], node: &Node, column: usize, slot: &Slot) -> String {
    let (left, right, top) = (x(column), x(column + slot.width()), y(node));
    let (cx, cy) = (left.midpoint(right), top + BOX / 2);
    let word = |text: &str| {
        format!("<text x='{cx}' y='{}' text-anchor='middle'>{}</text>\n", cy + 5, escaped(text))
    };
    let arrow = |path: String, marker, colour| {
        format!(
            "<circle cx='{cx}' cy='{cy}' r='3.5' fill='{colour}'/>\n<path d='M{cx} {cy}{path}' \
             fill='none' stroke='{colour}' marker-end='url(#{marker})'/>\n"
        )
    };
    match *slot {
        Slot::Atom(ref text) => word(text),
        Slot::Omitted => word("…"),
        Slot::End => format!("<path d='M{left} {}L{right} {top}' stroke='#334'/>\n", top + BOX),
        Slot::Next(target) => arrow(format!("H{}", x(nodes[target].column)), "owned", "#334"),
        Slot::Below(target) => arrow(format!("V{}", y(&nodes[target])), "owned", "#334"),
        Slot::Shared(target) => {
            // It keeps to the lanes between rows, and arrives beside any arrow from above.
            let target = &nodes[target];
            let (end, lane) = (x(target.column) + COLUMN, (ROW - BOX) / 2);
            let (turn, tip) = match target.row.cmp(&node.row) {
                std::cmp::Ordering::Less => (y(target) + BOX + lane, y(target) + BOX),
                _ => (y(target) - lane, y(target)),
            };
            arrow(format!("V{turn}H{end}V{tip}"), "shared", "#c2410c")
        }
    }
}
