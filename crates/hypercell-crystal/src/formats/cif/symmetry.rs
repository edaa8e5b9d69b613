//! Decides a block's operations from all that it says of them, and finds the contradictions.

use super::atoms::Atom;
use super::operation::{self, Notation, Operation, same_group};
use super::sites::{self, Expansion};
use super::space_group::{self, Name};
use super::syntax::{Block, Value};
use super::tags::{self, Source};
use super::{content, hall};
use crate::Lattice;
use crate::error::{Result, allow_atoms, at_line, invalid, quoted};

pub(super) struct Reader<'a, 'b> {
    pub block: &'b Block<'a>,
    pub lattice: Lattice,
    pub atoms: &'b [Atom<'a>],
    pub max_atoms: u64,
}

fn contradiction<T>(a: Value<'_>, b: Value<'_>) -> Result<T> {
    let (first, second) = (quoted(a.text), quoted(b.text));
    let cause = match b.text.trim().parse::<u32>() {
        Ok(_) => format!("the space group {first} does not have the number {second}"),
        Err(_) => format!("the space group {first} contradicts {second}"),
    };
    at_line(b.line, format!("{cause}: remove the wrong one, or list the symmetry operations"))
}

impl Reader<'_, '_> {
    pub fn expand(&self, operations: &[Operation]) -> Result<Expansion> {
        sites::expand(self.lattice, self.atoms, operations, self.max_atoms)
    }

    /// A list comes before a Hall symbol, and that before the names which leave the setting open.
    pub fn operations(&self, warnings: &mut Vec<String>) -> Result<Vec<Operation>> {
        match Source::of(self.block) {
            Source::MagneticList => self.magnetic_list(),
            Source::List => self.list(warnings),
            Source::Name => self.named(warnings),
            Source::Nothing => self.identity(),
        }
    }

    fn identity(&self) -> Result<Vec<Operation>> {
        let identity = vec![Operation::identity()];
        let found = self.expand(&identity)?;
        if content::stated_atoms(self.block) >= 2.0 * found.structure.sites.len() as f64 {
            return invalid(
                "the CIF gives no symmetry, but Z and the formula need more atoms than it lists: add the space group",
            );
        }
        match content::multiplicity_conflict(self.block, self.atoms, &found, 1) {
            Some(conflict) => {
                invalid(format!("{conflict}, since the CIF gives no symmetry: add the space group"))
            }
            None => Ok(identity),
        }
    }

    /// Any ordinary symmetry beside it is the parent's, which the moments break.
    fn magnetic_list(&self) -> Result<Vec<Operation>> {
        let column = |tags: &[&str]| self.block.column(tags).unwrap_or_default();
        let read = |tags| operation::read_list(column(tags), Notation::Magnetic, &self.lattice);
        let (mut all, centring) =
            (read(&tags::MAGNETIC_OPERATIONS)?, read(&tags::MAGNETIC_CENTRING)?);
        if !centring.is_empty() {
            allow_atoms(all.len() as u128 * centring.len() as u128, self.max_atoms)?;
            all = centring
                .iter()
                .flat_map(|shift| all.iter().map(|each| shift.after(each)))
                .collect();
        }
        operation::require_group(&all, column(&tags::MAGNETIC_OPERATIONS)[0].line)?;
        Ok(all)
    }

    fn list(&self, warnings: &mut Vec<String>) -> Result<Vec<Operation>> {
        let mut columns = tags::OPERATIONS.iter().filter_map(|tag| self.block.column(&[tag]));
        let read = |values| operation::read_list(values, Notation::Ordinary, &self.lattice);
        let values = columns.next().unwrap_or_default();
        let (listed, line) = (read(values)?, values[0].line);
        operation::require_group(&listed, line)?;
        if let Some(other) = columns.next()
            && !same_group(&listed, &read(other)?)
        {
            return at_line(
                other[0].line,
                "there are two lists of symmetry operations, and they differ: remove one",
            );
        }
        let structure = self.expand(&listed)?.structure;
        let by_hall = self
            .block
            .values(&tags::HALL)
            .map(|value| (value, Vec::from_iter(hall::expand(value.text)), None));
        let by_name = space_group::names(self.block).into_iter().map(|name| {
            let open = name.entries.first().filter(|_| !name.has_setting).map(|entry| entry.number);
            (name.value, name.entries.iter().map(space_group::operations).collect(), open)
        });
        for (value, mut groups, open_number) in by_hall.chain(by_name) {
            let name = quoted(value.text);
            if groups.is_empty() && listed.len() == 1 {
                warnings.push(format!("line {}: the space group {name} is not known, and only x,y,z is listed: check that no atoms are missing", value.line));
            }
            let holds = |group: &Vec<Operation>| {
                same_group(group, &listed) || sites::maps_onto(&structure, group, &structure)
            };
            if groups.is_empty() || groups.iter().any(holds) {
                continue;
            }
            // A list shorter than the named group is harmless only if the atoms are all there.
            groups.retain(|group| operation::fits(group, &self.lattice));
            let adds_atoms = |group: &Vec<Operation>| {
                group.len() > listed.len()
                    && self
                        .expand(group)
                        .is_ok_and(|full| full.structure.sites.len() > structure.sites.len())
            };
            if open_number.is_some()
                && open_number == space_group::number_of(&listed, &self.lattice)
            {
                continue;
            }
            if !groups.is_empty() && groups.iter().all(adds_atoms) {
                let count = listed.len();
                return at_line(
                    line,
                    format!(
                        "the space group {name} makes more atoms than the {count} operations listed: remove one of the two"
                    ),
                );
            }
            warnings.push(format!("line {}: the listed operations are not those of the space group {name}; the list is used", value.line));
            break;
        }
        Ok(listed)
    }

