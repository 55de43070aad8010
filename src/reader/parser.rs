//! Tokens to one datum, with a stack of what is still open in place of recursion.

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;

use super::labels::Labels;
use super::{Input, Token, TokenKind, Tokens};
use crate::gc::{Ctx, Error, Held, Language, Pair, Result, Span, Value};
use crate::runtime::{MAX_CODE_DEPTH, Positions};

/// Roughly what [`Positions`] takes for a pair, room for growth included.
const BYTES_PER_POSITION: usize = 96;
/// Nothing deeper can be code, so it needs no position.
const RECORDED_DEPTH: usize = MAX_CODE_DEPTH + 2;

/// Something that has begun and waits for more.
#[derive(Clone, Copy)]
struct Frame<'gc> {
    /// Where its first token starts.
    start: usize,
    state: State<'gc>,
}

#[derive(Clone, Copy)]
enum State<'gc> {
    EmptyList,
    List {
        first: Pair<'gc>,
        last: Pair<'gc>,
    },
    AfterDot {
        first: Pair<'gc>,
        last: Pair<'gc>,
    },
    AfterTail {
        first: Pair<'gc>,
    },
    /// Its items so far are those of `Parser::items` from this index.
    Vector(usize),
    Bytevector(usize),
    Quote,
    Label(usize),
    DatumComment,
}

impl State<'_> {
    fn is_bracket(self) -> bool {
        !matches!(self, State::Quote | State::Label(_) | State::DatumComment)
    }
}

pub(super) struct Parser<'t, 's, 'gc> {
    cx: Ctx<'gc>,
    input: Input<'t, 'gc>,
    tokens: Tokens<'t>,
    frames: BumpVec<'s, Frame<'gc>>,
    items: BumpVec<'s, Value<'gc>>,
    labels: Option<Box<Labels<'t, 'gc>>>,
    positions: Option<&'s mut Positions<'gc>>,
    recorded: usize,
    held: Held<'gc>,
    pub fold_case: bool,
    pub is_incomplete: bool,
}

/// A bump never reuses the space that a vector grows out of, so all of it counts.
#[inline(always)]
fn push<'gc, T>(held: &mut Held<'gc>, stack: &mut BumpVec<T>, item: T) -> Result<'gc, ()> {
    if stack.len() == stack.capacity() {
        held.grow(2 * size_of_val(&stack[..]))?;
    }
    stack.push(item);
    Ok(())
}

impl<'t, 's, 'gc> Parser<'t, 's, 'gc> {
    pub fn new(
        cx: Ctx<'gc>,
        input: Input<'t, 'gc>,
        offset: usize,
        scratch: &'s Bump,
        positions: Option<&'s mut Positions<'gc>>,
    ) -> Self {
        Parser {
            cx,
            input,
            tokens: input.tokens_from(offset),
            frames: BumpVec::new_in(scratch),
            items: BumpVec::new_in(scratch),
            labels: None,
            positions,
            recorded: 0,
            held: Held::new(cx),
            fold_case: false,
            is_incomplete: false,
        }
    }

    pub fn offset(&self) -> usize {
        self.tokens.offset()
    }

