//! Plane cells and twin modes: known values, and brute force over all 14 Bravais lattices.

use fastrand::Rng;
use hypercell_crystal::{
    Centring, Crystal, Error, Lattice, Miller, Surface, SurfaceOptions, TwinMode, TwinOptions,
};

fn crystal(parameters: [f64; 6], centring: Centring) -> Crystal {
    Crystal::from_lattice(Lattice::from_parameters(parameters).unwrap(), centring).unwrap()
}

fn cubic(a: f64, centring: Centring) -> Crystal {
    crystal([a, a, a, 90.0, 90.0, 90.0], centring)
}

fn hexagonal(a: f64, c: f64, centring: Centring) -> Crystal {
    crystal([a, a, c, 90.0, 90.0, 120.0], centring)
}

fn surface(crystal: &Crystal, plane: &str, options: SurfaceOptions) -> Surface {
    crystal.surface(&plane.parse().unwrap(), &options).unwrap()
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not {expected}");
}

#[test]
fn copper() {
    let copper = cubic(3.615, Centring::F);
    for plane in ["111", "100", "2 2 0", "11 7 5", "1000000 -999999 7"] {
        let cell = surface(&copper, plane, SurfaceOptions::new());
        assert_eq!(cell.atoms, 1);
        assert_near(cell.volume, 11.810, 1e-3);
    }
    let cell = surface(&copper, "111", SurfaceOptions::new());
    let [a, b, _, _, _, gamma] = cell.slab_lattice.parameters();
    [(a, 2.5562), (b, 2.5562), (gamma, 120.0), (cell.layer_spacing, 2.0871)]
        .iter()
        .for_each(|&(x, y)| assert_near(x, y, 1e-4));

    let slab = surface(&copper, "111", SurfaceOptions::new().layers(5).vacuum(10.0).repeat([3, 3]));
    assert_eq!((slab.atoms, slab.slab().unwrap().structure.sites().len()), (45, 45));
    assert_near(slab.thickness, 4.0 * 2.08712, 1e-4);
    assert_near(slab.slab_lattice.parameters()[2], slab.thickness + 10.0, 1e-9);
    let upright = surface(&copper, "111", SurfaceOptions::new().max_tilt(0.0));
    assert_eq!((upright.layers, upright.uvw[2], upright.tilt_deg), (3, [2, 2, 2], 0.0));
    assert_eq!(surface(&copper, "111", SurfaceOptions::new().max_tilt(0.0).layers(4)).layers, 6);
}

#[test]
fn r_centring_keeps_102_and_012_apart() {
    let lattice = hexagonal(4.76, 12.99, Centring::R);
    let [first, second] =
        ["102", "012"].map(|plane| surface(&lattice, plane, SurfaceOptions::new()));
    assert_near(second.layer_spacing, 3.0 * first.layer_spacing, 1e-9);
    let [u, v, w] = second.uvw[0];
    assert_eq!(second.uvtw.unwrap()[0], [2 * u - v, 2 * v - u, -u - v, 3 * w]);
    let planes: Vec<_> = lattice
        .twins(None, &TwinOptions::new().max_shear(9.0))
        .unwrap()
        .iter()
        .map(|mode| mode.miller.hkl())
        .collect();
    assert!(planes.contains(&[1, 0, 2]) && planes.contains(&[0, 1, 2]));
}

fn mode(crystal: &Crystal, plane: &str, layer: u64) -> TwinMode {
    let modes = crystal.twins(Some(&plane.parse().unwrap()), &TwinOptions::new()).unwrap();
    assert!(modes.is_sorted_by(|a, b| a.shear <= b.shear + 1e-12));
    modes.into_iter().find(|mode| mode.layer == layer).unwrap()
}

