//! Cuts a program down while it keeps some property.

use std::ops::Range;

/// Replaces expressions by nothing, by a constant or by one of their parts, for as long as it can.
pub fn shrink(mut program: String, mut keeps: impl FnMut(&str) -> bool) -> String {
    loop {
        let before = program.len();
        let mut index = 0;
        while let Some(range) = expressions(&program).get(index).cloned() {
            let whole = &program[range.clone()];
            let parts = expressions(whole).into_iter().skip(1).map(|part| &whole[part]);
            let smaller = ["", "0"].into_iter().chain(parts.take(12));
            let found = smaller
                .filter(|part| part.len() < whole.len())
                .map(|part| [&program[..range.start], part, &program[range.end..]].concat())
                .find(|candidate| keeps(candidate));
            match found {
                Some(candidate) => program = candidate,
                None => index += 1,
            }
        }
        if program.len() == before {
            let lines = program.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
            return lines
                .filter(|words| !words.is_empty())
                .map(|words| words.join(" ") + "\n")
                .collect();
        }
    }
}

/// Where each expression is, with any backquotes before it: outermost first, then left to right.
fn expressions(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut open, mut start) = (Vec::new(), Vec::new(), None);
    for (at, c) in text.char_indices().chain([(text.len(), ' ')]) {
        if matches!(c, '(' | '[') {
            open.push(start.take().unwrap_or(at));
        } else if matches!(c, ')' | ']') || c.is_whitespace() {
            found.extend(start.take().map(|start| (open.len(), start..at)));
            if let Some(start) = open.pop_if(|_| !c.is_whitespace()) {
                found.push((open.len(), start..at + 1));
            }
        } else {
            start.get_or_insert(at);
        }
    }
    found.sort_by_key(|(depth, range)| (*depth, range.start));
    found.into_iter().map(|(_, range)| range).collect()
}
