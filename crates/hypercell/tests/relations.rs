//! Integer relations: known ones, planted ones, and no false finds.

mod support;

use fastrand::Rng;
use hypercell::{Error, Int, Options, Real, Relation, polynomial, relation, verify};
use support::families::{PAPER, integer, integers};

fn reals(texts: &[&str]) -> Vec<Real> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

fn search(numbers: &[Real]) -> Relation {
    let found = relation(numbers, &Options::new()).unwrap();
    assert_eq!(
        verify::relation(
            numbers,
            None,
            found.relation.as_deref(),
            found.norm_bound,
            &Options::new()
        ),
        Ok(vec![])
    );
    found
}

fn root(of: u8, degree: usize, digits: usize) -> Int {
    (Int::from(10).pow(digits * degree) * of).nth_root(degree)
}

fn decimal(digits: Int, decimals: usize) -> Real {
    Real::new(digits, 1, Int::from(10).pow(decimals)).unwrap()
}

#[test]
fn the_bbp_formula() {
    let numbers = reals(&[
        "3.141592653589793238462643383279502884197",
        "1.007184476414676228644760147450438496643",
        "0.2554128118829953416027570481518309674391",
        "0.2050025576364235339441503362184922669062",
        "0.1713170706664974589667327740000969005904",
    ]);
    let found = search(&numbers);
    assert_eq!(found.relation, Some(integers(&[1, -4, 2, 1, 1])));
    assert!(found.residual.unwrap() < 1e-37);
    let wrong =
        verify::relation(&numbers, None, Some(&integers(&[1, -4, 2, 1, 2])), 1.0, &Options::new());
    assert!(!wrong.unwrap().is_empty());
    assert!(!verify::relation(&numbers, None, None, 1.0, &Options::new()).unwrap().is_empty());
}

#[test]
fn polynomials_have_the_least_degree() {
    let x = decimal((root(3, 5, 209) + root(2, 4, 209)) / Int::from(10).pow(10), 199);
    let expected = [
        49, -1080, 3960, -3360, 80, -108, -6120, -7440, -80, 0, 54, -1560, 40, 0, 0, -12, -10, 0,
        0, 0, 1,
    ];
    let find = |x: &Real, degree| polynomial(x, degree, &Options::new()).unwrap().relation;
    assert_eq!(find(&x, 20), Some(integers(&expected)));
    assert_eq!(find(&x, 19), None);
    assert_eq!(find(&x.with_digits(60), 20), None);
    assert_eq!(find(&decimal(root(2, 2, 60), 60), 5), Some(integers(&[-2, 0, 1, 0, 0, 0])));
    let long = find(&"9/41421034597255791".parse().unwrap(), 22).unwrap();
    assert_eq!(long[..3], integers(&[-3, 13807011532418597, 0]));
    assert_eq!(find(&"-3/2".parse().unwrap(), 3), Some(integers(&[3, 2, 0, 0])));
}

#[test]
fn too_few_digits_give_none_and_a_bound() {
    let found = search(&reals(&["3.141592653589793", "2.718281828459045", "0.6931471805599453"]));
    assert_eq!(found.relation, None);
    assert!((1e3..1e6).contains(&found.norm_bound));
}

#[test]
fn a_coarse_number_does_not_hide_a_relation_among_the_others() {
    let found = search(&reals(&["0.7", "1", "1.4142135623730950", "2.4142135623730950"]));
    assert_eq!(found.relation, Some(integers(&[0, 1, 1, -1])));
}

#[test]
fn exact_numbers_get_a_shortest_relation() {
    let exact =
        |p: &[i64]| search(&p.iter().map(|&x| Real::new(x, 0, 1).unwrap()).collect::<Vec<_>>());
    let found = exact(&PAPER);
    assert_eq!(found.relation.unwrap().iter().map(|x| x * x).sum::<Int>(), 4.into());
    assert_eq!((found.optimal, found.residual), (Some(true), Some(0.0)));
    assert_eq!(exact(&[5, 0]).relation, Some(integers(&[0, 1])));
    assert_eq!(exact(&[5]).relation, None);
    assert_eq!(search(&reals(&["1/2", "1/3"])).relation, Some(integers(&[2, -3])));
}