#[test]
fn twin_modes_of_the_textbooks() {
    assert_near(mode(&cubic(3.6, Centring::F), "111", 2).shear, 0.5_f64.sqrt(), 1e-9);
    let bcc = mode(&cubic(2.9, Centring::I), "112", 2);
    assert_near(bcc.shear, 0.5_f64.sqrt(), 1e-9);
    assert_eq!((bcc.eta1, bcc.eta2), ([-1.0, -1.0, 1.0], [1, 1, 1]));

    let magnesium = hexagonal(3.2094, 5.2108, Centring::P);
    let scan = magnesium.twins(None, &TwinOptions::new()).unwrap();
    for (plane, layer, eta2, shear) in [
        ("10-12", 4, [2, 1, 1], 0.12940),
        ("10-11", 8, [6, 3, 2], 0.13729),
        ("11-21", 2, [1, 1, 0], 0.61591),
    ] {
        let found = mode(&magnesium, plane, layer);
        assert_eq!(found.eta2, eta2);
        assert_near(found.shear, shear, 1e-5);
        let same: Vec<_> = scan
            .iter()
            .filter(|mode| (mode.shear - found.shear).abs() < 1e-9 && mode.layer == layer)
            .collect();
        assert_eq!(same.iter().filter(|mode| mode.miller == found.miller).count(), 1);
        assert!(same.len() <= 2, "only the reciprocal mode shares a shear");
    }
    assert!(
        magnesium.twins(Some(&"0001".parse().unwrap()), &TwinOptions::new()).unwrap().is_empty()
    );

    let quartz = mode(&hexagonal(4.9134, 5.4052, Centring::P), "11-22", 4);
    assert_eq!((quartz.eta2, quartz.twin_index), ([1, 1, 1], 2));
    assert_near(quartz.obliquity_deg, 5.458, 1e-3);
}

/// A random member of each Bravais lattice; every other time with lengths all but tied.
fn bravais_lattices(rng: &mut Rng) -> Vec<Crystal> {
    use Centring::{C, F, I, P, R};
    let spread = [1.0, 1e-13, 1e-7][rng.usize(..3)];
    let [a, b, c] = [(); 3].map(|()| 3.0 + 2.0 * spread * rng.f64());
    let [alpha, beta, gamma] = [(); 3].map(|()| 90.0 + 40.0 * spread * (rng.f64() - 0.5));
    let systems: [([f64; 6], &[Centring]); 6] = [
        ([a, b, c, alpha, beta, gamma], &[P]),
        ([a, b, c, 90.0, beta, 90.0], &[P, C]),
        ([a, b, c, 90.0, 90.0, 90.0], &[P, C, I, F]),
        ([a, a, c, 90.0, 90.0, 90.0], &[P, I]),
        ([a, a, c, 90.0, 90.0, 120.0], &[P, R]),
        ([a, a, a, 90.0, 90.0, 90.0], &[P, I, F]),
    ];
    systems
        .iter()
        .flat_map(|&(cell, centrings)| {
            centrings.iter().map(move |&centring| crystal(cell, centring))
        })
        .collect()
}

/// Nodes near the origin, times 6, with their Cartesian places.
fn nodes(crystal: &Crystal, reach: i64) -> Vec<([i64; 3], [f64; 3])> {
    let (structure, side) = (crystal.structure(), 2 * reach + 1);
    let vectors = structure.lattice().vectors();
    let cells = (0..side.pow(3)).map(|code| [0, 1, 2].map(|i| code / side.pow(i) % side - reach));
    let sixths = cells.flat_map(|cell| {
        structure.sites().iter().map(move |site| {
            [0, 1, 2].map(|i| 6 * cell[i] + (6.0 * site.position[i]).round() as i64)
        })
    });
    sixths
        .map(|node| {
            (node, [0, 1, 2].map(|j| (0..3).map(|i| node[i] as f64 / 6.0 * vectors[i][j]).sum()))
        })
        .collect()
}

/// What holds for any indices: exact orthogonality, hand and volume, and a reduced pair.
fn check_cell(crystal: &Crystal, hkl: [i64; 3], cell: &Surface) {
    let rows = cell.uvw.map(|row| row.map(i128::from));
    let layer = |row: [i128; 3]| (0..3).map(|i| row[i] * i128::from(hkl[i])).sum::<i128>();
    assert!(layer(rows[0]) == 0 && layer(rows[1]) == 0 && layer(rows[2]) > 0);
    let det: i128 = (0..3)
        .map(|i| {
            rows[0][i]
                * (rows[1][(i + 1) % 3] * rows[2][(i + 2) % 3]
                    - rows[1][(i + 2) % 3] * rows[2][(i + 1) % 3])
        })
        .sum();
    assert_eq!(
        det * crystal.structure().sites().len() as i128,
        i128::from(cell.denominator).pow(3)
    );
    let [a, b, c] = cell.cartesian;
    let slack = 1.0 + 1e-6;
    assert!(
        dot(a, a) <= slack * dot(b, b) && 2.0 * dot(a, b).abs() <= slack * dot(a, a),
        "{hkl:?}"
    );
    for (i, j) in [(1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, -1.0)] {
        let step = [0, 1, 2].map(|k| i * a[k] + j * b[k]);
        assert!(2.0 * dot(c, step).abs() <= slack * dot(step, step), "{hkl:?}");
    }
    assert_near(
        cell.volume * crystal.structure().sites().len() as f64
            / crystal.structure().lattice().volume(),
        1.0,
        1e-9,
    );
}

