//! Writes structures. Only numbers and checked element symbols reach a file.

use super::Format;
use crate::bulk::elements::UNKNOWN;
use crate::bulk::lattice::Vector;
use crate::error::{Result, invalid};
use crate::{Species, Structure};
use std::fmt::{self, Display, Formatter};

impl Structure {
    /// The structure in a file format, ready to be written with `{}`; an error if that format
    /// cannot hold it.
    pub fn display(&self, format: Format) -> Result<impl Display + '_> {
        if format != Format::Cif
            && let Some(partial) = self
                .sites
                .iter()
                .map(|site| &self.species[site.species])
                .find(|s| s.sole_element().is_none())
        {
            let (symbol, occupancy) = &partial.occupants[0];
            return invalid(format!(
                "a site holds {symbol} with occupancy {occupancy}, which only CIF can store: write a .cif file"
            ));
        }
        if format == Format::Cif && self.lattice.columns.determinant() < 0.0 {
            return invalid("the cell is left-handed, and a CIF would store its mirror image");
        }
        Ok(Written { structure: self, format })
    }
}

struct Written<'a> {
    structure: &'a Structure,
    format: Format,
}

/// Three numbers in columns, without negative zeros.
struct Triple([f64; 3]);

impl Display for Triple {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0
            .iter()
            .try_for_each(|&x| write!(out, " {:19.14}", if x.abs() < 5e-15 { 0.0 } else { x }))
    }
}

impl Display for Written<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self.format {
            Format::Cif => self.cif(out),
            Format::Poscar => self.poscar(out),
            Format::ExtendedXyz => self.xyz(out),
        }
    }
}

impl Written<'_> {
    fn symbol(&self, species: usize) -> &str {
        &self.structure.species[species].occupants[0].0
    }

    /// Unknown elements are numbered, so that they stay apart.
    fn numbered(symbol: &str, species: usize) -> String {
        if symbol == UNKNOWN { format!("{UNKNOWN}_{}", species + 1) } else { symbol.to_owned() }
    }

    fn poscar(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Structure { lattice, species, sites } = self.structure;
        writeln!(out, "Written by hypercell\n1.0")?;
        lattice.vectors().into_iter().try_for_each(|vector| writeln!(out, "{}", Triple(vector)))?;
        let together =
            |a: &Species, b: &Species| a.occupants == b.occupants && (a.is_variety || b.is_variety);
        let groups = || {
            sites.chunk_by(|a, b| {
                a.species == b.species || together(&species[a.species], &species[b.species])
            })
        };
        groups().try_for_each(|group| {
            write!(out, " {:>5}", Self::numbered(self.symbol(group[0].species), group[0].species))
        })?;
        writeln!(out)?;
        groups().try_for_each(|group| write!(out, " {:>5}", group.len()))?;
        writeln!(out, "\nDirect")?;
        sites.iter().try_for_each(|site| writeln!(out, "{}", Triple(site.position)))
    }

    fn xyz(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Structure { lattice, sites, .. } = self.structure;
        let cell = lattice
            .vectors()
            .as_flattened()
            .iter()
            .map(|x| format!("{x:.14}"))
            .collect::<Vec<_>>()
            .join(" ");
        writeln!(
            out,
            "{}\nLattice=\"{cell}\" Properties=species:S:1:pos:R:3:type:I:1 pbc=\"T T T\"",
            sites.len()
        )?;
        sites.iter().try_for_each(|site| {
            let place = Triple((lattice.columns * Vector::from(site.position)).into());
            writeln!(out, "{:<2}{place} {}", self.symbol(site.species), site.species + 1)
        })
    }

    fn cif(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Structure { lattice, species, sites } = self.structure;
        writeln!(out, "data_hypercell")?;
        let tags = ["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"];
        tags.iter()
            .zip(lattice.parameters())
            .try_for_each(|(tag, value)| writeln!(out, "_cell_{tag:<12} {value:.12}"))?;
        writeln!(out, "_space_group_name_H-M_alt 'P 1'\n_space_group_IT_number 1")?;
        writeln!(out, "loop_\n_space_group_symop_operation_xyz\n'x, y, z'\nloop_")?;
        ["label", "type_symbol", "fract_x", "fract_y", "fract_z", "occupancy"]
            .iter()
            .try_for_each(|tag| writeln!(out, "_atom_site_{tag}"))?;
        let occupants = sites.iter().flat_map(|site| {
            species[site.species].occupants.iter().map(move |occupant| (site, occupant))
        });
        occupants.zip(1_u64..).try_for_each(|((site, (symbol, occupancy)), serial)| {
            writeln!(
                out,
                "{symbol}{serial} {}{} {occupancy}",
                Self::numbered(symbol, site.species),
                Triple(site.position)
            )
        })
    }
}
