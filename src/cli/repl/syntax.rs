//! What the editor learns from the tokens of an unfinished entry: colours, indentation, and what
//! the cursor is in.

use unicode_width::UnicodeWidthStr;

use crate::gc::Language;
use crate::reader::{Token, TokenKind, Tokens};

/// Heads that are coloured as syntax, and whose operands are indented as a body.
const BODY_FORMS: &[&str] = &[
    "begin",
    "block",
    "case",
    "case-lambda",
    "define",
    "define-library",
    "define-record-type",
    "define-syntax",
    "define-values",
    "do",
    "guard",
    "lambda",
    "let",
    "let*",
    "let*-values",
    "let-syntax",
    "let-values",
    "letrec",
    "letrec*",
    "letrec-syntax",
    "macros",
    "parameterize",
    "syntax-rules",
    "try",
    "unless",
    "until",
    "when",
    "while",
];
const OTHER_FORMS: &[&str] =
    &["and", "cond", "export", "if", "import", "or", "quote", "require", "set!"];

/// A list that is still open, with the first token of each of its elements.
pub struct OpenList {
    pub bracket: Token,
    pub elements: Vec<Token>,
}

/// The lists that are open at the end of `text`, outermost first.
pub fn open_lists(text: &str, language: Language) -> Vec<OpenList> {
    let (mut open, mut is_quoted) = (Vec::<OpenList>::new(), false);
    for token in Tokens::new(text, language).filter(|token| token.kind != TokenKind::Comment) {
        let follows_quote = std::mem::replace(&mut is_quoted, token.kind == TokenKind::Quote);
        match (token.kind, open.last_mut()) {
            (TokenKind::Close, _) => drop(open.pop()),
            (_, Some(list)) if !follows_quote => list.elements.push(token),
            _ => {}
        }
        if token.kind == TokenKind::Open {
            open.push(OpenList { bracket: token, elements: Vec::new() });
        }
    }
    open
}

/// The token that `text` ends in.
pub fn last_token(text: &str, language: Language) -> Option<Token> {
    Tokens::new(text, language).last().filter(|token| token.end == text.len())
}

/// The indentation for a line after `text`, whose first line starts at column `margin`.
pub fn indentation(text: &str, language: Language, margin: usize) -> usize {
    let column = |offset: usize| match text[..offset].rsplit_once('\n') {
        Some((_, line)) => line.width(),
        None => margin + text[..offset].width(),
    };
    let is_in_text = last_token(text, language).is_some_and(|token| {
        matches!(token.kind, TokenKind::UnclosedString | TokenKind::UnclosedBarSymbol)
    });
    let mut lists = open_lists(text, language);
    let Some(list) = lists.pop().filter(|_| !is_in_text) else { return 0 };
    // The body of `(define Name (lambda …` belongs under the definition, not far to the right.
    let definition = lists.last().filter(|outer| {
        let start = &text[outer.bracket.end..list.bracket.start];
        start.starts_with("define ") && !start.contains('\n')
    });
    match list.elements[..] {
        [head, ..]
            if let Some(outer) = definition
                && BODY_FORMS.contains(&&text[head.range()]) =>
        {
            column(outer.bracket.end) + 1
        }
        [head, ..] if head.kind != TokenKind::Word => column(list.bracket.end),
        [head, operand, ..] if !BODY_FORMS.contains(&&text[head.range()]) => column(operand.start),
        _ => column(list.bracket.end) + 1,
    }
}

/// Where the bracket is that matches the one just before the cursor, or else under it.
fn partner(tokens: &[Token], cursor: usize) -> Option<usize> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for &token in tokens {
        match token.kind {
            TokenKind::Open => open.push(token),
            TokenKind::Close => pairs.extend(open.pop().map(|opener| (opener, token))),
            _ => {}
        }
    }
    pairs.into_iter().find_map(|(opener, closer)| {
        match closer.end == cursor || closer.start == cursor {
            true => Some(opener.start),
            false => (opener.start == cursor).then_some(closer.start),
        }
    })
}

/// `text` with the terminal's escapes for colours. With a cursor, it marks the matching bracket.
pub fn coloured(text: &str, language: Language, cursor: Option<usize>) -> String {
    use TokenKind::*;
    let tokens: Vec<_> = Tokens::new(text, language).collect();
    let marked = cursor.and_then(|cursor| partner(&tokens, cursor));
    let (mut out, mut end, mut is_head) = (std::string::String::new(), 0, false);
    for token in tokens {
        let word = &text[token.range()];
        let style = match token.kind {
            _ if marked == Some(token.start) => "1;7",
            String | UnclosedString | Character => "32",
            Number | Constant => "33",
            Comment | UnclosedComment | DatumComment => "2",
            Word if is_head && (BODY_FORMS.contains(&word) || OTHER_FORMS.contains(&word)) => "35",
            Word if end == 0 && word.starts_with(':') => "36",
            _ => "",
        };
        out += &text[end..token.start];
        out += &if style.is_empty() { word.to_owned() } else { styled(style, word) };
        (end, is_head) = (token.end, token.kind == Open);
    }
    out + &text[end..]
}

pub fn styled(style: &str, text: &str) -> String {
    format!("\x1b[{style}m{text}\x1b[0m")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_indented_as_a_body_or_under_the_first_operand() {
        let indent = |text| indentation(text, Language::Scheme, 8);
        assert_eq!(indent("(define (f x)"), 10);
        assert_eq!(indent("(f\n  (if '(\"(\")"), 6);
        assert_eq!(indent("(define f (lambda (x)"), 10);
        assert_eq!(indent("(let ((a 1)"), 14);
        assert_eq!(indent("(display \"a"), 0);
    }

    #[test]
    fn a_bracket_in_a_string_matches_nothing() {
        let shown = coloured("(f \"(\")", Language::Scheme, Some(7));
        assert_eq!(shown, format!("{}f {})", styled("1;7", "("), styled("32", "\"(\"")));
    }
}
