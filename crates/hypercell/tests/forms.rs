//! Hermite and Smith forms, kernels and congruences, against the independent checker.

mod support;

use fastrand::Rng;
use hypercell::{Int, Options, Rows, hermite, kernel, smith, solve_rows};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use support::checker::{self, Vector};
use support::families::{random_matrix, uniform};

/// Any shape and rank, often with many invariant factors.
fn any_matrix(rng: &mut Rng) -> Vec<Vec<Int>> {
    let [m, n, rank] = [(); 3].map(|()| rng.usize(1..15));
    let bits = [1, 3, 30, 100][rng.usize(..4)];
    let (a, b) = (random_matrix(rng, m, rank, 2), random_matrix(rng, n, rank, bits));
    let scales: Vec<Int> = (0..rank).map(|_| [1, 1, 2, 6, 35][rng.usize(..5)].into()).collect();
    let entry = |a: &[Int], b: &[Int]| (0..rank).map(|k| &a[k] * &scales[k] * &b[k]).sum();
    a.iter().map(|a| b.iter().map(|b| entry(a, b)).collect()).collect()
}

fn product(a: &[Vector], b: &Rows) -> Vec<Vector> {
    a.iter().map(|row| checker::times(row, &checker::matrix(b), b.width())).collect()
}

fn unimodular(rows: Option<&Rows>) -> Vec<Vector> {
    let rows = checker::matrix(rows.unwrap());
    assert!(checker::determinant(&rows).abs().is_one());
    rows
}

#[test]
fn hermite_forms_are_in_echelon_and_reached_by_their_transforms() {
    for seed in 0..150 {
        let found = hermite(any_matrix(&mut Rng::with_seed(seed))).unwrap();
        let form = checker::matrix(&found.hermite);
        assert_eq!(product(&unimodular(found.transform.as_ref()), &found.input), form, "{seed}");
        let pivots: Vec<usize> =
            form.iter().filter_map(|row| row.iter().position(|x| !x.is_zero())).collect();
        assert!(pivots.len() == found.rank && pivots.is_sorted_by(|a, b| a < b), "{seed}");
        for (i, &j) in pivots.iter().enumerate() {
            assert!(
                form[i][j].is_positive()
                    && form[..i]
                        .iter()
                        .all(|row| (BigInt::ZERO..form[i][j].clone()).contains(&row[j]))
            );
        }
    }
}

#[test]
fn smith_forms_are_chains_of_divisors_and_reached_by_their_transforms() {
    for seed in 0..150 {
        let found = smith(any_matrix(&mut Rng::with_seed(seed))).unwrap();
        unimodular(found.right.as_ref());
        let reached = product(
            &product(&unimodular(found.left.as_ref()), &found.input),
            &found.right.unwrap(),
        );
        let diagonal = checker::vector(&found.diagonal);
        for (i, row) in reached.iter().enumerate() {
            assert!(
                row.iter().enumerate().all(|(j, x)| if i == j {
                    *x == diagonal[i]
                } else {
                    x.is_zero()
                }),
                "{seed}"
            );
        }
        let (chain, zeros) = diagonal.split_at(found.rank);
        assert!(chain.iter().all(Signed::is_positive) && zeros.iter().all(Zero::is_zero));
        assert!(chain.is_sorted_by(|a, b| (b % a).is_zero()), "{seed}");
    }
}

#[test]
fn kernels_are_whole_and_state_their_volume() {
    for seed in 0..150 {
        let found = kernel(any_matrix(&mut Rng::with_seed(seed))).unwrap();
        let rows = checker::matrix(&found.kernel);
        assert_eq!(found.rank, checker::rank(&checker::matrix(&found.matrix)));
        assert!(product(&rows, &found.matrix.transposed()).iter().flatten().all(Zero::is_zero));
        assert!(checker::saturated(&rows) && checker::reduced(&rows, rows.len(), None).is_ok());
        assert_eq!(
            checker::determinant(&checker::gram(&rows, None)),
            checker::big(&found.volume_squared)
        );
    }
}

#[test]
fn congruences_have_the_solutions_that_counting_finds() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let m = rng.usize(1..4);
        let (matrix, rhs) = (random_matrix(&mut rng, m, 2, 4), uniform(&mut rng, m, 4));
        let moduli: Vec<Int> = (0..m).map(|_| [1, 2, 3, 4, 6, 12][rng.usize(..6)].into()).collect();
        let solves = |x: &[Int]| {
            (0..m).all(|i| {
                ((&matrix[i][0] * &x[0] + &matrix[i][1] * &x[1] - &rhs[i]) % &moduli[i]).is_zero()
            })
        };
        let count = (0..144).filter(|k| solves(&[(k / 12).into(), (k % 12).into()])).count();
        let rows = Rows::from_dense(matrix.clone()).unwrap();
        let found = solve_rows(rows, rhs.clone(), moduli.clone(), &Options::new()).unwrap();
        match found.solution {
            Ok(x) => assert!(
                solves(&x)
                    && checker::determinant(&checker::matrix(&found.kernel)).abs() * count
                        == 144.into()
            ),
            Err(_) => assert_eq!(count, 0),
        }
    }
}
