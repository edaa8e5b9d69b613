"""The sections on cells, bases, systems and relations."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import isqrt
from pathlib import Path
from random import Random
from statistics import geometric_mean, mean
from typing import Literal

import checks
import hypercell
import inputs
import mpmath
import peers
from inputs import Matrix, Vector
from timing import Method, Run, figure, heading, library, measure, row, show

PEERS = ("FLINT", "fplll", "PARI")

# N, bits, and the number of problems.
GRID = [
    (3, 10, 5000),
    (4, 10, 3000),
    (5, 10, 2000),
    (6, 20, 2000),
    (10, 10, 1000),
    (10, 64, 500),
    (30, 32, 100),
    (100, 16, 20),
    (100, 64, 20),
    (300, 32, 6),
    (1000, 32, 2),
    (10, 4096, 30),
    (40, 1024, 12),
    (100, 1024, 4),
]


def uniform_vectors(n: int, bits: int, count: int) -> list[Vector]:
    rng = Random(f"{n} {bits}")
    return [inputs.uniform(rng, n, bits) for _ in range(count)]


def safe_weight(kernel: Matrix) -> int:
    """What the peers could not know: a weight just above the longest kernel vector."""
    return 2 * isqrt(max(checks.dot(row, row) for row in kernel)) + 2


def race_cells(vectors: list[Vector], job: str = "cell") -> tuple[Run, dict[str, Run]]:
    ours = library(job, [[p] for p in vectors])
    assert all(map(checks.is_cell, vectors, ours.results))
    problems = [
        ([p], safe_weight(rows[:-1])) for p, rows in zip(vectors, ours.results, strict=True)
    ]
    return ours, peers.race(
        peers.kernel_methods(1), problems, lambda problem, rows: checks.is_cell(problem[0][0], rows)
    )


def fastest(runs: dict[str, Run]) -> Run:
    return min(runs.values(), key=lambda run: run.seconds)


def squares(run: Run, count: int) -> int:
    return sum(checks.mean_square(rows[:count]) for rows in run.results) // len(run.results)


def compare(label: str, ours: Run, theirs: dict[str, Run], count: int, *more: str) -> float:
    """Prints a row, with lengths over the first `count` vectors, and returns the gain."""
    gain, own = fastest(theirs).seconds / ours.seconds, squares(ours, count)
    times = [show(theirs[name].seconds) if name in theirs else "–" for name in PEERS]
    length = figure(own / 1000) if own < 10**9 else f"2^{(own // 1000).bit_length()}"
    row(
        label,
        show(ours.seconds),
        *times,
        f"**{figure(gain)}×**",
        *more,
        length,
        f"{own / squares(fastest(theirs), count):.3f}",
    )
    return gain


def compared_heading(first: str, *more: str) -> None:
    heading(first, "hypercell", *PEERS, "Gain", *more, "Mean length²", "÷ peer's")


def grid() -> None:
    compared_heading("N × bits", "Gain from Python")
    gains, from_python = (
        [],
        Method("Python", list, hypercell.cell, lambda cell: [*cell.kernel, cell.bezout]),
    )
    for n, bits, count in GRID:
        vectors = uniform_vectors(n, bits, count)
        ours, theirs = race_cells(vectors)
        # Under 192 rows there is only ever one thread, and a keyword costs a small cell much.
        python = measure(
            from_python
            if n < 192
            else replace(from_python, solve=partial(hypercell.cell, threads=1)),
            vectors,
        )
        assert python.results == ours.results
        gains.append(
            compare(
                f"{n} × {bits}",
                ours,
                theirs,
                n - 1,
                f"{figure(fastest(theirs).seconds / python.seconds)}×",
            )
        )
        if n <= 6:
            batch = library("batch", [[p] for p in vectors])
            assert batch.results == ours.results
            compare(f"{n} × {bits}, in a batch", batch, theirs, n - 1, "")
    print(
        f"\nGeometric mean of the gains, without the batches: **{figure(geometric_mean(gains))}×**."
    )


def families() -> None:
    compared_heading("N = 200")
    for name, family in inputs.FAMILIES.items():
        rng = Random(name)
        vectors = [list(p) for p in dict.fromkeys(tuple(family(rng, 200)) for _ in range(4))]
        compare(name, *race_cells(vectors), 199)


def general_bases() -> None:
    compared_heading("Basis")
    rng = Random(1)
    for label, bases in (
        ("q-ary, 60×60, 30 bits", [inputs.q_ary(rng, 60) for _ in range(12)]),
        ("knapsack, 40 rows, 400 bits", [inputs.knapsack(rng, 40, 400) for _ in range(12)]),
    ):

        def is_right(basis: Matrix, rows: Matrix) -> bool:
            return checks.same_lattice(basis, rows) and checks.is_reduced(rows, len(rows))

        ours = library("reduce", bases)
        assert all(map(is_right, bases, ours.results))
        compare(label, ours, peers.race(peers.reducers(list), bases, is_right), len(bases[0]))


def best() -> None:
    heading("N × bits", "`best`", "Fastest peer's LLL", "Time ÷ peer's", "Sum of squares ÷ peer's")
    for n, bits, count in ((100, 64, 8), (300, 32, 4)):
        vectors = uniform_vectors(n, bits, count)
        peer, ours = fastest(race_cells(vectors)[1]), library("best", [[p] for p in vectors])
        for p, rows in zip(vectors, ours.results, strict=True):
            assert checks.lies_right(p, rows) and checks.gram_determinant(rows) == 1
        row(
            f"{n} × {bits}",
            show(ours.seconds),
            show(peer.seconds),
            figure(ours.seconds / peer.seconds),
            f"{squares(ours, n - 1) / squares(peer, n - 1):.3f}",
        )


def relation() -> None:
    mpmath.mp.dps = 200
    text = mpmath.nstr(mpmath.root(3, 5) + mpmath.root(2, 4), 200)
    expected = [
        49,
        -1080,
        3960,
        -3360,
        80,
        -108,
        -6120,
        -7440,
        -80,
        0,
        54,
        -1560,
        40,
        0,
        0,
        -12,
        -10,
        0,
        0,
        0,
        1,
    ]

    def powers(number: Callable[[str], object]) -> Callable[[str], list[object]]:
        return lambda text: [number(text) ** k for k in range(21)]

    methods = [
        Method(
            "hypercell, from Python",
            str,
            lambda x: hypercell.relation(x, degree=20),
            lambda found: found.relation,
        ),
        Method(
            "PARI `lindep`",
            lambda text: peers.pari(powers(peers.pari)(text)),
            lambda xs: xs.lindep(),
            list,
        ),
        Method(
            "mpmath `pslq`",
            powers(mpmath.mpf),
            lambda xs: mpmath.pslq(xs, maxcoeff=10**5, maxsteps=10**6),
            list,
        ),
    ]
    heading("Degree 20, 200 digits", "Time", "÷ hypercell's")
    runs = [measure(method, [text]) for method in methods]
    for run in runs:
        assert [int(x * run.results[0][-1]) for x in run.results[0]] == expected
        row(run.name, show(run.seconds), figure(run.seconds / runs[0].seconds))


def cubification() -> None:
    def rhombicity(rows: Matrix) -> int:
        return sum(abs(checks.dot(a, b)) for a in rows for b in rows)

    def cells(how: Literal["cubify", "lll", "best"], vectors: list[Vector]) -> Run:
        return measure(
            Method(how, list, lambda p: hypercell.cell(p, how), lambda cell: cell), vectors
        )

    heading("N × bits", "`cubify`", "`lll`", "`best`", "From LLL's basis", "Time", "÷ `lll`'s")
    for n, bits in ((10, 10), (20, 32), (50, 32), (100, 32), (100, 64)):
        vectors = uniform_vectors(n, bits, 8)
        runs = [cells(how, vectors) for how in ("cubify", "lll", "best")]
        for cell in (cell for run in runs for cell in run.results):
            assert checks.lies_right(cell.normal, cell.kernel)
            assert checks.gram_determinant(cell.kernel) == checks.kernel_volume(cell.normal)
        row(
            f"{n} × {bits}",
            *(f"{mean(rhombicity(cell.kernel) for cell in run.results):,.0f}" for run in runs),
            f"{sum(bool(cell.from_lll) for cell in runs[0].results)} of 8",
            show(runs[0].seconds),
            figure(runs[0].seconds / runs[1].seconds),
        )


def scaling() -> None:
    """Writes docs/scaling.svg."""
    import matplotlib.pyplot as plt

    times: dict[str, dict[int, float]] = {name: {} for name in ("hypercell", *PEERS)}
    for n in (3, 10, 30, 100, 300, 1000, 10**4, 10**5, 10**6):
        vectors = uniform_vectors(n, 32, max(1, 10**4 // n**2 * 2))
        ours, theirs = race_cells(vectors) if n <= 1000 else (library("cell", [vectors]), {})
        for run in (ours, *theirs.values()):
            times[run.name][n] = run.seconds
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "hypercell"})
    _, axes = plt.subplots(figsize=(6.4, 4.2), layout="constrained")
    for (name, points), marker in zip(times.items(), "osD^", strict=True):
        axes.loglog(*zip(*points.items(), strict=True), marker=marker, markersize=4, label=name)
    axes.set(xlabel="N", ylabel="seconds for one cell", title="Uniform 32-bit entries, one thread")
    axes.grid(alpha=0.3)
    axes.legend()
    plt.savefig(
        Path(__file__).parents[1] / "docs" / "scaling.svg", metadata={"Date": None, "Creator": None}
    )
    print("Wrote docs/scaling.svg")
