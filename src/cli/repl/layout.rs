//! Breaking text into lines for the terminal. Only white space between tokens changes, so a
//! result that is laid out still reads back.

use unicode_width::UnicodeWidthStr;

use crate::cli::terminal;
use crate::gc::Language;
use crate::reader::{Token, TokenKind, Tokens};

/// Fills lines with the words of `prose`.
pub fn fill(prose: &str, margin: &str) -> String {
    let width = terminal::width().unwrap_or(80).min(100);
    let mut lines: Vec<String> = Vec::new();
    for word in prose.split_whitespace() {
        match lines.last_mut().filter(|line| line.width() + 1 + word.width() < width) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(format!("{margin}{word}")),
        }
    }
    lines.join("\n")
}

struct OpenList {
    indent: usize,
    /// It does not fit on its line, so each list in it gets a line of its own.
    is_broken: bool,
    /// It starts with a symbol, and its first operand has yet to come.
    awaits_operand: bool,
}

/// Lays out written data in `width` columns, as far as its atoms allow.
pub fn fit(written: &str, language: Language, width: usize) -> String {
    let tokens: Vec<_> = Tokens::new(written, language).collect();
    let extents = extents(written, &tokens);
    // The outermost entry serves what has no brackets, such as a table.
    let mut open = vec![OpenList { indent: 2, is_broken: false, awaits_operand: false }];
    let (mut out, mut column) = (String::new(), 0);
    for (index, &token) in tokens.iter().enumerate() {
        let (end, holds_list) = extents[index];
        let length = written[token.start..end].width();
        if let Some(&previous) = tokens[..index].last().filter(|it| it.end < token.start) {
            let overflows = column + 1 + length > width;
            let starts_line =
                open.last_mut().filter(|_| !clings_to_next(written, previous)).and_then(|list| {
                    let stays = std::mem::take(&mut list.awaits_operand);
                    let is_apart = holds_list || previous.kind == TokenKind::Close;
                    (overflows || (list.is_broken && is_apart && !stays)).then_some(list.indent)
                });
            out.push(if starts_line.is_some() { '\n' } else { ' ' });
            out.push_str(&" ".repeat(starts_line.unwrap_or(0)));
            column = starts_line.unwrap_or(column + 1);
        }
        let text = &written[token.range()];
        if token.kind == TokenKind::Open {
            let is_form = text == "(" && looks_like_code(&tokens[index + 1..]);
            let indent = (column + text.width() + usize::from(is_form)).min(width / 2);
            let is_broken = column + length > width;
            open.push(OpenList { indent, is_broken, awaits_operand: is_form });
        } else if token.kind == TokenKind::Close && open.len() > 1 {
            open.pop();
        }
        out.push_str(text);
        column += text.width();
    }
    out
}

/// Whether the list with these contents starts with a symbol and holds another list.
fn looks_like_code(contents: &[Token]) -> bool {
    let mut kinds = contents.iter().map(|token| token.kind);
    kinds.next() == Some(TokenKind::Word)
        && kinds.take_while(|&kind| kind != TokenKind::Close).any(|kind| kind == TokenKind::Open)
}

/// Whether `token` is a table's key, or the first word of something like `<procedure car>`.
fn clings_to_next(written: &str, token: Token) -> bool {
    let word = written[token.range()].trim_start_matches('#');
    word.ends_with(':')
        || word
            .strip_prefix('<')
            .is_some_and(|it| it.starts_with(char::is_alphabetic) && !it.ends_with('>'))
}

/// For each token, where the next chance of a break at its own level or above is, and whether a
/// list opens before that.
fn extents(written: &str, tokens: &[Token]) -> Vec<(usize, bool)> {
    let mut extents = vec![(written.len(), false); tokens.len()];
    let mut closers = Vec::new();
    for (index, &token) in tokens.iter().enumerate().rev() {
        let is_joined = |next: &Token| next.start == token.end || clings_to_next(written, token);
        extents[index] = match (token.kind, tokens.get(index + 1)) {
            (TokenKind::Open, _) => (closers.pop().unwrap_or(written.len()), true),
            (_, Some(next)) if is_joined(next) => extents[index + 1],
            _ => (token.end, false),
        };
        if token.kind == TokenKind::Close {
            closers.push(extents[index].0);
        }
    }
    extents
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fitted(written: &str, width: usize) -> String {
        fit(written, Language::Scheme, width)
    }

    #[test]
    fn atoms_fill_lines() {
        assert_eq!(fitted("(10 20 \"a b\" 40 50)", 12), "(10 20 \"a b\"\n 40 50)");
        assert_eq!(fitted("(1 #<procedure car>)", 16), "(1\n #<procedure car>)");
        assert_eq!(fitted("<table a: 1 b: 2>", 15), "<table a: 1\n  b: 2>");
    }

    #[test]
    fn lists_get_a_line_each_only_when_they_must() {
        let code = "(define (f x) (g x) (h x))";
        assert_eq!(fitted(code, 26), code);
        assert_eq!(fitted(code, 25), "(define (f x)\n  (g x)\n  (h x))");
    }
}
