//! Forces each rung and each instruction set.

mod systems;

use crate::engine::limbs::Limbs;
use crate::engine::orthogonal::Orthogonal;
use crate::engine::simd::{FORCED_ARCH, Grid};
use crate::engine::terms::{Builder, Terms};
use crate::engine::{frame::Frame, team::Team, wide::Wide};
use crate::numbers::matrix::combine;
use crate::support::families::{FAMILIES, family, integers, random_gram, random_matrix, uniform};
use crate::support::{checker, shapes};
use crate::trace::{FORCED, Rung, TAKEN};
use crate::{Int, Metric, Options, verify};
use fastrand::Rng;

/// The rungs that a cell takes, once the cell is known to be right.
fn rungs(p: &[Int]) -> Vec<Rung> {
    TAKEN.take();
    let cell = crate::cell(p.to_vec()).unwrap();
    let taken = TAKEN.take();
    if p.len() <= 100 {
        checker::reduced_cell(p, &cell).unwrap();
    }
    let failures = verify::cell(p, &cell.gcd, &cell.bezout, &cell.kernel, &Options::new());
    assert_eq!(failures, Ok(vec![]));
    taken
}

#[test]
fn uniform_entries_need_doubles_alone() {
    let mut rng = Rng::with_seed(1);
    for (n, bits) in [(14, 3), (13, 10), (10, 200), (30, 32), (10, 4096), (24, 600), (3, 200)] {
        for _ in 0..4 {
            let p: Vec<Int> = uniform(&mut rng, n, bits).into_iter().map(|x| x | 1).collect();
            assert_eq!(rungs(&p), [Rung::Doubles], "{n} × {bits}");
        }
    }
}

/// The rungs that a reduction takes, once its result is known to be right.
fn basis_rungs(rows: &[Vec<Int>], options: &Options) -> Vec<Rung> {
    TAKEN.take();
    let found = crate::reduce_with(rows.to_vec(), options).unwrap();
    let taken = TAKEN.take();
    let failures = verify::reduced_basis(
        &found.input,
        &found.basis,
        &found.transform,
        &found.relations,
        options,
    );
    assert_eq!(failures, Ok(vec![]));
    taken
}

fn is_exact(taken: &[Rung]) -> bool {
    taken.contains(&Rung::ExactLll) || taken.contains(&Rung::ExactElimination)
}

#[test]
fn no_profile_needs_exact_arithmetic() {
    let cases = std::env::var("HYPERCELL_CASES").map_or(400, |count| count.parse().unwrap());
    let mut seen = Vec::new();
    for seed in 0..cases {
        let mut rng = Rng::with_seed(seed);
        let shape = shapes::Shape::new(&mut rng);
        let options = shape
            .gram
            .clone()
            .map_or(Options::new(), |gram| Options::new().metric(Metric::new(gram).unwrap()));
        let taken = match &shape.rows[..] {
            [p] => {
                TAKEN.take();
                let cell = crate::cell_with(p.clone(), &options).unwrap();
                let taken = TAKEN.take();
                assert_eq!(
                    verify::cell(p, &cell.gcd, &cell.bezout, &cell.kernel, &options),
                    Ok(vec![]),
                    "{seed}"
                );
                taken
            }
            rows => basis_rungs(rows, &options),
        };
        assert!(!is_exact(&taken), "seed {seed}: {}", shape.name);
        seen.extend(taken);
    }
    for rung in [Rung::Gap, Rung::ScaledReduction, Rung::WideProof, Rung::Repolish] {
        assert!(seen.contains(&rung), "{rung:?}");
    }
}

