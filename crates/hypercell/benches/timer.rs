//! Times the library in its own process, for `benches/run`.
//!
//! Arguments: the job and the seconds to spend. Standard input: one matrix a line, with `;`
//! between rows. Output: the seconds for one problem in the fastest pass, then each result.

use hypercell::{Int, Options, Reduction, Rows};
use std::hint::black_box;
use std::io::Read;
use std::time::Instant;

type Matrix = Vec<Vec<Int>>;

/// A larger cell is checked by the library's own exact `verify`, and printed as its mean squared
/// kernel length.
const LARGEST_PRINTED: usize = 2000;

/// Prints the time of the fastest pass over `problems`, and returns the first pass's results.
fn time<P, R>(problems: &[P], each: usize, seconds: f64, mut solve: impl FnMut(&P) -> R) -> Vec<R> {
    let started = Instant::now();
    let results = problems.iter().map(&mut solve).collect();
    let mut fastest = started.elapsed();
    while started.elapsed().as_secs_f64() < seconds {
        let pass = Instant::now();
        problems.iter().for_each(|problem| drop(black_box(solve(problem))));
        fastest = fastest.min(pass.elapsed());
    }
    println!("{}", fastest.as_secs_f64() / (problems.len() * each) as f64);
    results
}

fn print<T: ToString>(rows: &[impl AsRef<[T]>]) {
    let row = |row: &[T]| row.iter().map(T::to_string).collect::<Vec<_>>().join(" ");
    println!("{}", rows.iter().map(|each| row(each.as_ref())).collect::<Vec<_>>().join(";"));
}

fn print_kernel_first(kernel: &Rows, last: Vec<Int>) {
    print(&[kernel.to_dense(), vec![last]].concat());
}

fn cells(problems: &[Matrix], seconds: f64, options: &Options) {
    for cell in
        time(problems, 1, seconds, |p| hypercell::cell_with(p[0].iter().cloned(), options).unwrap())
    {
        if cell.normal.len() <= LARGEST_PRINTED {
            print_kernel_first(&cell.kernel, cell.bezout);
            continue;
        }
        assert_eq!(
            hypercell::verify::cell(&cell.normal, &cell.gcd, &cell.bezout, &cell.kernel, options),
            Ok(vec![])
        );
        print(&[[
            cell.kernel.iter().map(|row| row.squared_length()).sum::<Int>() / cell.kernel.len()
        ]]);
    }
}

fn batch(problems: &[Matrix], seconds: f64) {
    let normals: Vec<i64> =
        problems.iter().flat_map(|p| &p[0]).map(|x| x.try_into().unwrap()).collect();
    let n = problems[0][0].len();
    let (mut output, options) = (vec![0; n * normals.len()], Options::new().threads(1));
    time(&[()], problems.len(), seconds, |()| {
        hypercell::cells(&normals, n, &mut output, &options).unwrap()
    });
    output
        .chunks(n * n)
        .for_each(|cell| print(&Vec::from_iter(cell[n..].chunks(n).chain([&cell[..n]]))));
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, job, seconds] = &arguments[..] else { return eprintln!("this is run by benches/run") };
    let (seconds, mut input) = (seconds.parse().unwrap(), String::new());
    std::io::stdin().read_to_string(&mut input).unwrap();
    let row = |row: &str| row.split(' ').map(|x| x.parse().unwrap()).collect();
    let problems: Vec<Matrix> =
        input.lines().map(|line| line.split(';').map(row).collect()).collect();
    let options = Options::new().threads(1);
    match &**job {
        "cell" => cells(&problems, seconds, &options),
        "best" => cells(&problems, seconds, &options.clone().reduction(Reduction::Best)),
        "batch" => batch(&problems, seconds),
        "reduce" => time(&problems, 1, seconds, |rows| {
            hypercell::reduce_with(rows.clone(), &options).unwrap()
        })
        .iter()
        .for_each(|found| print(&found.basis.to_dense())),
        "solve" => {
            // The right side is the last row.
            let solve = |rows: &Matrix| {
                hypercell::solve_with(
                    rows[..rows.len() - 1].to_vec(),
                    rows[rows.len() - 1].clone(),
                    &options,
                )
                .unwrap()
            };
            time(&problems, 1, seconds, solve).into_iter().for_each(|system| {
                match system.solution {
                    Ok(x) => print_kernel_first(&system.kernel, x),
                    Err(proof) => print(&[proof.multipliers, vec![proof.modulus]]),
                }
            });
        }
        _ => panic!("there is no job {job}"),
    }
}