    fn named(&self, warnings: &mut Vec<String>) -> Result<Vec<Operation>> {
        let unknown = |value: Value<'_>| {
            at_line(
                value.line,
                format!(
                    "{} is no known space group setting: list the symmetry operations",
                    quoted(value.text)
                ),
            )
        };
        let names = space_group::names(self.block);
        let mut halls = self.block.values(&tags::HALL);
        let (named_by, choices) = if let Some(value) = halls.next() {
            let Some(group) = hall::expand(value.text) else { return unknown(value) };
            let differs = |other: &Value<'_>| {
                hall::expand(other.text).is_none_or(|other| !same_group(&group, &other))
            };
            if let Some(other) = halls.find(differs) {
                return contradiction(value, other);
            }
            if operation::fits(&group, &self.lattice) {
                self.hold_against_hall(value, &group, &names, warnings)?;
            }
            (value, vec![group])
        } else {
            if let Some(name) = names.iter().find(|name| name.entries.is_empty()) {
                return unknown(name.value);
            }
            let mut entries = names[0].entries.clone();
            for other in &names[1..] {
                // A number, or a symbol of the reference setting, gives only the type.
                entries.retain(|entry| {
                    other.entries.iter().any(|each| {
                        each.hall_number == entry.hall_number
                            || (other.is_type && each.number == entry.number)
                    })
                });
                if entries.is_empty() {
                    return contradiction(names[0].value, other.value);
                }
            }
            (names[0].value, space_group::best_fitting(&entries, &self.lattice))
        };
        self.choose_origin(named_by, choices)
    }

    fn hold_against_hall(
        &self,
        value: Value<'_>,
        group: &[Operation],
        names: &[Name<'_>],
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let is_group = |entry: &_| same_group(&space_group::operations(entry), group);
        let doubtful =
            |name: &&Name<'_>| !name.entries.is_empty() && !name.entries.iter().any(is_group);
        for name in names.iter().filter(doubtful) {
            let number = name.entries[0].number;
            if name.has_setting || space_group::number_of(group, &self.lattice) != Some(number) {
                return contradiction(value, name.value);
            }
            // Another origin is no conflict with a symbol that names none, but other axes are.
            if !name.is_type
                && space_group::table().any(|entry| entry.number == number && is_group(&entry))
            {
                if !name.entries.iter().any(space_group::is_standard) {
                    return contradiction(value, name.value);
                }
                warnings.push(format!(
                    "line {}: {} has other axes than the Hall symbol {}, which is used",
                    name.value.line,
                    quoted(name.value.text),
                    quoted(value.text)
                ));
            }
        }
        Ok(())
    }

    fn choose_origin(
        &self,
        named_by: Value<'_>,
        mut choices: Vec<Vec<Operation>>,
    ) -> Result<Vec<Operation>> {
        let refuse = |cause| {
            at_line(named_by.line, format!("the space group {} {cause}", quoted(named_by.text)))
        };
        choices.retain(|group| operation::fits(group, &self.lattice));
        if choices.is_empty() {
            return refuse("does not fit the cell's lengths and angles");
        }
        if choices.len() > 1 {
            choices.retain(|group| {
                self.expand(group)
                    .is_ok_and(|found| content::is_as_stated(self.block, &found.structure))
            });
        }
        match choices.pop() {
            Some(only) if choices.is_empty() => Ok(only),
            _ => refuse(
                "has two origins: add :1 or :2 to its symbol, or list the symmetry operations",
            ),
        }
    }
}
