//! Chemical formulas, such as `Al2 O3`, `Fe2O3` and `Ca (O H)2`.

use crate::bulk::elements;

/// Elements with their counts. Isotopes of hydrogen count as H.
#[derive(Default)]
pub(super) struct Formula {
    pub counts: Vec<(&'static str, f64)>,
    pub is_given: bool,
    pub has_deuterium: bool,
    /// Whether all of the text was understood, so that it can contradict something.
    pub is_whole: bool,
}

impl Formula {
    /// Where the letter case does not tell `CO` from `Co`, `is_named` says whether an atom's name
    /// starts with the pair.
    pub fn parse(text: &str, is_named: impl Fn(&str) -> bool) -> Self {
        let is_cased = text.contains(char::is_lowercase) && text.contains(char::is_uppercase);
        let mut formula = Self { is_given: true, is_whole: true, ..Self::default() };
        let (mut terms, mut opened) = (Vec::<(&'static str, f64)>::new(), Vec::new());
        let mut rest = text.trim();
        while let Some(first) = rest.chars().next() {
            let letters = elements::leading_letters(rest);
            let is_pair = letters.get(..2).is_some_and(|pair| match elements::exact(pair) {
                _ if is_cased => pair.ends_with(char::is_lowercase),
                Some(symbol) if !elements::is_superheavy(symbol) => {
                    is_named(pair)
                        || (letters == pair
                            && [&pair[..1], &pair[1..]]
                                .iter()
                                .any(|one| elements::exact(one).is_none()))
                }
                _ => false,
            });
            let (name, after) = rest.split_at(if is_pair { 2 } else { first.len_utf8() });
            let digits = after.len()
                - after.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.').len();
            let count = if digits == 0 { Some(1.0) } else { after[..digits].parse::<f64>().ok() };
            rest = after[digits..].trim_start();
            formula.has_deuterium |= name.eq_ignore_ascii_case("d");
            match (first, elements::with_isotopes(name), count) {
                ('(' | '[', ..) if digits == 0 => opened.push(terms.len()),
                (')' | ']', _, Some(count)) if !opened.is_empty() => {
                    terms[opened.pop().unwrap_or(0)..].iter_mut().for_each(|term| term.1 *= count);
                }
                (_, Some(symbol), Some(count)) if symbol != elements::UNKNOWN => {
                    terms.push((symbol, count))
                }
                _ => formula.is_whole = false,
            }
        }
        formula.is_whole &= !terms.is_empty() && opened.is_empty();
        for (symbol, count) in terms {
            match formula.counts.iter_mut().find(|known| known.0 == symbol) {
                Some(known) => known.1 += count,
                None => formula.counts.push((symbol, count)),
            }
        }
        formula
    }

    pub fn has(&self, symbol: &str) -> bool {
        self.counts.iter().any(|known| known.0 == symbol)
    }

    pub fn atoms(&self) -> f64 {
        self.counts.iter().map(|known| known.1).sum()
    }
}
