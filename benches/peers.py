"""FLINT, fplll, PARI and BLASter, each in every way that might be its fastest."""

from collections.abc import Callable, Sequence
from typing import Any

import blaster
import cypari2
import fpylll
import numpy as np
from flint import fmpz_mat
from inputs import Matrix
from timing import Method, Run, measure_within

pari = cypari2.Pari(size=2**30)
pari.default("nbthreads", 1)

# No peer's first method gets longer than this for one pass.
LONGEST_SECONDS = 40


def to_pari(rows: Matrix) -> Any:
    return pari.matrix(len(rows), len(rows[0]), [x for row in rows for x in row])


def columns(matrix: Any) -> Matrix:
    return [[int(x) for x in column] for column in matrix]


def integers(rows: Any) -> Matrix:
    return [[int(x) for x in row] for row in rows]


def reducers(basis_of: Callable[[Any], Matrix], skip: int = 0) -> list[Method]:
    """LLL at (0.99, 0.51) on a problem's basis; the result loses its first `skip` columns."""

    def cut(rows: Any) -> Matrix:
        return [row[skip:] for row in integers(rows)]

    def fplll(**options: str) -> Method:
        return Method(
            "fplll",
            lambda problem: fpylll.IntegerMatrix.from_matrix(basis_of(problem)),
            lambda basis: fpylll.LLL.reduction(basis, delta=0.99, eta=0.51, **options),
            cut,
        )

    return [
        Method(
            "PARI",
            lambda problem: to_pari(basis_of(problem)).mattranspose(),
            lambda basis: (basis, basis.qflll()),
            lambda pair: cut(pair[0] * pair[1]),
        ),
        Method(
            "FLINT",
            lambda problem: fmpz_mat(basis_of(problem)),
            lambda basis: basis.lll(delta=0.99, eta=0.51),
            lambda basis: cut(basis.tolist()),
        ),
        fplll(),
        fplll(method="fast", float_type="double"),
    ]


def kernel_methods(equations: int) -> list[Method]:
    """For problems `(A, weight)`. `matkerint` is spared the Bézout vector."""

    def weighted(problem: tuple[Matrix, int]) -> Matrix:
        rows, weight = problem
        n = len(rows[0])
        return [
            [weight * row[i] for row in rows] + [int(i == j) for j in range(n)] for i in range(n)
        ]

    return [
        Method("PARI", lambda problem: to_pari(problem[0]), lambda a: a.matkerint(), columns),
        *reducers(weighted, equations),
        Method(
            "PARI",
            lambda problem: to_pari(problem[0]),
            lambda a: a.mathnf(4),
            lambda pair: columns(pair[1]),
        ),
    ]


def gram_reducers(gram_of: Callable[[Any], Matrix]) -> list[Method]:
    """LLL on a problem's Gram matrix; the result is the transform."""
    return [
        Method("PARI", lambda problem: to_pari(gram_of(problem)), lambda g: g.qflllgram(), columns),
        Method(
            "FLINT",
            lambda problem: fmpz_mat(gram_of(problem)),
            lambda gram: gram.lll(transform=True, delta=0.99, eta=0.51, rep="gram"),
            lambda pair: integers(pair[1].tolist()),
        ),
    ]


def blaster_on(basis_of: Callable[[Any], Matrix]) -> Method:
    """For square bases in words. Its result is Seysen-reduced, not size-reduced."""
    return Method(
        "BLASter",
        lambda problem: np.array(basis_of(problem), dtype=np.int64).T.copy(),
        lambda basis: blaster.reduce(basis, lll_size=64, delta=0.99, cores=1, use_seysen=True),
        lambda result: integers(result[1].T),
    )


def race(
    methods: list[Method], problems: Sequence[Any], is_right: Callable[[Any, Matrix], bool]
) -> dict[str, Run]:
    """Each peer's fastest run with right outputs. One far behind the leader is stopped."""
    best: dict[str, Run] = {}
    for method in methods:
        leader = min(
            (run.seconds * len(problems) for run in best.values()), default=LONGEST_SECONDS
        )
        run = measure_within(method, problems, min(LONGEST_SECONDS, 3 + 3 * leader))
        is_faster = run and (method.name not in best or run.seconds < best[method.name].seconds)
        if run and is_faster and all(map(is_right, problems, run.results)):
            best[method.name] = run
    return best