#[test]
fn the_exact_rungs_work_when_forced() {
    let mut rng = Rng::with_seed(4);
    FORCED.set(Some(Rung::ExactLll));
    assert!(is_exact(&rungs(&family("one huge", &mut rng, 6))));
    let metric = Options::new().metric(Metric::new(random_gram(&mut rng, 4, 20)).unwrap());
    assert!(is_exact(&basis_rungs(&random_matrix(&mut rng, 3, 4, 90), &metric)));
    FORCED.set(Some(Rung::ExactElimination));
    assert!(
        basis_rungs(&random_matrix(&mut rng, 6, 3, 90), &Options::new())
            .contains(&Rung::ExactElimination)
    );
    FORCED.set(None);
    // Only integers can tell that equal heights obey δ = 1.
    let square = [integers(&[1, 1]), integers(&[1, -1])];
    assert!(is_exact(&basis_rungs(&square, &Options::new().delta(1.0))));
}

#[test]
fn a_long_basis_is_reduced_in_windows_on_any_number_of_threads() {
    let rows = shapes::q_ary(&mut Rng::with_seed(3), 200, 1_073_741_789);
    TAKEN.take();
    let found = crate::reduce_with(rows.clone(), &Options::new().threads(1)).unwrap();
    let taken = TAKEN.take();
    assert!(
        taken.contains(&Rung::Windows) && taken.contains(&Rung::RefinedFactor) && !is_exact(&taken)
    );
    assert!(crate::reduce_with(rows, &Options::new().threads(3)).unwrap() == found);
    assert_eq!(
        verify::reduced_basis(
            &found.input,
            &found.basis,
            &found.transform,
            &found.relations,
            &Options::new()
        ),
        Ok(vec![])
    );
}

#[test]
fn bases_whose_inverse_passes_all_doubles_are_reduced() {
    let (mut rng, mut pascal) = (Rng::with_seed(12), vec![vec![Int::ONE; 132]]);
    while pascal.len() < 132 {
        let sums = pascal[pascal.len() - 1].iter().scan(Int::ZERO, |sum, x| {
            *sum += x;
            Some(sum.clone())
        });
        pascal.push(sums.collect());
    }
    let bidiagonal = (0..130)
        .map(|i| {
            (0..130).map(|j| Int::from(1024 * i32::from(i == j + 1) + i32::from(i == j))).collect()
        })
        .collect();
    for rows in [
        shapes::unit_triangle(&mut rng, 90, 16),
        shapes::unit_triangle(&mut rng, 129, 20),
        bidiagonal,
        pascal,
    ] {
        // With its columns reversed, a triangle is a basis like any other.
        let rows: Vec<Vec<Int>> =
            rows.into_iter().map(|row| row.into_iter().rev().collect()).collect();
        assert!(!is_exact(&basis_rungs(&rows, &Options::new())));
    }
}

#[test]
fn a_metric_with_short_minors_needs_no_precision() {
    let rows = shapes::unit_triangle(&mut Rng::with_seed(13), 12, 300);
    let gram =
        rows.iter().map(|a| Vec::from_iter(rows.iter().map(|b| crate::numbers::matrix::dot(a, b))));
    let options = Options::new().metric(Metric::new(gram).unwrap());
    assert!(!is_exact(&basis_rungs(
        &shapes::unit_triangle(&mut Rng::with_seed(0), 12, 1),
        &options
    )));
}

#[test]
fn a_batch_gives_the_cells_that_single_calls_give() {
    let mut rng = Rng::with_seed(11);
    for (n, bits) in (4..=12).flat_map(|n| [(n, 2), (n, 10), (n, 33), (n, 62)]) {
        let normals: Vec<i64> =
            (0..50 * n).map(|i| rng.i64(-(1 << bits)..1 << bits) | i64::from(i % n == 0)).collect();
        let mut cells = vec![7; normals.len() * n];
        crate::cells(&normals, n, &mut cells, &Options::new()).unwrap();
        let mut in_words = 0;
        for (p, rows) in normals.chunks(n).zip(cells.chunks(n * n)) {
            in_words += usize::from(rungs(&integers(p)) == [Rung::Words]);
            let cell = crate::cell(p.to_vec()).unwrap();
            assert_eq!([cell.bezout, cell.kernel.to_dense().concat()].concat(), integers(rows));
        }
        assert!(in_words >= 45, "{n} × {bits}: {in_words}");
    }
}

