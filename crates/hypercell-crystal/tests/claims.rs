//! All that a structure file says is read, held against the rest, or refused.

mod support;

use hypercell_crystal::{Crystal, Format, ReadOptions, Structure, SurfaceOptions, SymmetryOptions};
use support::{cif, failure, named, read};

const BOX: &str = "5 6 7 90 90 90";
const CUBE: &str = "5.43 5.43 5.43 90 90 90";
const GENERAL: &str = "C1 0.11 0.23 0.37 1";

fn warnings(text: &str) -> String {
    Structure::parse_with_warnings(text, &ReadOptions::new()).unwrap().1.join("\n")
}

fn hall(symbol: &str) -> String {
    format!("\n_space_group_name_Hall '{symbol}'\n")
}

fn listed(tag: &str, operations: &str) -> String {
    format!("\nloop_\n{tag}\n{}\n", operations.replace(' ', "\n"))
}

fn magnetic(operations: &str, centring: &str, moment: &str, atoms: &str) -> String {
    let columns =
        "label crystalaxis_x crystalaxis_y crystalaxis_z".replace(' ', "\n_atom_site_moment.");
    let symmetry = listed("_space_group_symop_magn_operation.xyz", operations)
        + &listed("_space_group_symop_magn_centering.xyz", centring)
        + &format!(
            "_space_group_magn.name_BNS 'P_S -1'\nloop_\n_atom_site_moment.{columns}\nFe1 {moment}"
        );
    cif(BOX, &symmetry, atoms)
}

#[test]
fn magnetic_operations_are_applied_and_opposite_moments_stay_apart() {
    let atoms = "Fe1 0 0 0 1\nO1 .3 .2 .1 1";
    assert_eq!(
        read(&magnetic("x,y,z,+1 -x,-y,-z,+1", "x,y,z,+1", "0 0 3", atoms)).sites().len(),
        3
    );
    for (time, moment, primitive, names) in
        [("+1", "0 0 3", 3, "1 2"), ("-1", "0 0 3", 6, "2 4"), ("-1", "0 0 0", 3, "1 2")]
    {
        let centring = format!("x,y,z,+1 x+1/2,y+1/2,z+1/2,{time}");
        let structure = read(&magnetic("x,y,z,+1 -x,-y,-z,+1", &centring, moment, atoms));
        assert_eq!(structure.sites().len(), 6);
        let crystal = Crystal::from_structure(structure, &SymmetryOptions::new()).unwrap();
        let surface = crystal.surface(&"001".parse().unwrap(), &SurfaceOptions::new()).unwrap();
        assert_eq!(surface.atoms, primitive);
        let poscar = surface.slab().unwrap().structure.display(Format::Poscar).unwrap().to_string();
        assert!(
            poscar
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .contains(&format!("Fe O {names} Direct"))
        );
    }
    // A moment is an axial vector: a half turn about z reverses it only if it lies across z.
    for (moment, species) in [("0 0 3", 1), ("3 0 0", 2)] {
        let text = magnetic("x,y,z,+1 -x,-y,z,+1", "x,y,z,+1", moment, "Fe1 .1 .2 .3 1");
        assert_eq!(read(&text).species().len(), species);
    }
}

#[test]
fn symmetry_that_is_not_understood_is_refused() {
    for symmetry in [
        listed("_space_group_symop_ssg_operation_algebraic", "x1,x2,x3,x4 -x1,-x2,-x3,-x4"),
        listed(
            "_space_group_symop_magn_ssg_operation.algebraic",
            "x1,x2,x3,x4,+1 -x1,-x2,-x3,-x4,+1",
        ),
        listed("_magnetic_space_group_symop_operation_xyz", "x,y,z -x,-y,-z"),
        listed("_space_group_symop_magn_centering.xyz", "x,y,z,+1 x+1/2,y,z,-1"),
        listed("_our_operations", "x,y,z -x,-y,-z"),
        listed("_symmetry_equiv_pos_as_xyz", "x,y,z")
            + &listed("_symmetry_centring_xyz", "x+1/2,y,z"),
        named("P n m a") + "\n_cell_modulation_dimension 2\n_cell_wave_vector_x 0.31",
        named("P 1 21/c 1") + "\n_space_group_transform_Pp_abc b,c,a",
        "_space_group_magn.name_BNS \"P n' m a\"".to_owned(),
        "_space_group_name_Schoenflies D2h.16".to_owned(),
        "_cod_original_sg_symbol_H-M P21/c".to_owned(),
        "_atom_site_sof 0.5".to_owned(),
        "_space_group_centring_type F".to_owned(),
        "_pd_phase_spacegroup Pnma".to_owned(),
    ] {
        let message = failure(&cif(BOX, &symmetry, GENERAL));
        assert!(message.contains("not understood") || message.contains("modulated"), "{message}");
    }
    let elsewhere = format!("data_global\n{}\n{}", named("P n m a"), cif(BOX, "", GENERAL));
    assert!(failure(&elsewhere).contains("move it"));
    assert!(
        failure(&cif(BOX, "", GENERAL).replace("occupancy", "occ").replace("37 1", "37 0.5"))
            .contains("stands on a site")
    );
    let counted = cif(BOX, "", "C1 0 0 0 4").replace("occupancy", "symmetry_multiplicity");
    assert!(failure(&counted).contains("no symmetry"));
}

