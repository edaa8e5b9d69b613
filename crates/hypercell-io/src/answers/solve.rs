//! All solutions of a system, or why there is none.

use crate::answers::Answer;
use crate::document::{Document, Field};
use crate::failure::Result;
use crate::gram::Gram;
use crate::input::equations::Equations;
use crate::output::matrix::{single_row, stack};
use crate::output::text::{Text, joined, linear_form};
use crate::style::{Density, Orientation};
use hypercell::{Certificate, Int, Options, Rows, System};
use std::borrow::Cow;
use std::io;

/// With more unknowns, a formula for each is too long to help.
const SPELLED_UNKNOWNS: usize = 26;

pub struct SystemAnswer {
    system: System,
    /// Empty when the unknowns have no names.
    variables: Vec<String>,
    gram: Option<Gram>,
}

impl SystemAnswer {
    pub fn new(equations: Equations, gram: Option<Gram>, options: Options) -> Result<Self> {
        let system = hypercell::solve_rows(
            equations.matrix,
            equations.rhs,
            equations.moduli,
            &Gram::apply(gram.as_ref(), options),
        )?;
        Ok(Self { system, variables: equations.variables, gram })
    }

    fn name(&self, index: usize) -> String {
        self.variables.get(index).cloned().unwrap_or_else(|| format!("x{}", index + 1))
    }

    /// One formula for each unknown.
    fn write_formulas(&self, text: &mut Text<'_>, solution: &[Int]) -> io::Result<()> {
        let kernel = self.system.kernel.to_dense();
        // The parameters must not take an unknown's name.
        let is_free = |letter: &String| {
            (1..=kernel.len()).all(|i| !self.variables.contains(&format!("{letter}{i}")))
        };
        let letter = (1..).map(|length| "k".repeat(length)).find(is_free).unwrap_or_default();
        let parameters: Vec<String> = (1..=kernel.len()).map(|i| format!("{letter}{i}")).collect();
        match &parameters[..] {
            [] => writeln!(text, "The only solution:")?,
            [one] => writeln!(text, "General solution, for any integer {one}:")?,
            all => writeln!(text, "General solution, for any integers {}:", all.join(", "))?,
        }
        solution.iter().enumerate().try_for_each(|(j, start)| {
            let terms = kernel
                .iter()
                .zip(&parameters)
                .map(|(vector, name)| (vector[j].clone(), name.clone()));
            writeln!(
                text,
                "  {} = {}",
                self.name(j),
                linear_form([(start.clone(), String::new())].into_iter().chain(terms))
            )
        })
    }
}

impl Answer for SystemAnswer {
    fn document(&self) -> Document<'_> {
        let System { matrix, rhs, moduli, solution, kernel, solutions, optimal, .. } = &self.system;
        let certificate = |found| {
            let Certificate { multipliers, modulus, .. }: &Certificate = found;
            Document::default().with("multipliers", multipliers).with("modulus", modulus)
        };
        let document = (Document::result("solve").with("matrix", matrix).with("rhs", rhs))
            .with_some("moduli", (!moduli.is_empty()).then_some(moduli))
            .with_width_if_large(matrix, matrix.len() as u128 * matrix.width() as u128)
            .with_some(
                "variables",
                (!self.variables.is_empty())
                    .then(|| self.variables.iter().map(String::as_str).collect::<Field>()),
            )
            .with("solution", solution.as_ref().ok())
            .with("kernel", kernel)
            .with_some("solutions", solutions.as_ref())
            .with_some("optimal", *optimal)
            .with_some("certificate", solution.as_ref().err().map(certificate))
            .with_some("reason", self.objection());
        Gram::record(self.gram.as_ref(), document)
    }

    fn write_text(&self, text: &mut Text<'_>) -> io::Result<()> {
        let Ok(solution) = &self.system.solution else { return text.objection(self.objection()) };
        let is_small = solution.len() <= SPELLED_UNKNOWNS;
        if is_small && (text.density, text.orientation) == (Density::Dense, Orientation::Rows) {
            self.write_formulas(text, solution)?;
        } else {
            writeln!(text, "A solution x0, and a basis of the kernel:")?;
            let vectors = stack(vec![single_row(solution), Cow::Borrowed(&self.system.kernel)]);
            text.vectors(&vectors, |i| format!("{}{i}", if i == 0 { 'x' } else { 'v' }))?;
            writeln!(text, "\nGeneral solution:")?;
            text.general_solution("x0", 'v', 1..vectors.len())?;
        }
        if let Some(solutions) = &self.system.solutions {
            let names = if is_small {
                format!(" ({})", joined((0..solution.len()).map(|j| self.name(j)), ", "))
            } else {
                String::new()
            };
            writeln!(text, "\nThe shortest solutions{names}:")?;
            text.vectors(solutions, |i| format!("s{}", i + 1))?;
        }
        text.optimality(
            if self.system.solutions.is_some() {
                "Shortest"
            } else {
                "Shortest at all parameters zero"
            },
            self.system.optimal,
        )
    }

    fn matrix(&self) -> Vec<Cow<'_, Rows>> {
        match (&self.system.solutions, &self.system.solution) {
            (Some(solutions), _) => vec![Cow::Borrowed(solutions)],
            (None, Ok(solution)) => vec![single_row(solution), Cow::Borrowed(&self.system.kernel)],
            (None, Err(_)) => Vec::new(),
        }
    }

    fn objection(&self) -> Option<String> {
        let Certificate { multipliers, modulus, .. } = self.system.solution.as_ref().err()?;
        Some(reason(multipliers, modulus, &self.system.rhs))
    }
}

/// A certificate in words. Saved results hold them and `verify` compares them, so they must stay.
pub(crate) fn reason(multipliers: &[Int], modulus: &Int, rhs: &[Int]) -> String {
    let right: Int = multipliers.iter().zip(rhs).map(|(y, b)| y * b).sum();
    let place = match multipliers.len() {
        1 => String::new(),
        _ => format!(
            "in {}, ",
            linear_form(
                multipliers.iter().zip(1..).map(|(y, i)| (y.clone(), format!("(equation {i})")))
            )
        ),
    };
    match modulus.is_zero() {
        true => format!(
            "no solution, even in fractions: {place}the left side is 0 but the right side is {right}"
        ),
        false => format!(
            "no integer solution: {place}{modulus} divides the left side but not the right side, {right}"
        ),
    }
}
