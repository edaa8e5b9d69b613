//! A metric given in integers, decimals or fractions.

use crate::document::{Document, Field};
use crate::failure::Result;
use hypercell::{Int, Metric, Options, Real};

/// Mirrored entries of a computed matrix may differ by this share of the diagonal, as 1 over it.
const ROUNDING_SHARE: u64 = 1_000_000_000_000;

/// The Gram matrix is `metric / denominator`. Every digit given counts.
#[derive(Clone)]
pub struct Gram {
    pub metric: Metric,
    denominator: Int,
}

impl Gram {
    pub fn new(rows: &[Vec<Real>]) -> Result<Self> {
        let mut denominator = Int::ONE;
        for entry in rows.iter().flatten() {
            if !(&denominator % &entry.denominator).is_zero() {
                let common =
                    hypercell::bezout([denominator.clone(), entry.denominator.clone()])?.gcd;
                denominator *= &entry.denominator / common;
            }
        }
        let scale = |entry: &Real| &entry.numerator * (&denominator / &entry.denominator);
        let mut scaled: Vec<Vec<Int>> =
            rows.iter().map(|row| row.iter().map(scale).collect()).collect();
        if !denominator.is_one() && scaled.iter().all(|row| row.len() == rows.len()) {
            for (i, j) in (0..rows.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
                let difference = (&scaled[i][j] - &scaled[j][i]) * ROUNDING_SHARE;
                if difference.pow(2) <= &scaled[i][i] * &scaled[j][j] {
                    scaled[i][j] = scaled[j][i].clone();
                }
            }
        }
        Ok(Self { metric: Metric::new(scaled)?, denominator })
    }

    pub fn apply(gram: Option<&Self>, options: Options) -> Options {
        match gram {
            Some(gram) => options.metric(gram.metric.clone()),
            None => options,
        }
    }

    /// Adds the matrix to a result, so that `verify` can measure as the command did.
    pub(crate) fn record<'a>(gram: Option<&'a Self>, document: Document<'a>) -> Document<'a> {
        let Some(gram) = gram else { return document };
        let rows = hypercell::Rows::from_dense(gram.metric.rows().to_vec()).unwrap_or_default();
        document
            .with("gram", Field::Rows(std::borrow::Cow::Owned(rows)))
            .with("gram_denominator", &gram.denominator)
    }

    pub(crate) fn denominator(gram: Option<&Self>) -> &Int {
        const ONE: &Int = &Int::ONE;
        gram.map_or(ONE, |gram| &gram.denominator)
    }
}

/// A measure in the user's units: an integer under an integer metric, else a double.
pub(crate) fn unscaled(measure: &Int, denominator: &Int) -> Field<'static> {
    if denominator.is_one() {
        Field::Int(measure.clone())
    } else {
        Field::Float(quotient(measure, denominator))
    }
}

/// `a / b` as a double, for integers of any size and `b > 0`.
pub(crate) fn quotient(a: &Int, b: &Int) -> f64 {
    let words = |x: &Int| x.as_sign_words().1.len();
    let [a_shift, b_shift] = [a, b].map(|x| words(x).saturating_sub(4) * size_of::<usize>() * 8);
    let mantissa = (a >> a_shift).to_f64().value() / (b >> b_shift).to_f64().value();
    mantissa * (a_shift as f64 - b_shift as f64).exp2()
}
