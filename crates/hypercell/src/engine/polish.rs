//! The end of a reduction: rounds until nothing changes, then the cheapest proof that holds.

use super::factor::{IMAGE_BITS, image};
use super::frame::Frame;
use super::limbs::Limbs;
use super::rounds::{Basis, Effort, Measure, SHORT_ROWS, aimed_delta};
use super::seysen::size_reduce;
use super::simd::Grid;
use super::team::Team;
use super::terms::Terms;
use super::wide::{Proved, Wide};
use crate::Options;
use crate::error::Result;
use crate::trace::{Rung, trace};

/// With fewer rows, a proof that fails does not fail for want of care.
const CAREFUL_ROWS: usize = 100;

/// Rounds that change nothing and still give no proof, before the engine gives up.
const IDLE_ROUNDS: usize = 2;

pub(crate) enum Proof {
    /// In doubles alone, under one scale.
    Frame(Box<Frame>),
    /// Lower bounds on the squared heights.
    Wide(Vec<f64>),
}

impl Basis {
    fn measured(&self, measure: Measure) -> Limbs {
        match measure {
            Measure::Heavy => self.heavy.clone(),
            Measure::Light => self.light.clone(),
            Measure::Both(_) => self.heavy.clone().beside(self.light.clone()),
        }
    }

    /// The measured rows in doubles, under one scale.
    pub fn image(&self, measure: Measure) -> Grid {
        self.with_parts(measure, |parts| {
            let sizes = parts.iter().map(|(limbs, shift)| limbs.all_rough_bits() - shift);
            let scale = (sizes.max().unwrap_or(0) - IMAGE_BITS).max(0);
            image(parts, self.len(), |_| scale)
        })
    }

    /// Rounds on the first `active` rows until `accept` takes their result. It is offered the `μ`
    /// of a round that one scale held, or `None` once a round has changed nothing.
    pub fn settle<T>(
        &mut self,
        measure: Measure,
        active: usize,
        delta: f64,
        options: &Options,
        mut accept: impl FnMut(&mut Self, Option<&Grid>, &Team) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let team = Team::new(active, options);
        let effort = Effort { rough_delta: None, delta: aimed_delta(delta), is_thorough: true };
        // A round that doubles cannot finish still takes some bits off, so this many are never
        // needed; past them the exact rung takes over.
        let rounds = (64 + self.heavy.all_rough_bits().max(self.light.all_rough_bits()) as usize)
            * (active + 4);
        let mut idle = 0;
        for round in 0..rounds {
            trace(if round == 0 { Rung::Doubles } else { Rung::Repolish });
            options.report("polishing", round, 0)?;
            let is_zero = |i: usize| {
                self.with_parts(measure, |parts| parts.iter().all(|part| part.0.is_zero(i)))
            };
            if (0..active).any(is_zero) {
                break;
            }
            let outcome = self.round(measure, active, effort, &team, options)?;
            if let Some(mu) = outcome.mu.filter(|_| outcome.is_complete)
                && let Some(accepted) = accept(self, Some(&mu), &team)?
            {
                return Ok(Some(accepted));
            }
            if outcome.swaps == 0 && outcome.is_complete {
                idle += 1;
                let accepted = accept(self, None, &team)?;
                if accepted.is_some() || idle == IDLE_ROUNDS {
                    return Ok(accepted);
                }
            }
        }
        Ok(None)
    }

    /// Makes the first `active` rows LLL-reduced, and size-reduces the others against them.
    /// `None` if they are dependent, or δ is too near 1 for any margin.
    pub fn polish(
        &mut self,
        measure: Measure,
        active: usize,
        delta: f64,
        options: &Options,
    ) -> Result<Option<Proof>> {
        if let Some(frame) = self
            .settled
            .take()
            .and_then(|guess| prove(self.image(measure), None, &guess, active, delta))
        {
            trace(Rung::Doubles);
            return Ok(Some(frame));
        }
        self.settle(measure, active, delta, options, |basis, mu, team| match mu {
            Some(guess) => Ok(prove(basis.image(measure), None, guess, active, delta)),
            None => basis.prove_settled(measure, active, delta, team, options),
        })
    }

    fn prove_settled(
        &mut self,
        measure: Measure,
        active: usize,
        delta: f64,
        team: &Team,
        options: &Options,
    ) -> Result<Option<Proof>> {
        let n = self.len();
        if active > SHORT_ROWS
            && let Some(proof) = team.run(|| self.prove_long(measure, active, delta))
        {
            return Ok(Some(proof));
        }
        let products = team.run(|| {
            let measured = self.measured(measure);
            measured.transposed(0..n).times(&measured.to_terms(0..active))
        });
        let whole = self.heavy.clone().beside(self.light.clone());
        let Some(Proved { rows, heights }) =
            self.prove_widely(measure, whole, &products, delta, team, options)?
        else {
            return Ok(None);
        };
        (self.heavy, self.light) = rows.split(&self.heavy);
        Ok(Some(Proof::Wide(heights)))
    }

    /// A long basis is left Seysen-reduced, and as such is the witness for its size-reduced form.
    fn prove_long(&mut self, measure: Measure, active: usize, delta: f64) -> Option<Proof> {
        let n = self.len();
        let mut factor = self.plain_factor(measure, n);
        self.refine(&mut factor, measure, active);
        if factor.blocks(active).len() > 1 || factor.scales.iter().any(|&scale| scale != 0) {
            return None;
        }
        let (mut mu, mut steps) = (factor.data.mu.clone(), Grid::identity(n));
        (0..n).for_each(|i| mu[i][i] = 1.0);
        if !size_reduce(&mut mu, &mut steps, active) {
            return prove(self.image(measure), None, &factor.data.mu, active, delta);
        }
        if !steps.flat().iter().all(|x| x.is_finite()) {
            return None;
        }
        let terms = Terms::of(steps);
        let reduced = Self {
            sign: self.sign,
            ..Self::new(self.heavy.times(&terms), self.light.times(&terms))
        };
        if reduced.with_parts(measure, |parts| {
            parts.iter().any(|part| part.0.all_rough_bits() > IMAGE_BITS)
        }) {
            return None;
        }
        let proof = prove(
            reduced.image(measure),
            Some(&self.image(measure)),
            &factor.data.mu,
            active,
            delta,
        )?;
        *self = reduced;
        Some(proof)
    }

    /// The wide proof for `rows`, whose first ones have this basis's shape in `measure`.
    pub fn prove_widely(
        &self,
        measure: Measure,
        rows: Limbs,
        products: &Limbs,
        delta: f64,
        team: &Team,
        options: &Options,
    ) -> Result<Option<Proved>> {
        trace(Rung::WideProof);
        let active = products.rows();
        let wide = team.run(|| {
            let mut factor = self.plain_factor(measure, active);
            self.refine(&mut factor, measure, active);
            Wide::new(rows, products, &factor.orthogonalizer().0)
        });
        wide.prove(delta, team, options)
    }
}

fn prove(
    image: Grid,
    witness: Option<&Grid>,
    guess: &Grid,
    active: usize,
    delta: f64,
) -> Option<Proof> {
    let holds = |frame: &Frame| frame.proves_reduced(delta);
    let again = (active >= CAREFUL_ROWS).then(|| image.clone());
    let careful = || {
        Frame::careful(again?, witness, guess, active)
            .filter(holds)
            .inspect(|_| trace(Rung::CarefulProof))
    };
    Frame::new(image, witness, guess, active)
        .filter(holds)
        .or_else(careful)
        .map(|frame| Proof::Frame(Box::new(frame)))
}