#[test]
fn plane_cells_match_brute_force() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..12 {
        let lattices = bravais_lattices(&mut rng);
        assert_eq!(lattices.len(), 14);
        for crystal in lattices {
            let nodes = nodes(&crystal, 7);
            let hkl = [rng.i64(-3..4), rng.i64(-3..4), rng.i64(1..4)];
            let cell =
                crystal.surface(&Miller::new(&hkl).unwrap(), &SurfaceOptions::new()).unwrap();
            check_cell(&crystal, hkl, &cell);
            let layer = |node: &[i64; 3]| (0..3).map(|i| node[i] * hkl[i]).sum::<i64>();
            let first = nodes.iter().map(|(node, _)| layer(node)).filter(|&x| x > 0).min().unwrap();
            let least = |wanted: i64, keep: &dyn Fn([f64; 3]) -> bool| {
                let places =
                    nodes.iter().filter(|(node, place)| layer(node) == wanted && keep(*place));
                places.map(|(_, x)| dot(*x, *x)).fold(f64::MAX, f64::min)
            };
            let [a, b, c] = cell.cartesian;
            assert_near(dot(a, a), least(0, &|x| dot(x, x) > 0.0), 1e-6);
            assert_near(
                dot(b, b),
                least(0, &|x| dot(x, a).powi(2) < 0.999 * dot(x, x) * dot(a, a)),
                1e-6,
            );
            assert_near(dot(c, c), least(first, &|_| true), 1e-6);
        }
    }
}

#[test]
fn large_indices_give_reduced_cells_and_ties_end_the_same_way() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..60 {
        for crystal in bravais_lattices(&mut rng) {
            let mut index =
                || [0, 1, rng.i64(-1000..1000), rng.i64(-1_000_000..=1_000_000)][rng.usize(..4)];
            let hkl = [index(), index(), index().max(1)];
            check_cell(
                &crystal,
                hkl,
                &crystal.surface(&Miller::new(&hkl).unwrap(), &SurfaceOptions::new()).unwrap(),
            );
        }
    }
    for plane in ["111", "100", "210", "5 3 1"] {
        let uvw = |a: f64| surface(&cubic(a, Centring::F), plane, SurfaceOptions::new()).uvw[2];
        let pair = |a: f64| surface(&cubic(a, Centring::F), plane, SurfaceOptions::new()).uvw;
        assert!(
            [3.0, 3.615, 4.0782, 0.1].iter().all(|&a| pair(a) == pair(1.0) && uvw(a) == uvw(1.0)),
            "{plane}"
        );
    }
}

#[test]
fn max_tilt_takes_the_fewest_layers() {
    let mut rng = Rng::with_seed(3);
    let mut beyond_direct = 0;
    for _ in 0..6 {
        for crystal in bravais_lattices(&mut rng) {
            let miller = Miller::new(&[rng.i64(-60..60), rng.i64(-9..9), rng.i64(1..60)]).unwrap();
            let angle = [0.7, 3.0, 20.0, 70.0][rng.usize(..4)];
            let tilt = |layers| {
                crystal.surface(&miller, &SurfaceOptions::new().layers(layers)).unwrap().tilt_deg
            };
            let found = crystal.surface(&miller, &SurfaceOptions::new().max_tilt(angle)).unwrap();
            assert_eq!(
                Some(found.layers),
                (1..).find(|&layers| tilt(layers) <= angle),
                "{miller} {angle}"
            );
            beyond_direct += usize::from(found.layers > 100);
        }
    }
    assert!(beyond_direct > 20);
    let exact = SurfaceOptions::new().max_tilt(0.0).max_atoms(u64::MAX);
    assert_eq!(surface(&cubic(3.0, Centring::P), "1000 999 7", exact).uvw[2], [1000, 999, 7]);
}