#[test]
fn planted_relations_are_found_or_bounded() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let (n, bits) = (rng.usize(2..9), rng.usize(1..12));
        let mut m: Vec<Int> = (1..n).map(|_| integer(&mut rng, bits) | Int::ONE).collect();
        let mut values: Vec<Int> = (1..n).map(|_| integer(&mut rng, 332)).collect();
        values.push(m.iter().zip(&values).map(|(m, x)| m * x).sum());
        m.push(Int::NEG_ONE);
        let cut = |decimals: usize| {
            values
                .iter()
                .map(|x| decimal(x / Int::from(10).pow(100 - decimals), decimals))
                .collect::<Vec<_>>()
        };
        let planted = |found: &Vec<Int>| *found == m || found.iter().zip(&m).all(|(a, b)| *a == -b);
        assert!(search(&cut(n * bits / 3 + 16)).relation.as_ref().is_some_and(planted), "{m:?}");
        let coarse = search(&cut(rng.usize(1..12)));
        assert!(coarse.relation.as_ref().is_none_or(planted));
        assert!(coarse.norm_bound.powi(2) <= m.iter().map(|x| x * x).sum::<Int>().to_f64().value());
    }
}

#[test]
fn random_numbers_give_no_false_find() {
    let mut rng = Rng::with_seed(2);
    for case in 0..3000 {
        let (n, decimals) = (rng.usize(2..12), rng.usize(1..50));
        let mut number = || {
            let bits = decimals * 10 / 3 + if case % 3 == 0 { rng.usize(..30) } else { 1 };
            decimal(integer(&mut rng, bits), decimals)
        };
        let numbers: Vec<Real> = (0..n).map(|_| number()).collect();
        assert_eq!(relation(&numbers, &Options::new()).unwrap().relation, None, "{numbers:?}");
        assert_eq!(
            polynomial(&numbers[0], n, &Options::new()).unwrap().relation,
            None,
            "{numbers:?}"
        );
    }
}

#[test]
fn text_is_read_exactly() {
    let read = |text: &str| text.parse::<Real>();
    assert_eq!(read("−1.50e-2"), Real::new(-150, 1, 10_000));
    assert_eq!(read("+12e3"), Real::new(12_000, 1000, 1));
    assert_eq!(read(".5"), Real::new(5, 1, 10));
    assert_eq!(read("007"), Real::new(7, 0, 1));
    assert_eq!(read("123.456").unwrap().with_digits(4), Real::new(123_456, 100, 1000).unwrap());
    assert_eq!(
        read("0.0010000").unwrap().with_digits(2),
        Real::new(10_000, 1000, 10_000_000).unwrap()
    );
    for text in ["", ".", "e5", "1e", "1.2.3", "1_000", "--1", "1/0", "1/-2", "0x10", "nan", "1 2"]
    {
        assert!(matches!(read(text), Err(Error::InvalidInput(_))), "{text}");
    }
    for text in ["1e999999999999", "1e-999999999999", "1e99999999999999999999999"] {
        assert!(matches!(read(text), Err(Error::Overflow(_))), "{text}");
    }
}

#[test]
fn raising_the_degree_never_loses_a_polynomial() {
    let find = |x: &Real, degree| polynomial(x, degree, &Options::new()).unwrap().relation;
    assert_eq!(
        find(&"31.41421356237309".parse().unwrap(), 4),
        Some(integers(&[898, -60, 1, 0, 0]))
    );
    assert_eq!(find(&"26.316624790355398".parse().unwrap(), 2), Some(integers(&[518, -46, 1])));
    let (mut rng, mut found) = (Rng::with_seed(3), 0);
    for _ in 0..60 {
        let (digits, degree) = (rng.usize(10..30), rng.usize(2..4));
        let x = decimal(
            root(rng.u8(2..8), degree, digits) + Int::from(10).pow(digits) * rng.u8(..40),
            digits,
        );
        let Some(mut lowest) = find(&x, degree) else { continue };
        found += 1;
        for higher in degree + 1..12 {
            lowest.push(Int::ZERO);
            assert_eq!(find(&x, higher).as_ref(), Some(&lowest), "{x:?}");
        }
    }
    assert!(found > 30);
}
