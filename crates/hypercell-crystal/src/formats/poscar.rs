//! Reads POSCAR and CONTCAR files of VASP 4, 5 and 6.

use super::labels::Context;
use super::{ReadOptions, number};
use crate::bulk::elements::{self, UNKNOWN};
use crate::bulk::lattice::Vector;
use crate::error::{Error, Result, allow_atoms, at_line, invalid, quoted};
use crate::{Lattice, Site, Species, Structure};

/// A line that is not blank.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    /// The words before any comment.
    fn words(self) -> impl Iterator<Item = &'a str> + Clone {
        self.text.split(['!', '#']).next().unwrap_or_default().split_whitespace()
    }

    fn initial(self) -> char {
        self.text.chars().next().unwrap_or_default().to_ascii_lowercase()
    }

    fn leading_numbers(self) -> Vec<f64> {
        self.words().map_while(number).collect()
    }

    fn triple(self, what: &str) -> Result<Vector> {
        let words: Vec<&str> = self.words().take(3).collect();
        match words.iter().map_while(|word| number(word)).collect::<Vec<_>>()[..] {
            [x, y, z] => Ok(Vector::new(x, y, z)),
            _ => at_line(
                self.number,
                format!("{what} needs three numbers, but the line reads {}", quoted(self.text)),
            ),
        }
    }
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Structure> {
    let lines = text.lines().zip(1..).map(|(text, number)| Line { number, text: text.trim() });
    let lines: Vec<Line> = lines.filter(|line| !line.text.is_empty()).collect();
    let Some((first, rest)) = lines.split_first() else { return invalid("the file is empty") };
    // After a blank first line comes either the scale, the title being empty, or the title.
    if first.number > 1 && !first.leading_numbers().is_empty() {
        return read_body("", &lines, options)
            .or_else(|error| read_body(first.text, rest, options).map_err(|_| error));
    }
    read_body(first.text, rest, options)
}

