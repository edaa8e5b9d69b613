//! Properties of cells, Bézout vectors and completions on seeded inputs.

mod support;

use fastrand::Rng;
use hypercell::{
    BezoutMethod, Error, Int, Metric, Options, Reduction, bezout_with, cell, cell_with, cell2,
    cell3, cells, complete_with, verify,
};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use support::checker::{self, Vector};
use support::families::{FAMILIES, PAPER, family, integers, random_gram, random_matrix, uniform};

fn each_family(seed: u64, sizes: &[usize], mut test: impl FnMut(&str, Vec<Int>)) {
    let mut rng = Rng::with_seed(seed);
    for name in FAMILIES {
        sizes.iter().for_each(|&n| test(&format!("{name}, N = {n}"), family(name, &mut rng, n)));
    }
}

fn verified(cell: &hypercell::Cell, options: &Options) -> Vec<String> {
    verify::cell(&cell.normal, &cell.gcd, &cell.bezout, &cell.kernel, options).unwrap()
}

#[test]
fn default_cells_are_reduced_in_every_family() {
    let sizes = [1, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8, 9, 16, 17, 33, 47, 70];
    each_family(1, &sizes, |label, p| {
        let cell = cell(p.clone()).unwrap();
        assert_eq!(checker::reduced_cell(&p, &cell), Ok(()), "{label}");
        assert_eq!(verified(&cell, &Options::new()), [""; 0], "{label}");
    });
}

#[test]
fn default_cells_are_reduced_at_every_entry_size() {
    let mut rng = Rng::with_seed(2);
    for bits in (2..140).chain([199, 200, 201, 255, 256, 500, 1100]) {
        for n in [2, 3, 4, 7] {
            let mut p = uniform(&mut rng, n, bits);
            p[0] |= Int::ONE;
            assert_eq!(checker::reduced_cell(&p, &cell(p.clone()).unwrap()), Ok(()), "{p:?}");
        }
    }
}

#[test]
fn large_cells_stay_sparse_and_valid() {
    each_family(3, &[1500], |label, p| {
        let cell = cell(p).unwrap();
        assert_eq!(verified(&cell, &Options::new()), [""; 0], "{label}");
        assert!(cell.kernel.nonzeros() < 1500 * 1500 / 4, "{label}");
    });
}

#[test]
fn other_reductions_keep_their_promises() {
    each_family(4, &[1, 2, 3, 5, 12], |label, p| {
        let quality = |reduction| {
            let options = Options::new().reduction(reduction);
            let cell = cell_with(p.clone(), &options).unwrap();
            assert_eq!(checker::valid_cell(&p, &cell), Ok(()), "{label}, {reduction:?}");
            assert_eq!(verified(&cell, &options), [""; 0], "{label}, {reduction:?}");
            checker::quality(&checker::cell_rows(&cell))
        };
        assert!(quality(Reduction::Cubify).1 <= quality(Reduction::None).1, "{label}");
        assert!(quality(Reduction::Best).0 <= quality(Reduction::Lll).0, "{label}");
    });
}

#[test]
fn best_shortens_a_sparse_cell_by_a_tenth_at_least() {
    let p = uniform(&mut Rng::with_seed(5), 140, 24);
    let options = Options::new().reduction(Reduction::Best);
    let best = cell_with(p.clone(), &options).unwrap();
    assert_eq!(checker::valid_cell(&p, &best), Ok(()));
    let squares = |cell: &hypercell::Cell| cell.quality(&options).unwrap().sum_of_squares;
    assert!(squares(&best) * 10 < squares(&cell(p).unwrap()) * 9);
}

#[test]
fn cells_are_reduced_under_a_metric() {
    let mut rng = Rng::with_seed(6);
    each_family(6, &[1, 3, 6, 11], |label, p| {
        let bits = rng.usize(1..70);
        let gram = random_gram(&mut rng, p.len(), bits);
        let options = Options::new().metric(Metric::new(gram.clone()).unwrap());
        let cell = cell_with(p.clone(), &options).unwrap();
        let gram: Vec<Vector> = gram.iter().map(|row| checker::vector(row)).collect();
        assert_eq!(
            checker::reduced_rows(&checker::vector(&p), &checker::cell_rows(&cell), Some(&gram)),
            Ok(()),
            "{label}"
        );
        assert_eq!(verified(&cell, &options), [""; 0], "{label}");
        let best = cell_with(p.clone(), &options.clone().reduction(Reduction::Best)).unwrap();
        assert_eq!(checker::valid_cell(&p, &best), Ok(()), "{label}");
        assert!(
            best.quality(&options).unwrap().sum_of_squares
                <= cell.quality(&options).unwrap().sum_of_squares
        );
    });
}