#[test]
fn a_steep_basis_of_many_rows_is_proved_in_doubles() {
    let taken = rungs(&uniform(&mut Rng::with_seed(10), 128, 900));
    assert!(taken.contains(&Rung::CarefulProof) && !is_exact(&taken), "{taken:?}");
}

#[test]
fn very_long_entries_are_halved() {
    let taken = rungs(&uniform(&mut Rng::with_seed(5), 4, 30_000));
    assert!(taken.contains(&Rung::Nested) && !taken.contains(&Rung::ExactLll), "{taken:?}");
}

#[test]
fn each_structure_takes_its_route() {
    let mut rng = Rng::with_seed(6);
    for (name, n, rung) in [
        ("powers", 90, Rung::Chain),
        ("fibonacci", 90, Rung::Chain),
        ("spread", 90, Rung::ChainStart),
        ("spread", 1200, Rung::Chain),
        ("uniform", 90, Rung::Tail),
        ("one huge", 90, Rung::HighRows),
        ("few huge", 300, Rung::HighRows),
        ("common factor", 90, Rung::HighRows),
        ("narrow range", 90, Rung::HighRows),
    ] {
        let taken = rungs(&family(name, &mut rng, n));
        assert!(taken.contains(&rung), "{name}: {taken:?}");
        assert!(rung != Rung::HighRows || taken.contains(&Rung::Tail), "{name}: {taken:?}");
    }
}

#[test]
fn a_high_row_enters_the_tail_where_its_height_falls_to_one() {
    let mut rng = Rng::with_seed(7);
    let p: Vec<Int> = (0..3000).map(|_| rng.i32(96_000..104_000).into()).collect();
    assert!(rungs(&p).contains(&Rung::HighRowInsideTail));
}

#[test]
fn an_ill_conditioned_head_still_carries_its_tail() {
    let p = uniform(&mut Rng::with_seed(1), 420, 1800);
    TAKEN.take();
    let cell = crate::cell(p.clone()).unwrap();
    let taken = TAKEN.take();
    assert!(taken.contains(&Rung::SplitMultiples) && taken.contains(&Rung::Tail));
    assert!(cell.kernel.iter().all(|row| row.dot(&p).is_zero()));
}

#[test]
fn squares_modulo_a_prime_get_a_tail() {
    let p: Vec<Int> =
        (1..12_000_u64).map(|i| (i * i * 2_654_435_761 % 4_294_967_291).into()).collect();
    assert!(rungs(&p).contains(&Rung::Tail));
}

#[test]
fn all_instruction_sets_give_the_same_results() {
    let mut paths = vec![pulp::Arch::Scalar, pulp::Arch::new()];
    #[cfg(target_arch = "x86_64")]
    paths.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
    let results = |arch| {
        FORCED_ARCH.set(Some(arch));
        let mut rng = Rng::with_seed(8);
        let mut inputs: Vec<_> = FAMILIES.iter().map(|name| family(name, &mut rng, 61)).collect();
        inputs.extend(
            [(9, 700), (27, 90), (700, 24), (6, 30), (140, 500)]
                .map(|(n, bits)| uniform(&mut rng, n, bits)),
        );
        inputs.push(shapes::with_relation(&mut rng, 12, 900));
        let (normals, mut batch) = (Vec::from_iter((0..96).map(|_| rng.i64(1..99))), [0; 6 * 96]);
        crate::cells(&normals, 6, &mut batch, &Options::new().threads(1)).unwrap();
        let cells: Vec<_> = inputs.into_iter().map(|p| crate::cell(p).unwrap()).collect();
        let basis = crate::reduce(random_matrix(&mut rng, 21, 13, 70)).unwrap();
        FORCED_ARCH.set(None);
        (cells, basis, batch)
    };
    let expected = results(paths[0]);
    paths[1..].iter().for_each(|&arch| assert!(results(arch) == expected, "{arch:?}"));
}