#[test]
fn names_of_a_group_must_agree() {
    for (cell, symmetry, cause) in [
        (BOX, hall("P 1") + &named("P n m a"), "contradicts"),
        (CUBE, hall("-F 4vw 2vw 3") + &named("F d -3 m :1"), "contradicts"),
        (BOX, hall("-P 2ac 2n") + &named("P b n m"), "contradicts"),
        (BOX, hall("P 2ab 2a") + "_space_group_IT_number 19", "does not have the number"),
        (BOX, hall("Pnma") + &named("P n m a"), "no known space group"),
        (BOX, named("P n m a") + "\n_space_group_name_H-M_alt 'P 1'", "contradicts"),
        (BOX, named("P n m a") + "\n" + &named("P 1"), "given twice"),
        (BOX, listed("_symmetry_equiv_pos_as_xyz", "x,y,z") + &hall("-P 2ac 2n"), "more atoms"),
        (
            BOX,
            listed("_symmetry_equiv_pos_as_xyz", "x,y,z")
                + &listed("_space_group_symop_operation_xyz", "x,y,z -x,-y,-z"),
            "two lists",
        ),
    ] {
        let message = failure(&cif(cell, &symmetry, GENERAL));
        assert!(message.contains(cause), "{message}");
    }
    let list = listed("_symmetry_equiv_pos_as_xyz", "x,y,z -x,y+1/2,-z");
    assert!(
        warnings(&cif(BOX, &(list.clone() + &named("P 1 m 1")), GENERAL)).contains("list is used")
    );
    assert_eq!(warnings(&cif(BOX, &(list + &named("P 21")), GENERAL)), "");
}

#[test]
fn settings_outside_the_table_are_expanded() {
    let has = |text: &str, place: [f64; 3]| {
        let near = |a: [f64; 3]| (0..3).all(|i| (a[i] - place[i]).abs() < 1e-9);
        read(text).sites().iter().any(|site| near(site.position))
    };
    let shifted = cif(BOX, &(hall("P 2ab 2a") + &named("P 21 21 2")), GENERAL);
    assert!(read(&shifted).sites().len() == 4 && has(&shifted, [0.39, 0.27, 0.37]));
    assert!(has(&cif(BOX, &hall("-P 1 (x+1/4,y,z)"), GENERAL), [0.39, 0.77, 0.63]));
    assert!(has(&cif(BOX, &hall("P 1 (x/2-y/2,x/2+y/2,z)"), GENERAL), [0.61, 0.73, 0.37]));
    assert!(has(&cif("5 6 7 90 90 90.25", &named("P 21/m"), GENERAL), [0.11, 0.23, 0.13]));
    assert!(has(&cif("5 6 7 90 90.25 90", &named("P 21/m"), GENERAL), [0.11, 0.27, 0.37]));
    assert_eq!(
        read(&cif(CUBE, &named("F d -3 m (origin choice 2)"), "Si 0 0 0 1")).sites().len(),
        16
    );
}

#[test]
fn only_the_symmetry_supplies_a_missing_angle() {
    let monoclinic = cif("5 6 7 90 ? 90", &named("P 21/c"), GENERAL);
    for text in [
        monoclinic.replace("_cell_angle_beta ?", ""),
        monoclinic,
        cif("5 5 5 ? ? ?", &named("R -3"), GENERAL),
        cif("5 6 7 ? ? ?", "", GENERAL),
    ] {
        assert!(failure(&text).contains("does not fix it"), "{text}");
    }
    assert_eq!(read(&cif("5 6 7 ? 100 ?", &named("P 21/c"), GENERAL)).sites().len(), 4);
}

/// The elements, or the refusal.
fn elements(column: &str, formula: &str, names: &str) -> Result<String, String> {
    let atoms: Vec<String> =
        names.split('|').zip(0..).map(|(name, i)| format!("'{name}' 0.{i} 0 0 1")).collect();
    let text = cif(BOX, &format!("_chemical_formula_sum '{formula}'"), &atoms.join("\n"))
        .replace("site_label", column);
    let structure =
        Structure::parse(&text, &ReadOptions::new()).map_err(|error| error.to_string())?;
    let occupants =
        structure.sites().iter().flat_map(|site| &structure.species()[site.species].occupants);
    Ok(occupants.map(|occupant| &*occupant.0).collect::<Vec<_>>().join(" "))
}