#[test]
fn bad_metrics_are_refused() {
    let message =
        |gram: &[&[i32]]| Metric::new(gram.iter().map(|row| row.to_vec())).unwrap_err().to_string();
    assert!(message(&[&[1, 2], &[3, 9]]).contains("symmetric"));
    assert!(message(&[&[1, 2], &[2, 4]]).contains("positive definite"));
    assert!(message(&[&[1, 0]]).contains("square"));
    let options = Options::new().metric(Metric::new([[1]]).unwrap());
    assert!(cell_with([1, 2], &options).unwrap_err().to_string().contains("1×1"));
}

#[test]
fn word_paths_hold_at_their_boundaries() {
    let mut rng = Rng::with_seed(7);
    let mut entry = || {
        let bits = [0, 1, 2, 5, 10, 29, 30, 31, 53, 61, 62][rng.usize(..11)];
        let size =
            if rng.bool() { (1_i64 << bits) - rng.i64(0..2) } else { rng.i64(0..=1 << bits) };
        if rng.bool() { size } else { -size }
    };
    let check = |p: &[i64], cell: &[i64]| {
        let rows: Vec<Vector> =
            cell.chunks(p.len()).map(|row| checker::vector(&integers(row))).collect();
        assert_eq!(
            checker::reduced_rows(&checker::vector(&integers(p)), &rows, None),
            Ok(()),
            "{p:?}"
        );
    };
    for _ in 0..20_000 {
        let p = [entry(), entry(), entry()];
        if p[..2] != [0, 0] {
            check(&p[..2], cell2([p[0], p[1]]).unwrap().as_flattened());
        }
        if p != [0; 3] {
            check(&p, cell3(p).unwrap().as_flattened());
        }
    }
    assert!(matches!(cell3([i64::MIN, 1, 1]), Err(Error::Overflow(_))));
    assert!(matches!(cell2([0, 0]), Err(Error::InvalidInput(_))));
}

#[test]
fn batches_match_single_calls_on_any_number_of_threads() {
    let mut rng = Rng::with_seed(8);
    for n in [1, 2, 3, 5] {
        let normals: Vec<i64> = (0..1200 * n).map(|_| rng.i64(1..1000)).collect();
        let single = |p: &[i64]| checker::cell_rows(&cell(p.to_vec()).unwrap()).concat();
        let expected: Vec<i64> =
            normals.chunks(n).flat_map(single).map(|x| x.try_into().unwrap()).collect();
        for threads in [0, 1, 3] {
            let mut output = vec![7; normals.len() * n];
            cells(&normals, n, &mut output, &Options::new().threads(threads)).unwrap();
            assert_eq!(output, expected);
        }
    }
    let failure = |normals: &[i64]| {
        cells(normals, 2, &mut vec![0; 2 * normals.len()], &Options::new()).unwrap_err()
    };
    assert!(matches!(failure(&[1, 2, 0, 0, 0, 0]), Error::InBatch { index: 1, .. }));
    assert!(failure(&[i64::MIN, 1, 1, i64::MIN]).to_string().contains("does not fit"));
    assert!(matches!(failure(&[1, 2, 3]), Error::InvalidInput(_)));
}

#[test]
fn every_method_solves_bezouts_identity() {
    each_family(9, &[1, 2, 3, 4, 9, 300], |label, p| {
        for method in [BezoutMethod::Short, BezoutMethod::Pairwise, BezoutMethod::Sorted] {
            let found = bezout_with(p.clone(), method, &Options::new()).unwrap();
            let (p, u) = (checker::vector(&p), checker::vector(&found.coefficients));
            assert_eq!(
                [checker::dot(&p, &u), checker::big(&found.gcd)],
                [checker::gcd(&p), checker::gcd(&p)],
                "{label}"
            );
        }
    });
}