    pub fn datum(&mut self) -> Result<'gc, Option<(Value<'gc>, Span<'gc>)>> {
        while let Some(token) = self.tokens.next_raw() {
            self.cx.work(1 + token.range().len() / 64)?;
            if self.input.is_partial && self.may_go_on(token) {
                self.is_incomplete = true;
                return Err(self.input.error(token.range(), "the text ends inside a token"));
            }
            let Some((value, start)) = self.take(token)? else { continue };
            if let Some((value, start)) = self.deliver(value, start..token.end)? {
                if let Some(labels) = &mut self.labels {
                    labels.patch(self.cx);
                }
                return Ok(Some((value, self.input.span(start..token.end))));
            }
        }
        let Some(innermost) = self.frames.last() else { return Ok(None) };
        self.is_incomplete = true;
        Err(match self.brackets().next_back() {
            Some(bracket) => self.input.unclosed(self.frames[0].start, bracket),
            None => self.input.missing_datum(innermost.start),
        })
    }

    /// After an error, moves past the brackets that are open, so that no part of a bad form is
    /// taken for the next one.
    pub fn skip_rest_of_form(&mut self) {
        let mut depth = self.brackets().count();
        while depth > 0 {
            match self.tokens.next_raw().map(|token| token.kind) {
                Some(TokenKind::Open) => depth += 1,
                Some(TokenKind::Close) => depth -= 1,
                Some(_) => {}
                None => return,
            }
        }
    }

    /// Where the open brackets are, outermost first.
    fn brackets(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.frames.iter().filter(|frame| frame.state.is_bracket()).map(|frame| frame.start)
    }

    fn form_start(&self, otherwise: usize) -> usize {
        self.frames.first().map_or(otherwise, |frame| frame.start)
    }

    fn may_go_on(&self, token: Token) -> bool {
        use TokenKind::{BarSymbol, Close, Open, String};
        token.end == self.input.text.len()
            && !matches!(token.kind, Open | Close | String | BarSymbol)
    }

    /// Acts on a token. If that ends a datum, gives it and where it starts.
    #[inline(always)]
    fn take(&mut self, token: Token) -> Result<'gc, Option<(Value<'gc>, usize)>> {
        let (cx, input) = (self.cx, self.input);
        let value = match token.kind {
            TokenKind::Word | TokenKind::Number | TokenKind::Constant => {
                input.word(cx, token, self.fold_case)?
            }
            TokenKind::String => input.string(cx, token)?,
            TokenKind::BarSymbol => input.bar_symbol(cx, token)?,
            TokenKind::Character => input.character(token)?,
            TokenKind::Reference => self.reference(token)?,
            TokenKind::Close => return self.close(token).map(Some),
            _ => return self.punctuation(token).map(|()| None),
        };
        Ok(Some((value, token.start)))
    }

    #[inline(always)]
    fn punctuation(&mut self, token: Token) -> Result<'gc, ()> {
        let text = &self.input.text[token.range()];
        let state = match token.kind {
            TokenKind::Open if text.len() == 1 => State::EmptyList,
            TokenKind::Open if text == "#(" => State::Vector(self.items.len()),
            TokenKind::Open => State::Bytevector(self.items.len()),
            TokenKind::Quote => State::Quote,
            TokenKind::DatumComment => State::DatumComment,
            TokenKind::Label => {
                State::Label(self.labels.get_or_insert_default().open(self.cx, text)?)
            }
            TokenKind::Dot => return self.dot(token),
            TokenKind::Directive => return self.directive(token),
            TokenKind::Comment => return Ok(()),
            _ => {
                self.is_incomplete = true;
                return Err(self.input.unclosed_token(self.form_start(token.start), token));
            }
        };
        push(&mut self.held, &mut self.frames, Frame { start: token.start, state })
    }

    fn directive(&mut self, token: Token) -> Result<'gc, ()> {
        let is = |name: &str| self.input.text[token.range()].eq_ignore_ascii_case(name);
        if !is("#!fold-case") && !is("#!no-fold-case") {
            return Err(self.input.bad_word(token));
        }
        self.fold_case = is("#!fold-case");
        Ok(())
    }

    fn reference(&mut self, token: Token) -> Result<'gc> {
        let text = &self.input.text[token.range()];
        let found = self.labels.as_mut().and_then(|labels| labels.lookup(text));
        found.ok_or_else(|| self.input.unknown_label(token))
    }

    fn dot(&mut self, token: Token) -> Result<'gc, ()> {
        let message = match self.frames.last_mut() {
            Some(frame) => match frame.state {
                State::List { first, last } => {
                    frame.state = State::AfterDot { first, last };
                    return Ok(());
                }
                State::EmptyList => "a dot needs an element before it",
                State::AfterDot { .. } | State::AfterTail { .. } => "a list can have only one dot",
                State::Vector(_) | State::Bytevector(_) => "a vector cannot have a dot",
                _ => "a dot is not a datum",
            },
            None => "a dot outside a list",
        };
        Err(self.input.bad_dot(token.range(), message))
    }

    #[inline(always)]
    fn close(&mut self, token: Token) -> Result<'gc, (Value<'gc>, usize)> {
        let (cx, input) = (self.cx, self.input);
        let Some(Frame { start, state }) = self.frames.pop() else {
            return Err(input.stray_close(token));
        };
        let bytes = input.text.as_bytes();
        if state.is_bracket() && (bytes[start] == b'[') != (bytes[token.start] == b']') {
            return Err(input.mismatch(self.form_start(start), start, token));
        }
        let value = match state {
            State::List { first, .. } | State::AfterTail { first } => {
                self.record_list(first, start..token.end);
                first.value()
            }
            State::EmptyList if input.language == Language::Bombardo => Value::EMPTY,
            State::EmptyList => Value::NULL,
            State::Vector(from) => {
                let vector = cx.vector(&self.items[from..])?.value();
                if let Some(labels) = &mut self.labels {
                    self.items[from..].iter().for_each(|&item| labels.note(vector, item));
                }
                self.items.truncate(from);
                vector
            }
            State::Bytevector(from) => {
                cx.reserve(self.items.len() - from)?;
                cx.bytevector(self.items.drain(from..).filter_map(as_byte).collect())
            }
            State::AfterDot { .. } => {
                return Err(input.bad_dot(token.range(), "a dot needs an element after it"));
            }
            State::Quote | State::Label(_) | State::DatumComment => {
                return Err(self.closed_too_soon(start));
            }
        };
        Ok((value, start))
    }

    #[cold]
    fn closed_too_soon(&mut self, prefix: usize) -> Error<'gc> {
        while self.frames.pop().is_some_and(|frame| !frame.state.is_bracket()) {}
        self.input.missing_datum(prefix)
    }

    /// Hands a finished datum to what waits for it. If nothing does, gives it and where it starts.
    #[inline(always)]
    fn deliver(
        &mut self,
        mut value: Value<'gc>,
        mut range: Range<usize>,
    ) -> Result<'gc, Option<(Value<'gc>, usize)>> {
        let cx = self.cx;
        while let Some(top) = self.frames.len().checked_sub(1) {
            let Frame { start, state } = self.frames[top];
            match state {
                State::EmptyList => {
                    let first = self.element(value, range)?;
                    self.frames[top].state = State::List { first, last: first };
                }
                State::List { first, last } => {
                    let next = self.element(value, range)?;
                    last.set_cdr(cx, next.value());
                    self.frames[top].state = State::List { first, last: next };
                }
                State::AfterDot { first, last } => {
                    last.set_cdr(cx, value);
                    self.note(last, value);
                    self.frames[top].state = State::AfterTail { first };
                }
                State::AfterTail { .. } => {
                    return Err(self.input.bad_dot(range, "only one element may follow a dot"));
                }
                State::Bytevector(_) if as_byte(value).is_none() => {
                    let message = "a bytevector holds only exact integers from 0 to 255";
                    return Err(self.input.error(range, message));
                }
                State::Vector(_) | State::Bytevector(_) => {
                    push(&mut self.held, &mut self.items, value)?
                }
                State::DatumComment => _ = self.frames.pop(),
                State::Quote | State::Label(_) => {
                    self.frames.pop();
                    value = match state {
                        State::Label(index) => self.label(index, value, start..range.end)?,
                        _ => self.quotation(start, value, range.clone())?,
                    };
                    range.start = start;
                    continue;
                }
            }
            return Ok(None);
        }
        Ok(Some((value, range.start)))
    }

    fn label(&mut self, index: usize, value: Value<'gc>, range: Range<usize>) -> Result<'gc> {
        if self.labels.get_or_insert_default().close(index, value) {
            return Ok(value);
        }
        Err(self.input.error(range, "a label cannot stand for nothing but itself"))
    }

    /// The list that the mark at `start` abbreviates.
    fn quotation(&mut self, start: usize, value: Value<'gc>, range: Range<usize>) -> Result<'gc> {
        let (name, len) = match self.input.text.as_bytes()[start..] {
            [b'`', ..] if self.input.language == Language::Scheme => ("quasiquote", 1),
            [b',', b'@', ..] => ("unquote-splicing", 2),
            [b',', ..] => ("unquote", 1),
            _ => ("quote", 1),
        };
        self.cx.work(1)?;
        let head = self.element(self.cx.symbol(name).into(), start..start + len)?;
        self.record_list(head, start..range.end);
        head.set_cdr(self.cx, self.element(value, range)?.value());
        Ok(head.value())
    }

    /// A new last pair that holds `value`.
    #[inline(always)]
    fn element(&mut self, value: Value<'gc>, range: Range<usize>) -> Result<'gc, Pair<'gc>> {
        let pair = self.cx.pair(value, Value::NULL);
        self.note(pair, value);
        if let Some(positions) = &mut self.positions
            && self.frames.len() <= RECORDED_DEPTH
        {
            self.recorded += 1;
            if self.recorded.is_multiple_of(1024) {
                self.held.grow(1024 * BYTES_PER_POSITION)?;
            }
            positions.record_element(pair, self.input.span(range));
        }
        Ok(pair)
    }

    #[inline(always)]
    fn record_list(&mut self, first: Pair<'gc>, range: Range<usize>) {
        if let Some(positions) = &mut self.positions
            && self.frames.len() <= RECORDED_DEPTH
        {
            positions.record_list(first, self.input.span(range));
        }
    }

    #[inline(always)]
    fn note(&mut self, holder: Pair<'gc>, item: Value<'gc>) {
        if let Some(labels) = &mut self.labels {
            labels.note(holder.value(), item);
        }
    }
}

fn as_byte(value: Value) -> Option<u8> {
    value.as_fixnum()?.try_into().ok()
}
