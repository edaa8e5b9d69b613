//! Forces each rung and each instruction set.

use crate::engine::frame::Frame;
use crate::engine::limbs::Limbs;
use crate::engine::rounds::Basis;
use crate::engine::simd::{FORCED_ARCH, Grid};
use crate::engine::triangle::Triangle;
use crate::support::checker;
use crate::support::families::{FAMILIES, family, integer, integers, random_matrix, uniform};
use crate::trace::{Rung, TAKEN};
use crate::{Int, Options, verify};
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
    for (n, bits) in [(4, 3), (10, 10), (10, 64), (30, 32), (10, 4096), (24, 600), (3, 200)] {
        for _ in 0..4 {
            let p: Vec<Int> = uniform(&mut rng, n, bits).into_iter().map(|x| x | 1).collect();
            assert_eq!(rungs(&p), [Rung::Doubles], "{n} × {bits}");
        }
    }
}

#[test]
fn unbalanced_kernels_are_polished_again_and_then_exactly() {
    let with_twins = |bits| {
        let mut p = uniform(&mut Rng::with_seed(2), 5, bits);
        p[1] = p[0].clone();
        rungs(&p)
    };
    assert!(with_twins(900).contains(&Rung::ExactLll));
}

#[test]
fn a_transform_too_large_for_one_product_is_split() {
    let mut rows = vec![integers(&[1, 2, 0]), integers(&[0, 0, 1 << 20])];
    crate::numbers::matrix::subtract_row(&mut rows, 1, &((Int::ONE << 51) + 12345), 0);
    TAKEN.take();
    let reduced = crate::engine::ladder::finish_rows(&rows, 2, &Options::new()).unwrap();
    assert_eq!(reduced.rows.to_dense()[1], integers(&[0, 0, 1 << 20]));
    assert!(TAKEN.take().contains(&Rung::SplitTransform));
}

#[test]
fn a_second_polish_mends_what_the_first_could_not_see() {
    // The multipliers fit the transform, but doubles miss them by some units.
    let mut rows =
        vec![integers(&[301, 103, 0, 0]), integers(&[-97, 311, 5, 0]), integers(&[1, -3, 2, 5000])];
    rows[0][3] = 1.into();
    let expected = rows[2].clone();
    crate::numbers::matrix::subtract_row(&mut rows, 2, &((1_i64 << 51) - 987_654_321).into(), 0);
    crate::numbers::matrix::subtract_row(&mut rows, 2, &((1_i64 << 51) + 123_456_789).into(), 1);
    TAKEN.take();
    let reduced = crate::engine::ladder::finish_rows(&rows, 3, &Options::new()).unwrap();
    assert_eq!(reduced.rows.to_dense()[2], expected);
    let taken = TAKEN.take();
    assert!(taken.contains(&Rung::Repolish) && !taken.contains(&Rung::ExactLll), "{taken:?}");
}

#[test]
fn entries_out_of_each_others_sight_are_eliminated_exactly() {
    let mut rng = Rng::with_seed(4);
    assert!(rungs(&family("one huge", &mut rng, 6)).contains(&Rung::ExactElimination));

    let rows = [
        vec![Int::from(3), 5.into()],
        vec![integer(&mut rng, 900), 1.into()],
        vec![7.into(), integer(&mut rng, 800)],
        integers(&[2, 9]),
    ];
    TAKEN.take();
    let reduced = crate::reduce(rows).unwrap();
    assert!(TAKEN.take().contains(&Rung::ExactElimination));
    let failures = verify::reduced_basis(
        &reduced.input,
        &reduced.basis,
        &reduced.transform,
        &reduced.relations,
        &Options::new(),
    );
    assert_eq!(failures, Ok(vec![]));
}

#[test]
fn a_steep_basis_of_many_rows_gets_the_careful_proof() {
    let taken = rungs(&uniform(&mut Rng::with_seed(10), 200, 700));
    assert!(taken.contains(&Rung::CarefulProof) && !taken.contains(&Rung::ExactLll), "{taken:?}");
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
        ("spread", 500, Rung::Chain),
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
        inputs.extend([(9, 700), (27, 90), (700, 24)].map(|(n, bits)| uniform(&mut rng, n, bits)));
        let cells: Vec<_> = inputs.into_iter().map(|p| crate::cell(p).unwrap()).collect();
        let basis = crate::reduce(random_matrix(&mut rng, 21, 13, 70)).unwrap();
        FORCED_ARCH.set(None);
        (cells, basis)
    };
    let expected = results(paths[0]);
    paths[1..].iter().for_each(|&arch| assert!(results(arch) == expected, "{arch:?}"));
}

#[test]
fn limbs_transform_exactly_up_to_the_largest_transform() {
    let mut rng = Rng::with_seed(9);
    for (bits, transform_bits) in [(15, 3), (16, 33), (47, 34), (64, 35), (300, 52), (0, 52)] {
        let (rows, factors) =
            (random_matrix(&mut rng, 9, 3, bits), random_matrix(&mut rng, 9, 9, transform_bits));
        let mut transform = Grid::zeros(9, 9);
        (0..81).for_each(|at| transform[at / 9][at % 9] = factors[at / 9][at % 9].to_f64().value());
        let mut limbs = Limbs::from_rows(&rows);
        limbs.transform(&transform);
        let expected: Vec<_> =
            factors.iter().map(|row| crate::numbers::matrix::combine(row, &rows, 3)).collect();
        assert_eq!(limbs.to_rows(0..3), expected);
    }
}

#[test]
fn the_certificate_refuses_what_is_not_reduced_whatever_it_is_told() {
    let proves = |rows: [[i64; 2]; 2], honest: bool| {
        let image = Basis::from_rows(&rows.map(|row| integers(&row))).image(0..2);
        let guess = if honest { Triangle::new(image.clone()).mu } else { Grid::zeros(2, 2) };
        [Frame::new, Frame::careful]
            .iter()
            .any(|frame| frame(&image, &guess, 2).is_some_and(|frame| frame.proves_reduced(0.99)))
    };
    assert!(proves([[1000, 0], [509, 900]], true));
    assert!(!proves([[1000, 0], [511, 900]], true));
    assert!(!proves([[1000, 0], [511, 900]], false));
    assert!(proves([[1000, 0], [0, 995]], true));
    assert!(!proves([[1000, 0], [0, 994]], true));
    assert!(!proves([[1, 1], [(1 << 60) + 2, -(1 << 60)]], true));
    assert!(!proves([[1, 2], [2, 4]], true));
}