fn check_completion(vectors: &[Vec<Int>], reduce: bool) -> bool {
    let given: Vec<Vector> = vectors.iter().map(|t| checker::vector(t)).collect();
    let outcome = complete_with(vectors.to_vec(), reduce, &Options::new());
    if !checker::saturated(&given) {
        assert!(matches!(outcome, Err(Error::NoCompletion { .. })), "{vectors:?}");
        return false;
    }
    let completion = outcome.unwrap();
    let (rows, k, n) = (checker::matrix(&completion.matrix), given.len(), given[0].len());
    assert_eq!(checker::determinant(&rows), completion.det.into(), "{vectors:?}");
    assert!(completion.det == 1 || (k == n && completion.det == -1));
    assert!((0..n).all(|i| (0..k).all(|j| rows[i][n - k + j] == given[j][i])));
    let failures = verify::completion(
        &completion.vectors,
        &completion.matrix,
        &completion.det.into(),
        &Options::new(),
    );
    assert_eq!(failures, Ok(vec![]));
    true
}

#[test]
fn completions_exist_exactly_when_the_minors_are_coprime() {
    each_family(10, &[1, 2, 3, 4, 7, 40], |_, t| {
        check_completion(std::slice::from_ref(&t), false);
        check_completion(&[t], true);
    });
    let mut rng = Rng::with_seed(11);
    let completes = |_: &usize| {
        let (n, bits) = (rng.usize(2..7), rng.usize(1..4));
        let k = rng.usize(2..=n + 1);
        check_completion(&random_matrix(&mut rng, k, n, bits), rng.bool())
    };
    assert!((50..450).contains(&(0..500).filter(completes).count()));
}

#[test]
fn reduced_completions_have_short_columns() {
    let completion = complete_with([[1551, -540, 67, -102, 2140]], true, &Options::new()).unwrap();
    assert!(
        completion
            .matrix
            .to_dense()
            .iter()
            .flat_map(|row| &row[..4])
            .all(|x| x * x < Int::from(400))
    );
}

#[test]
fn long_work_reports_progress_and_can_be_cancelled_at_any_report() {
    let p = family("one huge", &mut Rng::with_seed(12), 400);
    let run = |allowed: usize| {
        let calls = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&calls);
        let watcher = move |_| {
            if counter.fetch_add(1, Ordering::Relaxed) < allowed {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        (cell_with(p.clone(), &Options::new().watch(watcher)), calls.load(Ordering::Relaxed))
    };
    let (whole, reports) = run(usize::MAX);
    assert_eq!(whole, cell(p.clone()));
    for allowed in [0, reports / 2, reports - 1] {
        assert_eq!(run(allowed), (Err(Error::Cancelled), allowed + 1));
    }
}

#[test]
fn dense_work_past_the_limit_is_refused() {
    let options = Options::new().reduction(Reduction::Cubify).max_entries(99);
    assert!(matches!(
        cell_with(PAPER, &options),
        Err(Error::TooLarge { entries: 100, limit: 99, .. })
    ));
}

#[test]
fn cubification_never_ends_above_the_rhombicity_of_lll() {
    let (mut rng, mut origins) = (Rng::with_seed(21), [0; 2]);
    let rhombicity = |cell: &hypercell::Cell| checker::quality(&checker::cell_rows(cell)[1..]).1;
    for (n, bits) in [(3, 700), (4, 90), (8, 10), (10, 200), (14, 20), (50, 32)] {
        for _ in 0..4 {
            let p = uniform(&mut rng, n, bits);
            let options = Options::new().reduction(Reduction::Cubify);
            let cell = hypercell::cell_with(p.clone(), &options).unwrap();
            assert_eq!(
                hypercell::verify::cell(&p, &cell.gcd, &cell.bezout, &cell.kernel, &options),
                Ok(vec![])
            );
            assert!(rhombicity(&cell) <= rhombicity(&hypercell::cell(p).unwrap()), "{n} × {bits}");
            origins[usize::from(cell.from_lll)] += 1;
        }
    }
    assert!(origins[0] >= 12 && origins[1] >= 4, "{origins:?}");
}

#[test]
fn cubification_does_not_creep_under_a_flat_metric() {
    let v = [911_111_111_111_i128, -703_030_303_037, 512_345_678_901, 87_654_321_987];
    let gram = (0..4).map(|i| (0..4).map(move |j| v[i] * v[j] + i128::from(i == j)));
    let options = Options::new().reduction(Reduction::Cubify).metric(Metric::new(gram).unwrap());
    let cell = hypercell::cell_with([6, 10, 15, 7], &options).unwrap();
    assert_eq!(
        hypercell::verify::cell(&cell.normal, &cell.gcd, &cell.bezout, &cell.kernel, &options),
        Ok(vec![])
    );
}