fn read_body(title: &str, lines: &[Line<'_>], options: &ReadOptions) -> Result<Structure> {
    let mut lines = lines.iter().copied().filter(|line| line.words().next().is_some()).peekable();
    let ends_before = |what: &str| {
        Error::InvalidInput(format!("the file is no CIF, and as a POSCAR it ends before {what}"))
    };
    let scale_line = lines.next().ok_or_else(|| ends_before("the scale"))?;
    let scale_numbers = scale_line.leading_numbers();
    if !matches!(scale_numbers[..], [x] if x != 0.0)
        && !matches!(scale_numbers[..], [x, y, z] if x.min(y).min(z) > 0.0)
    {
        let found = quoted(scale_line.text);
        return at_line(
            scale_line.number,
            format!(
                "the file is no CIF, and a POSCAR needs a scale here (one number, or three positive ones), not {found}"
            ),
        );
    }
    let mut vector = || {
        lines.next().ok_or_else(|| ends_before("the lattice vectors"))?.triple("a lattice vector")
    };
    let vectors = [vector()?, vector()?, vector()?];
    let scale = match scale_numbers[..] {
        [x, y, z] => Vector::new(x, y, z),
        // A negative scale is the volume.
        _ if scale_numbers[0] < 0.0 => Vector::repeat(
            (-scale_numbers[0] / Lattice::from_vectors(vectors.map(Into::into))?.volume()).cbrt(),
        ),
        _ => Vector::repeat(scale_numbers[0]),
    };
    let lattice = Lattice::from_vectors(vectors.map(|v| v.component_mul(&scale).into()))?;

    // VASP wraps long lists of names and counts over several lines.
    let mut names = Vec::new();
    while let Some(line) = lines.next_if(|line| line.initial().is_alphabetic()) {
        names.extend(line.words().map(|word| (line.number, word)));
    }
    let mut counts: Vec<u64> = Vec::new();
    while counts.len() < names.len().max(1) {
        let line = lines.next().ok_or_else(|| ends_before("the numbers of atoms"))?;
        let numeric: Vec<&str> =
            line.words().take_while(|word| !word.starts_with(char::is_alphabetic)).collect();
        match numeric.iter().map(|word| word.parse()).collect::<std::result::Result<Vec<u64>, _>>()
        {
            Ok(more)
                if !more.is_empty()
                    && (names.is_empty() || counts.len() + more.len() <= names.len()) =>
            {
                counts.extend(more)
            }
            _ => {
                return at_line(
                    line.number,
                    format!(
                        "each species needs one whole number of atoms, but the line reads {}",
                        quoted(line.text)
                    ),
                );
            }
        }
    }
    allow_atoms(counts.iter().map(|&count| u128::from(count)).sum(), options.max_atoms)?;
    let (species, kinds) = name_species(title, &names, counts.len())?;

    lines.next_if(|line| line.initial() == 's');
    // As in VASP, anything but C or K means direct, an empty line too.
    let is_cartesian = lines
        .next_if(|line| line.initial().is_alphabetic())
        .is_some_and(|line| "ck".contains(line.initial()));
    let (to_fractional, total) = (lattice.inverse(), counts.iter().sum::<u64>());
    let (mut sites, mut last_line) = (Vec::new(), 0);
    for (&count, &kind) in counts.iter().zip(&kinds) {
        for _ in 0..count {
            let Some(line) = lines.next() else {
                return invalid(format!(
                    "the file announces {total} atoms but ends after {}",
                    sites.len()
                ));
            };
            let position = line.triple("a position")?;
            sites.push(Site::new(
                if is_cartesian {
                    to_fractional * position.component_mul(&scale)
                } else {
                    position
                }
                .into(),
                kind,
            ));
            last_line = line.number;
            if options.species.is_empty() {
                hold_against_label(line, &species[kind])?;
            }
        }
    }
    // Velocities come after a line of their own, so numbers straight after are uncounted atoms.
    if let Some(line) = lines
        .next()
        .filter(|line| line.number == last_line + 1 && line.leading_numbers().len() >= 3)
    {
        return at_line(
            line.number,
            format!("the file announces {total} atoms, but here is one more"),
        );
    }
    Structure::new(lattice, species, sites)
}

/// Many programs write each atom's element after its position. VASP ignores it, but where it differs
/// from the names above, one of the two is wrong.
fn hold_against_label(line: Line<'_>, species: &Species) -> Result<()> {
    let mut words = line.words().skip(3);
    let is_flag = |word: &&str| matches!(word.trim_matches('.'), "T" | "F" | "t" | "f");
    let flags = if words.clone().take(3).filter(is_flag).count() == 3 { 3 } else { 0 };
    let named = &species.occupants[0].0;
    match words.nth(flags).and_then(|word| elements::exact(word).filter(|symbol| *symbol == word)) {
        Some(symbol) if named != UNKNOWN && symbol != named => at_line(
            line.number,
            format!(
                "this atom is labelled {symbol}, but the names and counts above make it {named}: correct them, or give the option `species`"
            ),
        ),
        _ => Ok(()),
    }
}

/// The distinct species, and which of them each group of atoms is. VASP 4 has no names; by custom
/// they may make up the title.
fn name_species(
    title: &str,
    names: &[(usize, &str)],
    groups: usize,
) -> Result<(Vec<Species>, Vec<usize>)> {
    if names.is_empty() {
        let titled: Option<Vec<&str>> = title.split_whitespace().map(elements::exact).collect();
        return match titled.filter(|symbols| symbols.len() == groups) {
            Some(symbols) => name_species(
                "",
                &symbols.into_iter().map(|symbol| (1, symbol)).collect::<Vec<_>>(),
                groups,
            ),
            None => Ok((vec![Species::element(UNKNOWN); groups], (0..groups).collect())),
        };
    }
    let (mut species, mut kinds) = (Vec::new(), Vec::new());
    let context = Context::default();
    let mut known = std::collections::HashMap::new();
    for &(line, name) in names {
        // `Fe_pv` and `Fe/3a1c` name potentials.
        let kind = name.split(['_', '/']).next().unwrap_or_default();
        let stated = elements::exact(elements::leading_letters(kind));
        let Some(symbol) =
            stated.filter(|&symbol| symbol == kind || context.of_type(kind) == Ok(symbol))
        else {
            return at_line(line, format!("{} is no element symbol", quoted(name)));
        };
        kinds.push(*known.entry(name.to_lowercase()).or_insert_with(|| {
            species.push(Species::element(symbol));
            species.len() - 1
        }));
    }
    Ok((species, kinds))
}
