//! Characters.

use super::equivalence::chain;
use super::unicode::{self, fold};
use crate::gc::{Error, Rest, Tag, Value, builtins};

builtins! {
    CHARS in Scheme;

    /// Tells whether `value` is a character.
    #[builtin("char?")]
    fn is_char(_cx, value: Value<'gc>) -> bool {
        Ok(value.as_char().is_some())
    }

    /// Gives the Unicode code point of `char`.
    ///
    ///     (char->integer #\A) ; => 65
    #[builtin("char->integer")]
    fn char_to_integer(_cx, char: char) -> usize {
        Ok(char as usize)
    }

    /// Gives the character with the Unicode code point `code`.
    ///
    ///     (integer->char 955) ; => #\λ
    #[builtin("integer->char")]
    fn integer_to_char(_cx, code: usize) -> char {
        u32::try_from(code).ok().and_then(char::from_u32).ok_or_else(|| {
            Error::new(Tag::Range, format!("no character has the code {code}"))
                .hint("codes run from 0 to #x10FFFF, without #xD800 to #xDFFF")
        })
    }

    /// Tells whether the characters are all the same.
    #[builtin("char=?")]
    fn equal(cx, first: char, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(a == b))
    }

    /// Tells whether the code points of the characters rise from left to right.
    ///
    ///     (char<? #\a #\b #\c) ; => #t
    #[builtin("char<?")]
    fn less(cx, first: char, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(a < b))
    }

    /// Tells whether the code points of the characters fall from left to right.
    #[builtin("char>?")]
    fn greater(cx, first: char, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(a > b))
    }

    /// Tells whether the code points of the characters never fall from left to right.
    #[builtin("char<=?")]
    fn at_most(cx, first: char, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(a <= b))
    }

    /// Tells whether the code points of the characters never rise from left to right.
    #[builtin("char>=?")]
    fn at_least(cx, first: char, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(a >= b))
    }

    /// Like `char=?`, but ignores case.
    ///
    ///     (char-ci=? #\я #\Я) ; => #t
    #[builtin("char-ci=?")]
    fn folded_equal(cx, first: char, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(fold(a) == fold(b)))
    }

    /// Like `char<?`, but ignores case.
    #[builtin("char-ci<?")]
    fn folded_less(cx, first: char, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(fold(a) < fold(b)))
    }

    /// Like `char>?`, but ignores case.
    #[builtin("char-ci>?")]
    fn folded_greater(cx, first: char, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(fold(a) > fold(b)))
    }

    /// Like `char<=?`, but ignores case.
    #[builtin("char-ci<=?")]
    fn folded_at_most(cx, first: char, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(fold(a) <= fold(b)))
    }

    /// Like `char>=?`, but ignores case.
    #[builtin("char-ci>=?")]
    fn folded_at_least(cx, first: char, others: Rest<'_, 'gc>) -> bool {
        chain(cx, first, others, |a, b| Ok(fold(a) >= fold(b)))
    }

    /// Tells whether `char` is a letter of any script.
    #[builtin("char-alphabetic?")]
    fn is_alphabetic(_cx, char: char) -> bool {
        Ok(char.is_alphabetic())
    }

    /// Tells whether `char` is a decimal digit of any script.
    #[builtin("char-numeric?")]
    fn is_numeric(_cx, char: char) -> bool {
        Ok(unicode::digit_value(char).is_some())
    }

    /// Tells whether `char` is a space, a tab, a line end or other white space.
    #[builtin("char-whitespace?")]
    fn is_whitespace(_cx, char: char) -> bool {
        Ok(char.is_whitespace())
    }

    /// Tells whether `char` is a capital letter.
    #[builtin("char-upper-case?")]
    fn is_upper_case(_cx, char: char) -> bool {
        Ok(char.is_uppercase())
    }

    /// Tells whether `char` is a small letter.
    #[builtin("char-lower-case?")]
    fn is_lower_case(_cx, char: char) -> bool {
        Ok(char.is_lowercase())
    }

    /// Gives the value of a decimal digit of any script, or `#f` for another character.
    ///
    ///     (digit-value #\7) ; => 7
    #[builtin("digit-value")]
    fn digit_value(_cx, char: char) -> Option<usize> {
        Ok(unicode::digit_value(char))
    }

    /// Gives the capital form of `char`, or `char` itself if no one character is that.
    ///
    ///     (char-upcase #\ж) ; => #\Ж
    #[builtin("char-upcase")]
    fn char_upcase(_cx, char: char) -> char {
        Ok(unicode::upcase(char))
    }

    /// Gives the small form of `char`, or `char` itself if it has none.
    #[builtin("char-downcase")]
    fn char_downcase(_cx, char: char) -> char {
        Ok(unicode::downcase(char))
    }

    /// Gives the form of `char` that the `char-ci` procedures compare.
    ///
    ///     (char-foldcase #\ς) ; => #\σ
    #[builtin("char-foldcase")]
    fn char_foldcase(_cx, char: char) -> char {
        Ok(fold(char))
    }
}
