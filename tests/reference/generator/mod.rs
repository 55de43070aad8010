//! Turns any bytes into a Bombardo program that does what a compiler would rather it did not.
//!
//! Each program and each procedure uses only some of the grammar's features, because a procedure
//! that used them all would never be optimised.

mod grammar;

use grammar::Feature::Plain;
use grammar::{PRELUDE, PROGRAM, Rule, rules};

pub fn program(bytes: &[u8]) -> String {
    let mut generator = Generator { bytes, text: PRELUDE.to_owned(), in_program: 0 };
    generator.in_program = generator.some_features() | generator.some_features();
    generator.expand(PROGRAM, 9, generator.in_program);
    for _ in 0..4 + generator.byte() % 8 {
        generator.expand("(Refuel) <top>\n", 8, generator.in_program);
    }
    generator.text
}

struct Generator<'a> {
    bytes: &'a [u8],
    text: String,
    /// A bit for each feature.
    in_program: u16,
}

impl Generator<'_> {
    fn byte(&mut self) -> u8 {
        self.bytes.split_off_first().copied().unwrap_or(0)
    }

    fn word(&mut self) -> u16 {
        u16::from_le_bytes([self.byte(), self.byte()])
    }

    fn some_features(&mut self) -> u16 {
        self.word() | 1 << Plain as u16
    }

    fn expand(&mut self, mut template: &str, depth: u8, features: u16) {
        while let Some((before, symbol, after)) = next_symbol(template) {
            self.text += before;
            let is_procedure = matches!(symbol, "function" | "host");
            let features =
                if is_procedure { self.in_program & self.some_features() } else { features };
            let rule = self.choose(rules(symbol), depth, features);
            self.expand(rule, depth.saturating_sub(1), features);
            template = after;
        }
        self.text += template;
    }

    fn choose(&mut self, rules: &[Rule], depth: u8, features: u16) -> &'static str {
        let weight = |&(weight, feature, text): &Rule| {
            let is_allowed = features & 1 << feature as u16 != 0;
            let fits = depth > 2 || text == rules[0].2 || next_symbol(text).is_none();
            if is_allowed && fits { u16::from(weight) } else { 0 }
        };
        let mut ticket = self.word() % rules.iter().map(weight).sum::<u16>();
        for rule in rules {
            match ticket.checked_sub(weight(rule)) {
                Some(rest) => ticket = rest,
                None => return rule.2,
            }
        }
        unreachable!("the ticket is below the total weight")
    }
}

/// Splits `text` around its first `<name>`.
fn next_symbol(text: &str) -> Option<(&str, &str, &str)> {
    text.match_indices('<').find_map(|(start, _)| {
        let (name, after) = text[start + 1..].split_once('>')?;
        let is_name = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_lowercase());
        is_name.then_some((&text[..start], name, after))
    })
}
