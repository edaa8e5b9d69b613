//! Real numbers or vectors over one denominator, and which integer relations their digits support.

use crate::error::{Result, invalid};
use crate::exact::Exact;
use crate::numbers::integer::{bits, gcd, gcd_of, log2, ratio};
use crate::numbers::matrix::{dot, is_zero};
use crate::numbers::metric::Form;
use crate::{Int, Options, Real};
use dashu_int::ops::Abs;
use std::f64::consts::{E, PI};

/// A relation counts only if random numbers would fit one as short with a chance under 2^this.
const LOG_CHANCE: f64 = -17.0;

/// Bits kept below the finest error, so that rounding to a common scale adds next to nothing.
const GUARD_BITS: usize = 32;

/// The last digits of a printed double are often a few units off, so a root may be 2^this errors away.
const ROOT_BITS: usize = 10;

/// One coordinate of all the numbers, with its error bounds.
#[derive(Default)]
pub(crate) struct Coordinate {
    pub values: Vec<Int>,
    pub errors: Vec<Int>,
}

/// Real numbers have one coordinate, and complex ones two.
pub(crate) struct Scaled {
    pub coordinates: Vec<Coordinate>,
    scale: Int,
    /// The number whose powers these are, if they are, with its parts over one denominator.
    pub base: Option<Vec<Real>>,
}

fn over_one_denominator<'a>(numbers: impl Iterator<Item = &'a Real> + Clone) -> (Vec<Real>, Int) {
    let scale = numbers
        .clone()
        .fold(Int::ONE, |scale, x| &x.denominator / gcd(&scale, &x.denominator) * scale);
    let scaled = |x: &Real| {
        let factor = &scale / &x.denominator;
        Real {
            numerator: &x.numerator * &factor,
            error: &x.error * factor,
            denominator: scale.clone(),
        }
    };
    (numbers.map(scaled).collect(), scale)
}

impl Coordinate {
    fn tolerance(&self, m: &[Int]) -> Int {
        m.iter().zip(&self.errors).map(|(m, error)| m.abs() * error).sum()
    }

    fn terms(&self, m: &[Int]) -> Vec<Int> {
        m.iter().zip(&self.values).map(|(m, x)| m * x).collect()
    }

    /// `log2` of how near to zero a combination must come. An exact one has the step of its values.
    fn log_window(&self, m: &[Int]) -> f64 {
        let tolerance = self.tolerance(m);
        log2(&if tolerance.is_zero() { gcd_of(&self.values) } else { tolerance })
    }
}

impl Scaled {
    pub fn new(numbers: &[Vec<Real>], degree: Option<usize>, options: &Options) -> Result<Self> {
        numbers.iter().flatten().try_for_each(Real::validate)?;
        let dimension = numbers.first().map_or(0, Vec::len);
        if let Some(i) = numbers.iter().position(|vector| vector.len() != dimension) {
            return invalid(format!(
                "vector {} has {} entries, but the first has {dimension}",
                i + 1,
                numbers[i].len()
            ));
        }
        let (all, scale) = over_one_denominator(numbers.iter().flatten());
        match (numbers.len(), degree) {
            _ if all.is_empty() => invalid("there are no numbers: give at least one"),
            (_, None) => {
                let coordinate = |c: usize| {
                    let (values, errors) = all[c..]
                        .iter()
                        .step_by(dimension)
                        .map(|x| (x.numerator.clone(), x.error.clone()))
                        .unzip();
                    Coordinate { values, errors }
                };
                Ok(Self {
                    coordinates: (0..dimension).map(coordinate).collect(),
                    scale,
                    base: None,
                })
            }
            (1, _) if dimension > 2 => invalid("a degree goes with a number, not with a vector"),
            (1, Some(degree @ 1..)) => Self::powers(all, degree, options),
            (1, _) => invalid("the degree must be at least 1"),
            (count, _) => invalid(format!("a degree goes with one number, but there are {count}")),
        }
    }

    fn powers(mut base: Vec<Real>, degree: usize, options: &Options) -> Result<Self> {
        base.truncate(
            if base.get(1).is_some_and(|im| im.numerator.is_zero() && im.error.is_zero()) {
                1
            } else {
                2
            },
        );
        let (re, im) = (&base[0].numerator, base.get(1).map_or(Int::ZERO, |x| x.numerator.clone()));
        let (error, denominator) =
            (base.iter().map(|x| &x.error).sum::<Int>(), &base[0].denominator);
        // The powers are the largest matrix here if their words are counted as entries.
        let words =
            (bits(re).max(bits(&im)).max(bits(denominator)) / 64 + 1).saturating_mul(degree);
        options.allow_dense(degree.saturating_add(1), words.saturating_add(1))?;
        // Exact powers stay exact; others are cut off far below their error.
        let scale = if error.is_zero() {
            denominator.pow(degree)
        } else {
            denominator.pow(2) << GUARD_BITS
        };
        let modulus = |re: &Int, im: &Int| {
            if im.is_zero() { re.abs() } else { (re * re + im * im).nth_root(2) + 1 }
        };
        let (mut reals, mut imaginaries, mut errors) =
            (vec![scale.clone()], vec![Int::ZERO], vec![Int::ZERO]);
        let reach = modulus(re, &im) + &error;
        for k in 0..degree {
            options.report("powers", k, degree)?;
            let (a, b) = (&reals[k], &imaginaries[k]);
            let spread = &errors[k] * &reach + modulus(a, b) * &error;
            errors.push(if error.is_zero() {
                spread
            } else {
                spread / denominator + 1 + base.len()
            });
            let next = ((a * re - b * &im) / denominator, (a * &im + b * re) / denominator);
            reals.push(next.0);
            imaginaries.push(next.1);
        }
        let coordinates = [reals, imaginaries].into_iter().take(base.len());
        let coordinates =
            coordinates.map(|values| Coordinate { values, errors: errors.clone() }).collect();
        Ok(Self { coordinates, scale, base: Some(base) })
    }

