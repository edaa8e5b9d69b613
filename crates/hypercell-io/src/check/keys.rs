//! The keys whose claims are checked, for each kind of result.

use crate::document::{Document, Field};
use crate::failure::quoted;

/// The keys of a result that nothing checks, quoted.
pub(super) fn unknown(document: &Document<'_>) -> Vec<String> {
    let Some(Field::Text(kind)) = document.get("kind") else { return Vec::new() };
    let known = match &**kind {
        "cell" => {
            "normal gcd bezout kernel reduction from_lll optimal sum_of_squares rhombicity gram gram_denominator"
        }
        "bezout" => "input gcd coefficients method optimal gram gram_denominator",
        "complete" => "vectors matrix det gcd reason",
        "reduce" => {
            "input width rank basis transform relations reduction from_lll delta gram gram_denominator"
        }
        "solve" => {
            "matrix width rhs moduli variables solution kernel solutions optimal certificate reason gram gram_denominator"
        }
        "kernel" => "matrix width kernel rank volume_squared gram gram_denominator",
        "hermite" => "input width hermite rank transform",
        "smith" => "input width diagonal rank left right",
        "relation" => "numbers degree digits status relation residual norm_bound optimal",
        _ => return Vec::new(),
    };
    let mut keys = outside(document, &format!("kind format_version {known}"));
    if let Some(Field::Object(certificate)) = document.get("certificate") {
        keys.extend(outside(certificate, "multipliers modulus"));
    }
    keys
}

fn outside(document: &Document<'_>, known: &str) -> Vec<String> {
    let keys = document.0.iter().map(|(key, _)| key);
    keys.filter(|key| !known.split(' ').any(|each| each == *key)).map(|key| quoted(key)).collect()
}
