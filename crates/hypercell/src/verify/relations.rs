//! Integer relations.

use super::{Failures, require};
use crate::error::Result;
use crate::numbers::matrix::dot;
use crate::{Int, Options, Real};

/// Checks that the digits support `relation` among `numbers`, or with `degree` among the powers
/// of one number. Without a relation, the search is repeated and must find none.
pub fn relation(
    numbers: &[Real],
    degree: Option<usize>,
    relation: Option<&[Int]>,
    norm_bound: f64,
    options: &Options,
) -> Result<Failures> {
    let search = crate::operations::relation::search(numbers, degree, options)?;
    // Another reduced basis may prove a somewhat different bound; only a refuted one is wrong.
    let ceiling = search
        .relation
        .as_deref()
        .or(relation)
        .map_or(search.shortest_candidate, |m| dot(m, m).to_f64().value().sqrt());
    require!(
        norm_bound <= ceiling * (1.0 + 1e-9),
        "the norm bound {norm_bound} is more than the digits can prove"
    );
    match relation {
        Some(relation) => {
            require!(
                crate::operations::relation::is_supported(numbers, degree, relation, options)?,
                "the digits do not support the relation"
            );
        }
        None => {
            require!(search.relation.is_none(), "the numbers do have a relation");
        }
    }
    Ok(Vec::new())
}
