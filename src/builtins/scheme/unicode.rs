//! What Scheme needs of Unicode beyond the standard library: simple case mappings, which keep a
//! character one character, case folding, and the values of decimal digits. The mappings are
//! derived from the standard library's full ones, so all of them follow one version of Unicode.

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

fn only(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}

pub fn upcase(c: char) -> char {
    // Greek letters with an iota below have a one-character capital besides their full one.
    let distance = match c {
        'ᾀ'..='ᾇ' | 'ᾐ'..='ᾗ' | 'ᾠ'..='ᾧ' => 8,
        'ᾳ' | 'ῃ' | 'ῳ' => 9,
        _ => return only(c.to_uppercase()).unwrap_or(c),
    };
    char::from_u32(u32::from(c) + distance).unwrap_or(c)
}

pub fn downcase(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

pub fn fold(c: char) -> char {
    match c {
        _ if c.is_ascii() => c.to_ascii_lowercase(),
        // These pair with `I` and `i` in Turkic languages only.
        'ı' | 'İ' => c,
        // Cherokee had capitals first, and folds to them.
        '\u{13A0}'..='\u{13FD}' | '\u{AB70}'..='\u{ABBF}' => upcase(c),
        _ => downcase(upcase(c)),
    }
}

/// Folds `text` in full, so that `ß` becomes `ss`.
pub fn fold_text(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut folded = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            'ı' => folded.push(c),
            _ => folded.extend(c.to_lowercase().flat_map(char::to_uppercase).map(fold)),
        }
    }
    folded
}

fn is_digit(c: char) -> bool {
    c.general_category() == GeneralCategory::DecimalNumber
}

/// Unicode keeps every script's digits together and in order, from zero to nine.
pub fn digit_value(c: char) -> Option<usize> {
    if c.is_ascii() {
        return c.to_digit(10).map(|digit| digit as usize);
    }
    is_digit(c).then(|| ('\0'..c).rev().take_while(|&before| is_digit(before)).count() % 10)
}
