//! Each route of a system.

use super::is_exact;
use crate::support::checker;
use crate::support::families::{family, integers, random_matrix, uniform};
use crate::trace::{Rung, TAKEN};
use crate::{Int, Options, verify};
use fastrand::Rng;

/// The rungs that a system takes, once its answer is known to be right.
fn system_rungs(matrix: &[Vec<Int>], rhs: &[Int], moduli: &[Int]) -> Vec<Rung> {
    let (rows, options) = (crate::Rows::from_dense(matrix.to_vec()).unwrap(), Options::new());
    TAKEN.take();
    let found = crate::solve_rows(rows.clone(), rhs.to_vec(), moduli.to_vec(), &options).unwrap();
    let taken = TAKEN.take();
    let failures = match &found.solution {
        Ok(x) => verify::solutions_modulo(
            &rows,
            rhs,
            moduli,
            &crate::Rows::from_dense([x.clone()]).unwrap(),
            &options,
        ),
        Err(proof) => {
            verify::certificate_modulo(&rows, rhs, moduli, &proof.multipliers, &proof.modulus)
        }
    };
    assert_eq!(failures, Ok(vec![]));
    let solution = found.solution.as_deref().ok();
    assert_eq!(verify::kernel_modulo(&rows, moduli, &found.kernel, solution, &options), Ok(vec![]));
    if rows.width() <= 130 {
        checker::reduced(&checker::matrix(&found.kernel), found.kernel.len(), None).unwrap();
    }
    taken
}

#[test]
fn each_shape_of_system_takes_its_route() {
    let mut rng = Rng::with_seed(14);
    let mut with_first =
        |first: Vec<Int>| [random_matrix(&mut rng, 2, first.len(), 6), vec![first]].concat();
    let huge = with_first(family("one huge", &mut Rng::with_seed(1), 900));
    let narrow = with_first((0..4000).map(|i| Int::from(96_000 + i * i % 8009)).collect());
    let apart = (0..2)
        .map(|i| (0..600).map(|j| Int::from((j % 2 == i) as i32 * (j * j % 251 + 1))).collect())
        .collect();
    let mut graph = vec![vec![Int::ZERO; 100]; 60];
    for edge in 0..100 {
        let from = rng.usize(..60);
        (graph[from][edge], graph[(from + rng.usize(1..60)) % 60][edge]) = (Int::ONE, Int::NEG_ONE);
    }
    for (matrix, moduli, rung) in [
        (random_matrix(&mut rng, 3, 120, 8), &[][..], Rung::Stairs),
        (random_matrix(&mut rng, 5, 5000, 8), &[], Rung::Stairs),
        (random_matrix(&mut rng, 3, 700, 8), &[0, 1009, 4096], Rung::Stairs),
        (huge, &[], Rung::HighRows),
        (narrow, &[], Rung::HighRowInsideTail),
        (apart, &[], Rung::Blocks),
        (graph, &[], Rung::SparseElimination),
        (random_matrix(&mut rng, 30, 32, 8), &[], Rung::HermiteRelations),
    ] {
        for bits in [2, 90] {
            let x = uniform(&mut rng, matrix[0].len(), bits);
            let rhs = Vec::from_iter(matrix.iter().map(|row| crate::numbers::matrix::dot(row, &x)));
            let taken = system_rungs(&matrix, &rhs, &integers(moduli));
            assert!(taken.contains(&rung) && !is_exact(&taken), "{rung:?}: {taken:?}");
        }
        system_rungs(&matrix, &uniform(&mut rng, matrix.len(), 5), &integers(moduli));
    }
}

#[test]
fn a_prime_that_hides_a_pivot_changes_nothing() {
    let (mut rng, prime) = (Rng::with_seed(15), crate::modular::sweep::Prime::first(9).0);
    for (m, n) in [(9, 9), (9, 12), (3, 200), (30, 31)] {
        let mut matrix = random_matrix(&mut rng, m, n, 6);
        matrix[0].iter_mut().for_each(|x| *x *= prime);
        matrix.iter_mut().for_each(|row| row[0] *= prime);
        system_rungs(&matrix, &uniform(&mut rng, m, 5), &[]);
        let found = crate::hermite(matrix).unwrap();
        assert_eq!(
            verify::hermite(
                &found.input,
                &found.hermite,
                found.transform.as_ref(),
                &Options::new()
            ),
            Ok(vec![])
        );
    }
}