#[test]
fn limbs_multiply_exactly() {
    let mut rng = Rng::with_seed(9);
    for (n, bits, factor_bits) in
        [(9, 15, 3), (9, 24, 33), (20, 47, 23), (150, 72, 52), (9, 300, 52), (9, 0, 52)]
    {
        let (rows, factors) =
            (random_matrix(&mut rng, n, 3, bits), random_matrix(&mut rng, n, n, factor_bits));
        let (limbs, mut builder) = (Limbs::from_rows(&rows), Builder::default());
        let mut grid = Grid::zeros(n, n);
        for (i, row) in factors.iter().enumerate() {
            for (j, x) in row.iter().enumerate() {
                grid[i][j] = x.to_f64().value();
                builder.add(j, grid[i][j] / 32.0, 5 + 31 * j as i64);
            }
            builder.end_row();
        }
        let product =
            |factors: &[Vec<Int>]| Vec::from_iter(factors.iter().map(|row| combine(row, &rows, 3)));
        assert_eq!(limbs.times(&Terms::of(grid)).to_rows(), product(&factors));
        let shifted: Vec<Vec<Int>> = factors
            .iter()
            .map(|row| row.iter().zip(0..).map(|(x, j)| x << (31 * j)).collect())
            .collect();
        assert_eq!(limbs.times(&builder.finish(n)).to_rows(), product(&shifted));
        let transposed = Limbs::from_rows(&factors).transposed(0..n).transposed(0..n);
        assert_eq!(limbs.times(&transposed.to_terms(0..n)).to_rows(), product(&factors));
    }
}

#[test]
fn the_wide_proof_keeps_only_what_is_within_the_bounds() {
    // The last row is 2^3000 long and all but orthogonal to the others.
    let proof = |first_two: [[i64; 2]; 2], along: i64| {
        let far = Int::ONE << 3000;
        let mut rows: Vec<Vec<Int>> =
            first_two.iter().map(|[x, y]| integers(&[*x, *x, *y])).collect();
        rows.push(vec![&far + along, along - far, Int::ZERO]);
        let limbs = Limbs::from_rows(&rows);
        let products = limbs.transposed(0..3).times(&limbs.to_terms(0..3));
        let options = Options::new();
        let proved = Wide::new(limbs, &products, &Terms::picking(0..3)).prove(
            0.99,
            &Team::new(3, &options),
            &options,
        );
        proved.unwrap().map(|proved| proved.rows.to_rows() == rows)
    };
    const UNIT: i64 = 1_000_000;
    assert_eq!(proof([[UNIT, 0], [509_999, 2 * UNIT]], 509_999), Some(true));
    assert_eq!(proof([[UNIT, 0], [510_001, 2 * UNIT]], 0), Some(false));
    assert_eq!(proof([[UNIT, 0], [0, 2 * UNIT]], 510_001), Some(false));
    // √(0.99 · 2) = 1.4071247…
    assert_eq!(proof([[UNIT, 0], [0, 1_407_125]], 0), Some(true));
    assert_eq!(proof([[UNIT, 0], [0, 1_407_124]], 0), None);
    assert_eq!(proof([[UNIT, 3], [2 * UNIT, 6]], 0), None);
}

#[test]
fn the_certificate_refuses_what_is_not_reduced_whatever_it_is_told() {
    let proves = |rows: [[i64; 2]; 2], honest: bool| {
        let image = Limbs::from_rows(&rows.map(|row| integers(&row))).image(0);
        let guess =
            if honest { Orthogonal::new(image.transposed(), 2).mu } else { Grid::zeros(2, 2) };
        [Frame::new, Frame::careful].iter().any(|frame| {
            frame(image.clone(), None, &guess, 2).is_some_and(|frame| frame.proves_reduced(0.99))
        })
    };
    assert!(proves([[1000, 0], [509, 900]], true));
    assert!(!proves([[1000, 0], [511, 900]], true));
    assert!(!proves([[1000, 0], [511, 900]], false));
    assert!(proves([[1000, 0], [0, 995]], true));
    assert!(!proves([[1000, 0], [0, 994]], true));
    assert!(!proves([[1, 1], [(1 << 60) + 2, -(1 << 60)]], true));
    assert!(!proves([[1, 2], [2, 4]], true));
}
