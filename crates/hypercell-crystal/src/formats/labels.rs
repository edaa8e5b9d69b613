//! Which element a type symbol or a label stands for. Where it may stand for two, it is refused.

use super::formula::Formula;
use super::number;
use crate::bulk::elements::{self, UNKNOWN, leading_letters};
use std::collections::BTreeSet;

/// Why a name gives no element, as the end of a sentence about it.
pub(super) type Doubt = &'static str;

const NO_ELEMENT: Doubt = "names no element";
const TWO_ELEMENTS: Doubt = "may name either of two elements";
const SEVERAL: Doubt = "may stand for several elements";
const OUTSIDE: Doubt = "names no element of the formula";

/// Words that start like an element, and stand for a vacancy or a class of them.
const PLACEHOLDERS: &str =
    "va vac vacancy void ree ln tr me dummy centroid cent ring site metal cation anion";

/// Groups that files give as one site. Some read as an element with a number.
const GROUPS: &str = "NH2 NH3 NH4 NO2 NO3 CO2 CO3 PO3 PO4 SO3 SO4 BH4 BF4 BO3 CN";

/// Endings of a label that name a kind of site.
const SITE_WORDS: &str = "oct tet val ap eq ax int sub w a b c m t x y z";

/// What a file says of its elements, besides the name at hand.
#[derive(Default)]
pub(super) struct Context<'a> {
    formula: Formula,
    names: BTreeSet<&'a str>,
    stems: BTreeSet<&'a str>,
    /// Whether some name is cased as `Fe` is, so that capitals mean something.
    has_cased_names: bool,
}

fn is_listed(word: &str, list: &str) -> bool {
    list.split(' ').any(|each| each.eq_ignore_ascii_case(word))
}

/// The two-letter element that a text starts with, cased as chemists write it.
fn cased_element(text: &str) -> Option<&'static str> {
    text.get(..2).and_then(|start| elements::exact(start).filter(|symbol| *symbol == start))
}

/// A type such as `0.8Nb + 0.2Zr`.
pub(super) fn mixture(kind: &str) -> Option<Vec<(&'static str, f64)>> {
    let term = |term: &str| {
        let (share, symbol) = term.split_at(term.find(char::is_alphabetic)?);
        // A number above 1 is an isotope's mass.
        Some((
            elements::with_isotopes(symbol.trim())?,
            number(share.trim()).filter(|x| *x > 0.0 && *x <= 1.0)?,
        ))
    };
    kind.split('+').map(term).collect()
}

impl<'a> Context<'a> {
    pub fn new(formula: Formula, names: impl IntoIterator<Item = &'a str>) -> Self {
        let names: BTreeSet<&str> = names.into_iter().collect();
        let stems: BTreeSet<&str> = names.iter().map(|name| leading_letters(name)).collect();
        let has_cased_names = stems.iter().any(|stem| cased_element(stem).is_some());
        Self { formula, names, stems, has_cased_names }
    }

