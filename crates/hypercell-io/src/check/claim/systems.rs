//! The claims of systems, kernels and normal forms.

use super::Claim;
use crate::answers::solve::reason;
use crate::document::Field;
use crate::failure::Result;
use crate::output::matrix::single_row;
use hypercell::Options;
use hypercell::verify::{self, Failures};
use std::collections::BTreeSet;

impl Claim<'_> {
    pub(super) fn system(self, options: Options) -> Result<Failures> {
        let (matrix, rhs, solution) = (
            self.need(Self::rows, "matrix")?,
            self.need(Self::vector, "rhs")?,
            self.vector("solution")?,
        );
        let moduli = self.vector("moduli")?.unwrap_or_default();
        let mut failures = match (solution, self.rows("solutions")?) {
            (Some(solution), None) => {
                verify::solutions_modulo(matrix, rhs, moduli, &single_row(solution), &options)?
            }
            (Some(solution), Some(listed))
                if listed.get(0).is_some_and(|first| first.to_dense() == solution) =>
            {
                verify::solutions_modulo(matrix, rhs, moduli, listed, &options)?
            }
            (Some(_), Some(_)) => vec!["the solution is not the first of the list".to_owned()],
            (None, _) => {
                let certificate = self.need(Self::object, "certificate")?;
                let multipliers = certificate.items("multipliers", |item| {
                    if let Field::Int(y) = item { Some(y.clone()) } else { None }
                })?;
                let modulus = certificate.need(Self::integer, "modulus")?;
                let mut failures =
                    verify::certificate_modulo(matrix, rhs, moduli, &multipliers, modulus)?;
                if failures.is_empty() {
                    failures.extend(self.wrong_reason(&reason(&multipliers, modulus, rhs))?);
                }
                failures
            }
        };
        failures.extend(match solution {
            Some(_) => self.contradictions(&["certificate", "reason"], "has a solution"),
            None => self.contradictions(&["solutions", "optimal"], "has no solution"),
        });
        if self.has("variables") {
            let names = self.texts("variables")?;
            let distinct = names.iter().collect::<BTreeSet<_>>().len();
            if (names.len(), distinct) != (matrix.width(), matrix.width()) {
                failures.push(format!("`variables` must be {} different names", matrix.width()));
            }
        }
        // A searched solution is short rather than size-reduced.
        let size_reduced = solution.filter(|_| failures.is_empty() && !self.has("optimal"));
        if let Some(kernel) = if solution.is_some() {
            Some(self.need(Self::rows, "kernel")?)
        } else {
            self.rows("kernel")?
        } {
            failures.extend(verify::kernel_modulo(matrix, moduli, kernel, size_reduced, &options)?);
        }
        Ok(failures)
    }

    fn wrong_rank(self, rank: usize) -> Result<Option<String>> {
        Ok(self
            .count("rank")?
            .filter(|&given| given != rank)
            .map(|_| format!("the rank is {rank}")))
    }

    pub(super) fn kernel(self, options: &Options) -> Result<Failures> {
        let (matrix, kernel) = (self.need(Self::rows, "matrix")?, self.need(Self::rows, "kernel")?);
        let mut failures = verify::kernel(matrix, kernel, None, options)?;
        if failures.is_empty() {
            failures.extend(self.wrong_rank(matrix.width() - kernel.len())?);
            if let Some(given) = self.integer("volume_squared")? {
                // All bases of the kernel have one volume.
                let volume = hypercell::kernel_with(matrix.clone(), options)?.volume_squared;
                failures
                    .extend((*given != volume).then(|| format!("`volume_squared` is {volume}")));
            }
        }
        Ok(failures)
    }

    pub(super) fn hermite(self, options: &Options) -> Result<Failures> {
        let (input, form) = (self.need(Self::rows, "input")?, self.need(Self::rows, "hermite")?);
        let mut failures = verify::hermite(input, form, self.rows("transform")?, options)?;
        failures
            .extend(self.wrong_rank(form.iter().filter(|row| row.entries().len() > 0).count())?);
        Ok(failures)
    }

    pub(super) fn smith(self, options: &Options) -> Result<Failures> {
        let (input, diagonal) =
            (self.need(Self::rows, "input")?, self.need(Self::vector, "diagonal")?);
        let sides = match self.has("left") || self.has("right") {
            true => Some((self.need(Self::rows, "left")?, self.need(Self::rows, "right")?)),
            false => None,
        };
        let mut failures = verify::smith(input, diagonal, sides, options)?;
        failures.extend(self.wrong_rank(diagonal.iter().filter(|x| !x.is_zero()).count())?);
        Ok(failures)
    }
}