    pub fn len(&self) -> usize {
        self.coordinates[0].values.len()
    }

    /// The bits of a number's largest error.
    pub fn error_bits(&self, i: usize) -> usize {
        self.coordinates.iter().map(|coordinate| bits(&coordinate.errors[i])).max().unwrap_or(0)
    }

    /// `|m · x|`
    pub fn residual(&self, m: &[Int]) -> f64 {
        self.coordinates
            .iter()
            .map(|coordinate| ratio(&dot(m, &coordinate.values), &self.scale))
            .fold(0.0, f64::hypot)
    }

    /// Whether `m` is not zero, and `m · x` can be zero within the errors.
    pub fn fits(&self, m: &[Int]) -> bool {
        !is_zero(m)
            && self
                .coordinates
                .iter()
                .all(|coordinate| dot(m, &coordinate.values).abs() <= coordinate.tolerance(m))
    }

    /// Whether `m` fits so closely, in some one coordinate, that it is no accident in a search among
    /// `n` numbers.
    pub fn supports(&self, m: &[Int], n: usize) -> bool {
        // Each integer vector this short fits by accident with about the chance tolerance / spread.
        let log_chance = |coordinate: &Coordinate| {
            let terms = coordinate.terms(m);
            coordinate.log_window(m) - log2(&dot(&terms, &terms)) / 2.0
        };
        self.is_no_accident(
            m,
            n,
            self.coordinates.iter().map(log_chance).fold(f64::INFINITY, f64::min),
        )
    }

    /// The same with the evidence of all coordinates, each as far as those before it do not predict
    /// it. Structure among the numbers can fool this, so it does not stand alone.
    pub fn supports_jointly(&self, m: &[Int], n: usize) -> bool {
        let (mut spreads, mut log_chance) = (Exact::empty(Form::euclidean(0..m.len())), 0.0);
        for coordinate in &self.coordinates {
            if spreads.push(coordinate.terms(m)).is_ok() {
                let log_spread =
                    (log2(spreads.det(spreads.len())) - log2(spreads.det(spreads.len() - 1))) / 2.0;
                log_chance += (coordinate.log_window(m) - log_spread).min(0.0);
            }
        }
        self.is_no_accident(m, n, log_chance)
    }

    fn is_no_accident(&self, m: &[Int], n: usize, log_chance: f64) -> bool {
        let has_root = || match self.base.as_deref() {
            Some([x]) => changes_sign(m, x),
            Some(_) => self.is_near_root(m),
            None => true,
        };
        self.fits(m)
            && (self.coordinates.iter().all(|coordinate| coordinate.tolerance(m).is_zero())
                || (log_count(m, n) + log_chance < LOG_CHANCE && has_root()))
    }

    /// [`changes_sign`] for a complex number: a root lies within the degree times Newton's step.
    fn is_near_root(&self, polynomial: &[Int]) -> bool {
        let derivative: Vec<Int> =
            polynomial.iter().zip(0_usize..).skip(1).map(|(c, k)| c * k).collect();
        let square = |m: &[Int]| {
            self.coordinates.iter().map(|part| dot(m, &part.values).pow(2)).sum::<Int>()
        };
        let reach = &self.coordinates[0].errors[1] << ROOT_BITS;
        square(polynomial) * self.scale.pow(2) <= square(&derivative) * reach.pow(2)
    }
}

/// Whether a polynomial has a root within about the error of `x`. Being small there is not enough: a
/// power of `x − 1` is tiny at 1.002.
fn changes_sign(polynomial: &[Int], x: &Real) -> bool {
    let sign_at = |numerator: Int| {
        let (mut value, mut power) = (Int::ZERO, Int::ONE);
        for coefficient in polynomial.iter().rev().skip_while(|c| c.is_zero()) {
            value = value * &numerator + coefficient * &power;
            power *= &x.denominator;
        }
        value.signum()
    };
    let reach = &x.error << ROOT_BITS;
    sign_at(&x.numerator - &reach) * sign_at(&x.numerator + &reach) <= Int::ZERO
}

/// `log2` of an upper bound on the integer vectors in `n` dimensions that are no longer than `m`.
fn log_count(m: &[Int], n: usize) -> f64 {
    let (n, log_norm) = (n as f64, log2(&dot(m, m)) / 2.0);
    // Their unit cubes fit in a ball that is wider by half a diagonal.
    let log_radius = log_norm + (1.0 + n.sqrt() / 2.0 * (-log_norm).exp2()).log2();
    let in_ball = n * (log_radius + (2.0 * PI * E / n).log2() / 2.0) - (PI * n).log2() / 2.0;
    // Or each is a sum of |m|² signed unit vectors or zeros.
    in_ball.min((2.0 * log_norm).exp2() * (2.0 * n + 1.0).log2())
}
