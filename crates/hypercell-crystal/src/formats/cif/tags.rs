//! The tags that bear on a structure. Each is read, known to change nothing, or refused.

use super::operation::Operation;
use super::syntax::{Block, Value};
use crate::error::{Result, at_line, quoted};

pub(super) const CELL: [&str; 6] = [
    "_cell_length_a",
    "_cell_length_b",
    "_cell_length_c",
    "_cell_angle_alpha",
    "_cell_angle_beta",
    "_cell_angle_gamma",
];
pub(super) const POSITION: [&str; 3] =
    ["_atom_site_fract_x", "_atom_site_fract_y", "_atom_site_fract_z"];
pub(super) const MULTIPLICITY: [&str; 2] =
    ["_atom_site_site_symmetry_multiplicity", "_atom_site_symmetry_multiplicity"];

pub(super) const OPERATIONS: [&str; 2] =
    ["_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz"];
pub(super) const MAGNETIC_OPERATIONS: [&str; 1] = ["_space_group_symop_magn_operation_xyz"];
pub(super) const MAGNETIC_CENTRING: [&str; 1] = ["_space_group_symop_magn_centering_xyz"];
pub(super) const HALL: [&str; 2] = ["_space_group_name_hall", "_symmetry_space_group_name_hall"];
pub(super) const SYMBOL: [&str; 5] = [
    "_space_group_name_h-m_alt",
    "_symmetry_space_group_name_h-m",
    "_symmetry_space_group_name_h-m_alt",
    "_space_group_name_h-m_full",
    "_space_group_name_h-m",
];
/// It names the type of the group, in a setting that need not be the file's.
pub(super) const REFERENCE_SYMBOL: [&str; 1] = ["_space_group_name_h-m_ref"];
pub(super) const NUMBER: [&str; 2] = ["_space_group_it_number", "_symmetry_int_tables_number"];
pub(super) const SETTING: [&str; 1] = ["_space_group_it_coordinate_system_code"];

/// Row numbers and remarks, by their endings.
const NOTES: &str = "_id _description _details _su _esd _mxmymz _symmform _magnitude _flags \
    _flags_magnetic _modulation_flag";

/// What follows from the space group, by the start of the tag.
const CONSEQUENCES: &str = "_symmetry_cell_setting _space_group_crystal_system _space_group_laue_class \
    _space_group_bravais_type _space_group_centring_type _space_group_point_group \
    _space_group_patterson _space_group_name_schoenflies _space_group_multiplicity \
    _space_group_wyckoff _space_group_reference_setting _symmetry_pdbx_full_space_group";

/// What the listed operations make needless, but a name alone does not.
const SETTLED_BY_A_LIST: &str =
    "_space_group_transform _space_group_generator _space_group_symop_generator";

/// The same for the magnetic operations.
const SETTLED_BY_A_MAGNETIC_LIST: &str = "_space_group_magn _magnetic_space_group";

/// Modulated and composite crystals have no cell that repeats in three dimensions.
const MODULATION: &str = "_ssg _superspace _wave_vector _subsystem _fourier _special_func _sawtooth \
    _crenel _zigzag _legendre _ortho_ _xharm _cell_modulation_dimension";

/// Parts of the names of tags about symmetry or about what stands on a site.
const FAMILIES: &str = "_space_group _spacegroup _symmetry _symop _magnetic_space_group _magnetic_atom \
    _atom_site_moment _atom_site_mag _atom_site_sof _atom_site_pop _atom_site_site_occ \
    _atom_site_occ _atom_site_element _atom_site_symbol _atom_site_type";

fn starts_with_any(tag: &str, starts: &str) -> bool {
    starts.split(' ').any(|start| tag.starts_with(start))
}

/// Whether a wrong value of this tag may give a wrong structure.
pub(super) fn bears_on_structure(tag: &str) -> bool {
    starts_with_any(tag, FAMILIES)
        || starts_with_any(tag, "_cell_length _cell_angle _atom_site_fract _atom_site_label")
}

/// How a block gives its symmetry.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Nothing,
    Name,
    List,
    MagneticList,
}

