//! Guessing from the layout of a form where its brackets went wrong.
//!
//! One missing `)` makes every later one close the wrong list, so the bracket left open at the end
//! is seldom the guilty one. The writer's indentation still tells what was meant: the elements of a
//! list stand to the right of the line that opened it.

use unicode_width::UnicodeWidthChar;

use super::{Input, Token, TokenKind};

const TAB_WIDTH: usize = 8;
/// Deeper than this, the text was not laid out by a person.
const MAX_DEPTH: usize = 10_000;
/// Forms whose bodies are often indented less than their own bracket.
const HANGING: [&str; 8] = ["lambda", "λ", "macros", "macro", "syntax", "block", "begin", "let"];

pub(super) struct MissingClose {
    /// The bracket that should have been closed.
    pub open: Token,
    /// The token that the closing bracket should follow.
    pub after: Token,
}

struct Bracket {
    token: Token,
    column: usize,
    /// That of the first token on its line.
    indent: usize,
}

fn advance(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| match c {
        '\n' | '\r' => 0,
        '\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        _ => column + c.width().unwrap_or(0),
    })
}

impl Input<'_, '_> {
    fn line_start(self, offset: usize) -> usize {
        self.text[..offset].rfind(['\n', '\r']).map_or(0, |end| end + 1)
    }

    fn code_from(self, offset: usize) -> impl Iterator<Item = Token> {
        self.tokens_from(offset).filter(|token| token.kind != TokenKind::Comment)
    }

    /// The first list in `start..end` that goes on past a line indented as if it had ended.
    pub(super) fn missing_close(self, start: usize, end: usize) -> Option<MissingClose> {
        let mut open: Vec<Bracket> = Vec::new();
        let mut column = advance(0, &self.text[self.line_start(start)..start]);
        let mut indent = column;
        let mut tokens = self.code_from(start).take_while(|token| token.start < end).peekable();
        let mut previous = *tokens.peek()?;
        let mut doubtful = None;
        for token in tokens {
            column = advance(column, &self.text[previous.start..token.start]);
            let gap = &self.text[previous.end.min(token.start)..token.start];
            if gap.contains(['\n', '\r']) {
                indent = column;
                if let Some(list) = open.last().filter(|_| token.kind != TokenKind::Close) {
                    let guess = Some(MissingClose { open: list.token, after: previous });
                    if column <= list.indent || column == list.column {
                        return if open.len() == 1 { doubtful.or(guess) } else { guess };
                    }
                    if column < list.column && doubtful.is_none() && !self.hangs(list.token) {
                        doubtful = guess;
                    }
                }
            }
            match token.kind {
                TokenKind::Open if open.len() == MAX_DEPTH => return None,
                TokenKind::Open => open.push(Bracket { token, column, indent }),
                TokenKind::Close => _ = open.pop(),
                _ => {}
            }
            previous = token;
        }
        doubtful
    }

    fn hangs(self, open: Token) -> bool {
        let after = &self.text[open.end..];
        HANGING.iter().any(|head| after.starts_with(head))
    }

    /// The first and last tokens of the form that `stray` seems meant to close: the latest one that
    /// starts at the left margin.
    pub(super) fn closed_early(self, stray: Token) -> Option<(Token, Token)> {
        let before = &self.text[..stray.start];
        let start =
            before.rfind("\n(").map(|end| end + 1).or(before.starts_with('(').then_some(0))?;
        let mut tokens = self.code_from(start).take_while(|token| token.start < stray.start);
        let (first, mut depth) = (tokens.next()?, 1);
        let last = tokens.find(|token| {
            depth += isize::from(token.kind == TokenKind::Open);
            depth -= isize::from(token.kind == TokenKind::Close);
            depth == 0
        })?;
        Some((first, last))
    }
}