    /// A type symbol states its element, even one that the formula leaves out.
    pub fn of_type(&self, kind: &str) -> Result<&'static str, Doubt> {
        let stem = leading_letters(kind);
        let is_bare = !kind[stem.len()..].contains(char::is_alphabetic);
        match elements::exact(stem).filter(|_| is_bare && !self.is_group(kind)) {
            Some(symbol) if self.formula.has(symbol) => Ok(symbol),
            // `W` is the usual letter for water too.
            Some(symbol) if symbol == "W" || elements::is_superheavy(symbol) => self.of_label(kind),
            Some(symbol) if symbol == stem || !self.formula.is_whole => Ok(symbol),
            _ => self.of_label(kind),
        }
    }

    /// A label starts with its element, as `Fe3+`, `O12` and `Ow` do.
    pub fn of_label(&self, label: &str) -> Result<&'static str, Doubt> {
        let stem = leading_letters(label);
        let lower = stem.to_ascii_lowercase();
        let symbol = if lower.starts_with("wat")
            || is_listed(label.trim_end_matches(char::is_numeric), "h2o h3o d2o")
        {
            "O"
        } else if let Some(symbol) = elements::by_name(&lower) {
            symbol
        } else if is_listed(stem, PLACEHOLDERS) {
            return Err(NO_ELEMENT);
        } else {
            let (symbol, length) = match self.formula.is_whole {
                true => self.by_formula(label)?,
                false => self.without_formula(label)?,
            };
            if self.runs_on_to_another(symbol, &label[length..]) {
                return Err(SEVERAL);
            }
            symbol
        };
        let is_water =
            |stem: &&str| stem.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("wat"));
        let is_outside = !self.formula.has(symbol)
            && match symbol {
                "W" => self.formula.is_given || self.stems.iter().any(is_water),
                // Formulas often leave hydrogen out.
                "H" | UNKNOWN => false,
                _ => self.formula.is_whole,
            };
        if is_outside { Err(OUTSIDE) } else { Ok(symbol) }
    }

    /// The element, and the letters that name it.
    fn by_formula(&self, label: &str) -> Result<(&'static str, usize), Doubt> {
        let stem = leading_letters(label);
        let listed = |length: usize| {
            let start = stem.get(..length)?;
            let is_deuterium = self.formula.has_deuterium && start.eq_ignore_ascii_case("d");
            let symbol = if is_deuterium { Some("H") } else { elements::exact(start) };
            symbol.filter(|symbol| self.formula.has(symbol)).map(|symbol| (symbol, length))
        };
        match (listed(2), listed(1)) {
            (Some(_), Some(_)) if self.is_group(label) => Err(TWO_ELEMENTS),
            (Some(two), Some(one)) if cased_element(stem).is_none() && self.has_cased_names => {
                // `CO1` beside `Co1` is carbon; without `Co1` it is all the cobalt that there is.
                let is_taken = self.stems.iter().any(|other| cased_element(other) == Some(two.0));
                Ok(if is_taken { one } else { two })
            }
            (Some(found), _) | (_, Some(found)) => Ok(found),
            (None, None) => self.without_formula(label),
        }
    }

    fn without_formula(&self, label: &str) -> Result<(&'static str, usize), Doubt> {
        let stem = leading_letters(label);
        let [two, one] = [2, 1].map(|length| stem.get(..length).and_then(elements::with_isotopes));
        let is_cased = cased_element(stem).is_some();
        let ending = |length: usize| &stem[length..];
        let is_site = |length| ending(length).is_empty() || is_listed(ending(length), SITE_WORDS);
        let starts_anew = |length| ending(length).starts_with(char::is_uppercase);
        match (two, one) {
            _ if self.is_group(label) => Err(SEVERAL),
            (Some(two), Some(_)) if elements::is_superheavy(two) => Err(TWO_ELEMENTS),
            (Some(_), Some(one)) if !is_cased && self.may_be_one_letter(label, one) => {
                Err(TWO_ELEMENTS)
            }
            (Some(two), _) if is_site(2) || (is_cased && (starts_anew(2) || stem.len() == 3)) => {
                Ok((two, 2))
            }
            // The atoms of molecules are told apart by any letters.
            (None, Some(one))
                if ["C", "H", "N", "O", UNKNOWN].contains(&one)
                    && (stem.len() <= 4 || one == "O")
                    && !stem.starts_with(['D', 'd', 'T', 't']) =>
            {
                Ok((one, 1))
            }
            (None, Some(one)) if stem.len() == 1 && !stem.eq_ignore_ascii_case("t") => Ok((one, 1)),
            (None, Some(one)) if is_site(1) && !["W", "H"].contains(&one) => Ok((one, 1)),
            _ => Err(NO_ELEMENT),
        }
    }

    /// `CO3` is the third cobalt atom if there is a first.
    fn is_group(&self, name: &str) -> bool {
        let bare = name.trim_end_matches(['+', '-']);
        GROUPS.split(' ').any(|group| group == bare)
            && !self.names.contains(&*format!("{}1", leading_letters(name)))
    }

    /// Whether capitals such as `CA1` may as well be a carbon atom's label as a calcium atom's. They
    /// may beside `C1` or `CB1`, or beside `Fe1`; and `HO1` beside `O1` is often its hydrogen.
    fn may_be_one_letter(&self, label: &str, one: &str) -> bool {
        let is_capitals = !label[..2].contains(char::is_lowercase);
        let is_one_letter = |other: &str| other.get(..2).and_then(elements::exact).is_none();
        let first = &label[..1];
        let mut siblings =
            self.stems.range(first..).copied().take_while(|other| other.starts_with(first));
        (is_capitals
            && ((self.has_cased_names && "CHNO".contains(one)) || siblings.any(is_one_letter)))
            || (one == "H" && self.names.contains(&label[1..]))
    }

    /// Whether the rest of a label names a second element, as in `FeNi`, `Al1/Si1` and `NaK`. One
    /// letter is more often a site's, as in `FeB`, unless the element has no other place.
    fn runs_on_to_another(&self, symbol: &str, rest: &str) -> bool {
        let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || "/,.+-&_ ".contains(c));
        let second = leading_letters(rest);
        let has_no_place = |other: &str| {
            let mut stems = self.stems.iter();
            self.formula.has(other)
                && !stems.any(|stem| {
                    stem.get(..other.len()).is_some_and(|start| start.eq_ignore_ascii_case(other))
                })
        };
        let is_named = |other: &'static str| other != symbol && other != "H" && symbol != "H";
        cased_element(second).is_some_and(|other| second.len() == 2 && is_named(other))
            || elements::exact(second).is_some_and(|other| is_named(other) && has_no_place(other))
    }
}