impl Source {
    pub fn of(block: &Block<'_>) -> Self {
        let has = |tags: &[&str]| block.column(tags).is_some();
        match () {
            () if has(&MAGNETIC_OPERATIONS) => Self::MagneticList,
            () if has(&OPERATIONS) => Self::List,
            () if has(&HALL) || has(&SYMBOL) || has(&REFERENCE_SYMBOL) || has(&NUMBER) => {
                Self::Name
            }
            () => Self::Nothing,
        }
    }
}

fn is_read(tag: &str, source: Source) -> bool {
    let lists: [&[&str]; 7] =
        [&OPERATIONS, &MAGNETIC_OPERATIONS, &HALL, &SYMBOL, &REFERENCE_SYMBOL, &NUMBER, &SETTING];
    lists.iter().any(|list| list.contains(&tag))
        || (source == Source::MagneticList && MAGNETIC_CENTRING.contains(&tag))
        || matches!(tag, "_atom_site_occupancy" | "_atom_site_type_symbol")
        || super::moments::is_read(tag)
}

/// Whether the value says that there is nothing to apply.
fn is_trivial(value: &Value<'_>) -> bool {
    let text = value.text.to_lowercase().replace(char::is_whitespace, "");
    let trivial = "0 1 1.1 p p1 ap c1.1 triclinic a,b,c a,b,c;0,0,0 x,y,z x,y,z,+1";
    value.is_missing() || trivial.split(' ').any(|word| word == text)
}

fn is_operation(value: &Value<'_>) -> bool {
    let start: Vec<&str> = value.text.splitn(4, ',').take(3).collect();
    Operation::parse_affine(&start.join(",")).and_then(Operation::tidied).is_some()
}

/// Refuses a block with a tag that may change the structure and is not understood.
pub(super) fn audit(block: &Block<'_>, warnings: &mut Vec<String>) -> Result<()> {
    let source = Source::of(block);
    for (tag, values) in block.tags() {
        let Some(value) = values.iter().find(|value| !is_trivial(value)) else { continue };
        let refuse = |cause: &str| at_line(value.line, format!("{} {cause}", quoted(tag)));
        let is_structural =
            starts_with_any(tag, "_cell _atom_site _space_group _symmetry _superspace");
        if is_structural && MODULATION.split(' ').any(|part| tag.contains(part)) {
            return refuse(
                "describes a modulated or composite crystal, which has no cell in three dimensions: save its average structure or a supercell as an ordinary CIF",
            );
        }
        let may_give_symmetry = starts_with_any(tag, FAMILIES)
            || (source == Source::Nothing
                && (is_operation(value)
                    || ["space_group", "spacegroup", "_sg_symbol"]
                        .iter()
                        .any(|part| tag.contains(part))));
        let is_harmless = is_read(tag, source)
            || NOTES.split(' ').any(|end| tag.ends_with(end))
            || (source >= Source::Name && starts_with_any(tag, CONSEQUENCES))
            || (source >= Source::List && starts_with_any(tag, SETTLED_BY_A_LIST))
            || (source == Source::MagneticList && starts_with_any(tag, SETTLED_BY_A_MAGNETIC_LIST));
        if !may_give_symmetry || is_harmless {
            continue;
        }
        // A crystal system is often written beside a full list of atoms.
        let is_remark = starts_with_any(tag, "_symmetry_cell_setting _space_group_crystal_system")
            || (source >= Source::List
                && block.column(&OPERATIONS).is_none_or(|list| list.len() > 1)
                && !values.iter().any(is_operation)
                && !["_atom_site", "magn"].iter().any(|part| tag.contains(part)));
        if is_remark {
            warnings.push(format!(
                "line {}: {} is not used for the symmetry",
                value.line,
                quoted(tag)
            ));
        } else if tag.contains("_atom_site") {
            return refuse(
                "may change what stands on a site, and is not understood: give _atom_site_type_symbol and _atom_site_occupancy instead, or remove it",
            );
        } else {
            return refuse(
                "may change the symmetry, and is not understood: list all operations under _space_group_symop_operation_xyz or _space_group_symop_magn_operation.xyz, and remove it",
            );
        }
    }
    Ok(())
}
