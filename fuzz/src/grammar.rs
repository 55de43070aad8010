//! Turns bytes into a program by a grammar, so that the fuzzer gets past the reader.
//!
//! A line `name: text` is one rule for `name`, and `{other}` in the text stands for any rule of
//! `other`. A line `name = a b c` is a rule for each word. A name's first rule must lead to an end,
//! since it is the one taken when the bytes or the depth run out.

use std::collections::BTreeMap;

const MAX_DEPTH: usize = 14;

pub struct Grammar(BTreeMap<&'static str, Vec<&'static str>>);

impl Grammar {
    /// `builtins` become the rules of the name `builtin`.
    pub fn new(text: &'static str, builtins: Vec<&'static str>) -> Self {
        let mut rules = BTreeMap::from([("builtin", builtins)]);
        for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let (name, rest) = line.split_at(line.find([':', ' ']).expect("a rule has a name"));
            let rules = rules.entry(name).or_default();
            match rest.strip_prefix(" =") {
                Some(words) => rules.extend(words.split_whitespace()),
                None => rules.push(rest[1..].trim_start()),
            }
        }
        Grammar(rules)
    }

    /// Text for `name`. Of 256 choices, `mistakes` take a rule of some other name instead.
    pub fn generate(&self, name: &str, mut bytes: &[u8], mistakes: u8) -> String {
        let mut text = String::new();
        self.expand(name, &mut bytes, mistakes, 0, &mut text);
        text
    }

    fn expand(&self, name: &str, bytes: &mut &[u8], mistakes: u8, depth: usize, text: &mut String) {
        let mut byte = || match depth {
            MAX_DEPTH.. => 0,
            _ => usize::from(bytes.split_off_first().copied().unwrap_or(0)),
        };
        let (mut rules, mut choice) = (&self.0[name], byte());
        if choice + usize::from(mistakes) > 255 {
            rules = self.0.values().nth(byte() % self.0.len()).expect("the index is in range");
            choice = byte();
        }
        if rules.len() > 128 {
            choice += 256 * byte();
        }
        let mut rest = rules[choice % rules.len()];
        while let Some((before, after)) = rest.split_once('{') {
            let (inner, after) = after.split_once('}').expect("braces match");
            text.push_str(before);
            self.expand(inner, bytes, mistakes, depth + 1, text);
            rest = after;
        }
        text.push_str(rest);
    }
}