#[test]
fn impossible_requests_name_their_cause() {
    let cell = |parameters| Lattice::from_parameters(parameters).unwrap_err().to_string();
    assert!(cell([3.0, -3.0, 3.0, 90.0, 90.0, 90.0]).contains("b is -3"));
    assert!(cell([3.0, 3.0, 3.0, 120.0, 120.0, 120.0]).contains("no volume"));
    assert!(cell([3.0, 3.0, 3.0, 30.0, 40.0, 100.0]).contains("no volume"));
    assert!(cell([3.0, 3.0, 3.0, 90.0, f64::NAN, 90.0]).contains('β'));
    let plane = |text: &str| text.parse::<Miller>().unwrap_err().to_string();
    assert!(
        plane("000").contains("(000)")
            && plane("1 0 1 2").contains("−(h+k)")
            && plane("11").contains("3 or 4")
    );
    assert!(
        ["1,,1,1", "1.5 1 1", "(111", "11-", "-1̅ 1 1"]
            .iter()
            .all(|text| plane(text).contains("no plane"))
    );
    let copper = cubic(3.6, Centring::F);
    let failure =
        |plane: &str, options| copper.surface(&plane.parse().unwrap(), &options).unwrap_err();
    assert!(failure("10-10", SurfaceOptions::new()).to_string().contains("hexagonal"));
    assert!(matches!(
        failure("111", SurfaceOptions::new().layers(u64::MAX).repeat([u64::MAX; 2])),
        Error::TooManyAtoms { .. }
    ));
    assert!(matches!(
        copper.twins(None, &TwinOptions::new().max_index(u64::MAX)),
        Err(Error::ScanTooLarge { .. })
    ));
}

#[test]
fn every_spelling_of_a_plane_is_the_same() {
    for text in [
        "1-10",
        "(1-10)",
        "{1 −1 0}",
        "1,-1,0",
        "[1, -1, 0]",
        "11̅0",
        "1 1̄ 0",
        "+1\t-1\t0",
        "1¯10",
        "1.0 -1.0 0",
    ] {
        assert_eq!(text.parse(), Miller::new(&[1, -1, 0]), "{text}");
    }
}

#[test]
fn rounding_in_the_cell_hides_no_right_angle() {
    use hypercell_crystal::{Site, Species, Structure, SymmetryOptions};
    for y in [2.760023, 2.76, 2.7604] {
        let lattice =
            Lattice::from_vectors([[3.187, 0.0, 0.0], [-1.5935, y, 0.0], [0.0, 0.0, 5.197997]])
                .unwrap();
        let sites =
            [[1.0 / 3.0, 2.0 / 3.0, 0.25], [2.0 / 3.0, 1.0 / 3.0, 0.75]].map(|x| Site::new(x, 0));
        let structure =
            Structure::new(lattice, vec![Species::element("Mg")], sites.into()).unwrap();
        let magnesium = Crystal::from_structure(structure, &SymmetryOptions::new()).unwrap();
        let upright = || SurfaceOptions::new().max_tilt(0.0);
        assert_eq!(surface(&magnesium, "10-10", upright()).atoms, 4);
        assert_eq!(surface(&magnesium, "10-10", upright().layers(3)).layers, 4);
        let bare = Crystal::from_lattice(lattice, Centring::P).unwrap();
        assert_eq!(surface(&bare, "21-30", upright()).layers, 14);
    }
    // The ideal c/a, to five digits.
    assert_eq!(
        surface(&hexagonal(3.0, 4.8990, Centring::P), "10-12", SurfaceOptions::new().max_tilt(0.0))
            .layers,
        34
    );
}

#[test]
fn a_direction_stands_only_for_the_plane_normal_to_it() {
    let magnesium = hexagonal(3.2094, 5.2108, Centring::P);
    let cut = |text: &str| magnesium.surface(&text.parse().unwrap(), &SurfaceOptions::new());
    for text in ["[0001]", "[10-10]", "[110]", "[1,0,-1,1]", "[1, 0, 1]", "(10-11)"] {
        assert!(cut(text).is_ok(), "{text}");
    }
    for (text, angle) in [("[10-11]", "15.1°"), ("[1 0 0]", "30.0°")] {
        assert!(cut(text).unwrap_err().to_string().contains(angle), "{text}");
    }
}
