//! Structure files in and out, and the atoms of plane cells.

mod support;

use hypercell_crystal::{Crystal, Format, ReadOptions, Structure, SurfaceOptions, SymmetryOptions};
use std::path::Path;
use support::{cif, failure, named, read};

fn quartz() -> String {
    cif(
        "4.9134(2) 4.9134(2) 5.4052(3) 90 90 120",
        &named("P 32 2 1"),
        "Si1 0.4699 0 0.666667 1\nO1 0.4141 0.2681 0.7854 1",
    )
}

fn slab(structure: &Structure, plane: &str, options: SurfaceOptions) -> Structure {
    let crystal = Crystal::from_structure(structure.clone(), &SymmetryOptions::new()).unwrap();
    crystal.surface(&plane.parse().unwrap(), &options).unwrap().slab().unwrap().structure
}

/// The vectors from an atom to all others within 3.9 Å, by length, with their elements.
fn neighbours(structure: &Structure, atom: usize) -> Vec<(f64, String, [f64; 3])> {
    let (cell, centre) = (structure.lattice().vectors(), structure.sites()[atom].position);
    let mut found = Vec::new();
    for site in structure.sites() {
        for code in 0..11_i32.pow(3) {
            let step = [0, 1, 2].map(|i| {
                site.position[i] - centre[i] + f64::from(code / 11_i32.pow(i as u32) % 11 - 5)
            });
            let vector = [0, 1, 2].map(|j| (0..3).map(|i| step[i] * cell[i][j]).sum::<f64>());
            let length = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
            if length > 0.1 && length < 3.9 {
                found.push((
                    length,
                    structure.species()[site.species].occupants[0].0.clone(),
                    vector,
                ));
            }
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found
}

/// The distances around an oxygen atom, and the signed volume of the vectors to its three nearest silicon atoms.
fn oxygen_surroundings(structure: &Structure) -> (Vec<f64>, f64) {
    let oxygen = structure
        .sites()
        .iter()
        .position(|site| structure.species()[site.species].sole_element() == Some("O"));
    let found = neighbours(structure, oxygen.unwrap());
    let silicon: Vec<_> = found.iter().filter(|neighbour| neighbour.1 == "Si").collect();
    let [a, b, c] = [0, 1, 2].map(|i| silicon[i].2);
    let volume = (0..3)
        .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
        .sum();
    (found.iter().map(|neighbour| neighbour.0).collect(), volume)
}

#[test]
fn quartz_keeps_its_distances_and_its_hand_through_every_format() {
    let source = read(&quartz());
    // The same crystal in a left-handed cell: c and every z reversed.
    let mut vectors = source.lattice().vectors();
    vectors[2][2] *= -1.0;
    let sites = source.sites().iter().map(|s| {
        hypercell_crystal::Site::new([s.position[0], s.position[1], -s.position[2]], s.species)
    });
    let lattice = hypercell_crystal::Lattice::from_vectors(vectors).unwrap();
    let left = Structure::new(lattice, source.species().to_vec(), sites.collect()).unwrap();
    let (distances, hand) = oxygen_surroundings(&source);
    assert!(hand.abs() > 0.5);
    for (structure, plane) in [
        (&source, "001"),
        (&source, "-1 0 -1"),
        (&source, "11-22"),
        (&left, "101"),
        (&left, "2 -1 -1"),
    ] {
        for format in [Format::Cif, Format::Poscar] {
            let cell = read(
                &slab(structure, plane, SurfaceOptions::new().layers(2).shift(0.3))
                    .display(format)
                    .unwrap()
                    .to_string(),
            );
            let (found, found_hand) = oxygen_surroundings(&cell);
            assert_eq!((cell.sites().len(), found.len()), (18, distances.len()));
            assert!(
                found.iter().zip(&distances).all(|(a, b)| (a - b).abs() < 1e-4)
                    && (found_hand - hand).abs() < 1e-3,
                "{plane}"
            );
        }
    }
}

#[test]
fn space_groups_are_known_by_any_name() {
    let count = |cell: &str, symmetry: &str, atom: &str| {
        read(&cif(cell, symmetry, &format!("C1 {atom} 1"))).sites().len()
    };
    let (cube, general) = ("9 9 9 90 90 90", "0.11 0.23 0.37");
    for symbol in ["F m -3 m", "Fm-3m", "F M 3 M", "F 4/m -3 2/m"] {
        assert_eq!(count(cube, &named(symbol), general), 192, "{symbol}");
    }
    assert_eq!(count(cube, "_space_group.IT_number 229", "0 0 0"), 2);
    assert_eq!(count(cube, "_space_group_name_Hall '-P 2ac 2ab 3'", "0 0 0"), 4);
    assert_eq!(count("5 6 7 90 90 90", &named("C m c a"), general), 16);
    assert_eq!(count("5 5 13 90 90 120", &named("R -3 c"), general), 36);
    assert_eq!(count("5 5 5 55 55 55", &named("R -3 c"), general), 12);
    assert_eq!(count("5 5 5 55 55 55", &named("R -3 c R"), general), 12);
    let glide = read(&cif("5 6 7 90 100 90", &named("P 21/n"), "C1 0 0 0 1"));
    assert_eq!(glide.sites()[1].position, [0.5; 3]);
    assert!(
        failure(&cif("5 6 7 90 90 90", &named("F m -3 m"), "C1 0 0 0 1")).contains("does not fit")
    );
    assert!(failure(&cif(cube, &named("Q 9"), "C1 0 0 0 1")).contains("no known space group"));
}

#[test]
fn an_origin_is_never_guessed() {
    let silicon = |symmetry: &str| cif("5.43 5.43 5.43 90 90 90", symmetry, "Si1 0 0 0 1");
    assert!(failure(&silicon(&named("F d -3 m"))).contains("two origins"));
    assert_eq!(read(&silicon(&named("F d -3 m :1"))).sites().len(), 8);
    assert_eq!(read(&silicon(&named("F d -3 m Z"))).sites().len(), 16);
    let with_content = named("F d -3 m") + "\n_chemical_formula_sum Si\n_cell_formula_units_Z 8";
    assert_eq!(read(&silicon(&with_content)).sites().len(), 8);
}

#[test]
fn occupancies_are_kept_or_refused() {
    let alloy =
        read(&cif("3.6 3.6 3.6 90 90 90", &named("F m -3 m"), "Cu1 0 0 0 0.7\nZn1 0 0 0 0.3"));
    let cell = slab(&alloy, "111", SurfaceOptions::new());
    let again = read(&cell.display(Format::Cif).unwrap().to_string());
    assert_eq!((again.sites().len(), again.species()), (1, alloy.species()));
    for format in [Format::Poscar, Format::ExtendedXyz] {
        assert!(cell.display(format).err().unwrap().to_string().contains("only CIF"));
    }
    assert!(
        failure(&cif("3 3 3 90 90 90", "", "Cu1 0 0 0 1\nZn1 0 0 0 1")).contains("shares a site")
    );
}

#[test]
fn cif_syntax_as_people_have_it() {
    let text = quartz();
    let expected = read(&text);
    let with_notes = format!(
        "data_global\n_note\n;\ndata_x loop_ 'text\n;\n_author 'O'Hara, A.' # remark\n{text}"
    );
    for variant in [
        text.to_uppercase(),
        text.to_lowercase(),
        text.replace('\n', "\r\n\r\n"),
        text.replace('\n', "\r"),
        text.replace("_cell_", "_cell."),
        with_notes,
    ] {
        assert_eq!(read(&variant), expected);
    }
    let two = format!(
        "{}{text}",
        cif("3 3 3 90 90 90", "", "Po 0 0 0 1").replace("data_test", "data_first")
    );
    assert!(failure(&two).contains("2 structures"));
    assert_eq!(Structure::parse(&two, &ReadOptions::new().block("test")), Ok(expected));
}

#[test]
fn damaged_cifs_name_the_cause() {
    let operations = |list: &str| {
        cif(
            "4 4 4 90 90 90",
            &format!("loop_\n_symmetry_equiv_pos_as_xyz\n{list}"),
            "Na 0.1 0.2 0.3 1",
        )
    };
    assert_eq!(read(&operations("x,y,z\n'-X, 0.5+Y, -z'")).sites().len(), 2);
    for (text, cause) in [
        (operations("x,y,z\n-y,x,z"), "incomplete"),
        (operations("x,y,z") + &named("F m -3 m"), "makes more atoms"),
        (quartz() + "_space_group_IT_number 152", "does not have the number"),
        (
            cif(
                "5 5 5 90 90 90",
                "_cell_formula_units_Z 4\n_chemical_formula_sum Na",
                "Na 0 0 0 1",
            ),
            "no symmetry",
        ),
        (cif("5 5 5 90 90 90", "", "CA 0 0 0 1\nCB 0.3 0 0 1"), "either of two"),
        (
            cif("5.15 5.15 14 90 90 120", &named("P 63/m m c"), "Mg 0.33 0.67 0.25 1"),
            "its own image",
        ),
        (operations("x,y,z\nx,x,z"), "line 11: `x,x,z` is no symmetry operation"),
        (quartz().replace("0.7854 1", "0.7854"), "do not fill whole rows"),
        (quartz().replace("0.4141", "0,4141"), "must be a number"),
        (quartz().replace("_cell_length_c 5.4052(3)\n", ""), "_cell_length_c is missing"),
        (quartz().replace("2 1'", "2 1"), "never closed"),
        (quartz().replace("Si1", "Q1"), "names no element"),
    ] {
        assert!(failure(&text).contains(cause), "{}", failure(&text));
    }
}

const SALT: &str = "rock salt\n2.0\n0 1 1\n1 0 1\n1 1 0\nNa Cl\n1 1\nDirect\n0 0 0\n0.5 0.5 0.5\n";

#[test]
fn poscar_dialects_agree() {
    let expected = read(SALT);
    for variant in [
        SALT.replace("2.0", "-16"),
        SALT.replace("2.0", "2 2 2.0D0 ! three scales"),
        SALT.replace("rock salt", "Na Cl").replace("\nNa Cl", ""),
        SALT.replace("rock salt", ""),
        SALT.replace("Na Cl", "Na_pv/1a2b CL"),
        SALT.replace("Direct", "Selective dynamics\ncartesian")
            .replace("0.5 0.5 0.5", "1 1 1 T T F"),
        SALT.replace("Direct", ""),
        format!("\n{}\n0 0 0\n0 0 0\n", SALT.replace('\n', "\r\n\r\n")),
    ] {
        let found = read(&variant);
        assert_eq!(found.species(), expected.species());
        let numbers =
            |s: &Structure| [s.lattice().vectors().as_flattened(), &s.sites()[1].position].concat();
        assert!(
            numbers(&found).iter().zip(numbers(&expected)).all(|(a, b)| (a - b).abs() < 1e-12),
            "{variant}"
        );
    }
    let nameless = SALT.replace("Na Cl\n", "");
    assert_eq!(read(&nameless).species().len(), 2);
    assert_eq!(
        Structure::parse(&nameless, &ReadOptions::new().species(vec!["Na".into(), "Cl".into()])),
        Ok(expected)
    );
    for (text, cause) in [
        (SALT.replace("0.5 0.5 0.5\n", ""), "ends after 1"),
        (format!("{SALT}0.2 0.2 0.2\n"), "line 11"),
        (SALT.replace("1 1\nD", "1 1 1\nD"), "line 7"),
        (SALT.replace("1 1\nD", "1 99999999999\nD"), "past the limit"),
        (SALT.replace("1 1 0", "1 1 2"), "one plane"),
        (SALT.replace("0 0 0", "0 nan 0"), "line 9"),
    ] {
        assert!(failure(&text).contains(cause), "{}", failure(&text));
    }
}

#[test]
fn real_files_give_the_expected_primitive_cells() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/structures");
    let Ok(table) = std::fs::read_to_string(folder.join("expected.tsv")) else {
        return eprintln!("skipped: there is no shared/structures beside the checkout");
    };
    for line in table.lines().skip(1) {
        let [name, in_cell, primitive, volume] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let text = String::from_utf8_lossy(&std::fs::read(folder.join(name)).unwrap()).into_owned();
        // Without its list of operations, a CIF must give the same from its symbols.
        let unlisted = text
            .replace("_symmetry_equiv_pos_as_xyz", "_unused")
            .replace("_space_group_symop_operation_xyz", "_unused");
        let without_hall = (unlisted.replace("_symmetry_space_group_name_Hall", "_unused_name"))
            .replace("_space_group_name_Hall", "_unused_name");
        for text in [without_hall, unlisted, text] {
            let structure = read(&text);
            assert_eq!(structure.sites().len().to_string(), in_cell, "{name}");
            let crystal = Crystal::from_structure(structure, &SymmetryOptions::new()).unwrap();
            for plane in ["001", "110", "1-12", "11 7 5", "-300 41 1000"] {
                let cell = crystal
                    .surface(&plane.parse().unwrap(), &SurfaceOptions::new())
                    .unwrap()
                    .slab()
                    .unwrap()
                    .structure;
                assert_eq!(cell.sites().len().to_string(), primitive, "{name} {plane}");
                assert!(
                    (cell.lattice().volume() - volume.parse::<f64>().unwrap()).abs() < 1e-3,
                    "{name} {plane}"
                );
            }
        }
    }
}