#[test]
fn elements_are_never_guessed() {
    for column in ["site_label", "site_type_symbol"] {
        for (formula, names, expected) in [
            ("Si O H2", "Si1|WatX1|Water|H2O|OW1|O-H2", "Si O O O O O"),
            ("?", "Si1|WatX1|Water|Ow", "Si O O O"),
            ("?", "W1|O1", "W O"),
            ("D2 O2 Mg", "Mg|Db|D1|Oa", "Mg H H O"),
            ("H2 O2 Mg", "HO1|O1|MG", "H O Mg"),
            ("FE2O3", "Fe1|O1", "Fe O"),
            ("CACO3", "Ca1|C1|O1", "Ca C O"),
            ("Ca CO3", "Ca1|C1|O1", "Ca C O"),
            ("HF", "H1|F1", "H F"),
            ("Na Cl", "Na1|Cl1|H1", "Na Cl H"),
            ("F~2~ FE?", "Fe1|F1", "Fe F"),
            ("?", "SI1|AL1|Fei|Ocarb", "Si Al Fe O"),
            ("N H4 Cl", "NH4|Cl", "N Cl"),
            ("Fe2O3", "FE1|O2-", "Fe O"),
            ("Mg Fe B O4", "MgM1|FeB|B1|O1", "Mg Fe B O"),
            ("?", "CO1|CO2|CO3|O1", "Co Co Co O"),
            ("?", "Carbon|Nitrogen|Feoct|AlT1", "C N Fe Al"),
        ] {
            assert_eq!(
                elements(column, formula, names).as_deref(),
                Ok(expected),
                "{column} {names}"
            );
        }
        for (formula, names) in [
            ("Si O H2", "Si1|W1"),
            ("SiO2·H2O", "Si1|W1"),
            ("?", "Wat1|W2"),
            ("?", "57Fe"),
            ("V O2", "V1|Vac"),
            ("Fe Ni", "FeNi"),
            ("Na K Cl2", "NaK|Cl"),
        ] {
            assert!(elements(column, formula, names).is_err(), "{column} {names}");
        }
        for name in [
            "NH4", "NO3", "CO3", "SO4", "PO4", "Vac", "REE", "FeNi", "Al/Si", "Db", "Ln", "T1",
            "Wa1",
        ] {
            let refusal = elements(column, "?", &format!("O1|{name}")).unwrap_err();
            assert!(refusal.contains(name) && refusal.contains("line 16"), "{refusal}");
        }
    }
    assert!(elements("site_label", "?", "O1|HO1").is_err());
    assert!(elements("site_label", "Mg O", "Mg1|Fe1|O1").is_err());
    assert_eq!(elements("site_type_symbol", "Mg O", "Mg|Fe2+|O").unwrap(), "Mg Fe O");
    assert_eq!(elements("site_type_symbol", "?", "0.8Nb + 0.2Zr").unwrap(), "Nb Zr");
    let salt = "salt\n4\n1 0 0\n0 1 0\n0 0 1\nNa Cl\n1 1\nDirect\n0 0 0\n0.5 0.5 0.5 Cl\n";
    assert!(failure(&salt.replace("Na", "NH4")).contains("line 6"));
    assert!(failure(&salt.replace("Na Cl", "Cl Na")).contains("labelled Cl"));
}

#[test]
fn doubts_become_warnings() {
    let salt = |notes: &str| {
        cif(CUBE, &format!("{}\n{notes}", named("F m -3 m")), "Na 0 0 0 1\nCl .5 .5 .5 1")
    };
    assert_eq!(
        warnings(&salt(
            "_chemical_formula_sum 'Cl Na'\n_cell_formula_units_Z 4\n_cell_volume 160.1"
        )),
        ""
    );
    for (notes, doubt) in [
        ("_chemical_formula_sum 'Cl2 Na'", "holds Cl4 Na4"),
        ("_chemical_formula_sum 'Cl Na (H2 O)2'", "holds Cl4 Na4"),
        ("_chemical_formula_sum NaCl\n_cell_formula_units_Z 8", "Z = 8"),
        ("_cell_volume 180", "160.10"),
        ("loop_\n_geom_bond_label\n_geom_bond_distance\nNa 2.8 Cl", "left out"),
    ] {
        assert!(warnings(&salt(notes)).contains(doubt), "{notes}");
    }
}

#[test]
fn ordinary_syntax_is_read() {
    let plain = cif(BOX, &named("P n m a"), GENERAL);
    for text in [
        format!("{plain}_refine_method global_fit\n_note loop_two"),
        format!("#\\#CIF_2.0\n{plain}_note ['a]' 'b']\n_table {{'k':\"}}\" # ]\n}}"),
        format!("{plain}{}", plain.replace("data_test", "data_again").replace("0.37", "1.3700")),
    ] {
        assert_eq!(read(&text), read(&plain));
    }
    let alloy = cif(BOX, "", "Cu 0 0 0 0.5");
    let renamed = Structure::parse(&alloy, &ReadOptions::new().species(vec!["Au".into()])).unwrap();
    assert_eq!(renamed.species()[0].occupants, [("Au".to_owned(), 0.5)]);
}
