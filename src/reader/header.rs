//! What DrRacket puts at the top of a Scheme file.

use super::diagnose::excerpt;
use super::token::line_end;
use super::{Reader, Token, TokenKind};
use crate::gc::Result;

impl<'gc> Reader<'_, 'gc> {
    /// Moves past a `#lang` line or a `#reader` header, if the file has one, and says whether it
    /// asks for the value of each top-level expression to be shown.
    pub fn skip_header(&mut self) -> Result<'gc, bool> {
        let input = self.input;
        let word = |token: Token| &input.text[token.range()];
        let mut tokens =
            input.tokens_from(self.offset).filter(|token| token.kind != TokenKind::Comment);
        let Some(first) = tokens.next() else { return Ok(false) };
        if !matches!(word(first), "#lang" | "#reader") {
            return Ok(false);
        }
        let end = line_end(input.text, first.start);
        if word(first) == "#reader" {
            if input.text[first.end..end].contains(")WXME") {
                let message = "this file is in DrRacket's binary WXME format, not text";
                return Err(input.error(first.range(), message).hint(
                    "open it in DrRacket and choose File > Save Other > Save Definitions as Text",
                ));
            }
            self.offset = end;
            return Ok(false);
        }
        let name = tokens.take_while(|token| token.end <= end).find(|&it| word(it) != "planet");
        let echo = match name.map(word) {
            Some("r5rs" | "r7rs") => false,
            Some("sicp" | "neil/sicp" | "scheme" | "scheme/base" | "racket" | "racket/base") => {
                true
            }
            _ => {
                let line = excerpt(&input.text[first.start..end]);
                return Err(input
                    .error(first.start..end, format!("`{line}` is not supported"))
                    .hint("the language may be r5rs, sicp, scheme or racket"));
            }
        };
        self.offset = name.map_or(end, |name| name.end);
        Ok(echo)
    }
}
