"""Seeded cases over all families, compared with FLINT and PARI."""

import os
import sys
from collections import Counter
from math import gcd
from multiprocessing import Pool
from random import Random
from typing import Any

import checks
import hypercell
import inputs
import numpy as np
from flint import fmpz_mat
from inputs import Matrix, Vector, transposed
from peers import columns, pari, to_pari

CASES = int(os.environ.get("HYPERCELL_CASES", 1_000_000))


def vector(rng: Random, n: int) -> tuple[str, Vector]:
    name = rng.choice(
        [*inputs.FAMILIES, "uniform", "uniform", "word boundary", "narrow range", "near relation"]
    )
    if name in inputs.FAMILIES:
        p = inputs.FAMILIES[name](rng, n + rng.randrange(40))[-n:]
    else:
        p = inputs.uniform(
            rng, n, rng.choice([1, 3, 10, 16, 31, 64, 130, 400] if name != "word boundary" else [2])
        )
    if name in ("word boundary", "narrow range"):
        centre = (
            2 ** rng.choice([30, 53, 62, 63, 127])
            if name == "word boundary"
            else rng.getrandbits(90)
        )
        p = [x + centre for x in p]
    if name == "near relation":
        p[0] = 3 * p[-1] - p[n // 2] + rng.randrange(2)
    rng.shuffle(p)
    factor = rng.choice([1, 1, 1, 6, 2**64 + 1])
    p = [x * factor * rng.choice([1, 1, -1]) for x in p]
    return name, p if any(p) else [1, *p[1:]]


def large_matrix(rng: Random) -> Matrix:
    """Large enough for a tail, for lifting, or for sparse elimination."""
    kind, m = rng.randrange(4), rng.randint(7, 40)
    if kind == 0:
        n = rng.randint(50, 160)
        first = vector(rng, n)[1] if rng.random() < 0.3 else inputs.uniform(rng, n, 3)
        return [first, *inputs.dense(rng, rng.randint(1, 3), n, rng.randint(1, 6))]
    if kind == 1:
        return rng.choice([inputs.incidence, inputs.reactions])(rng, m + 25, rng.randint(20, 120))
    rows = inputs.dense(rng, m, m + rng.randint(-2, 3), rng.randint(1, 9))
    return [[x * factor for x in row] for row in rows for factor in [rng.choice([1, 1, 2, 6])]]


def matrix(rng: Random) -> Matrix:
    if rng.random() < 0.01:
        rows = large_matrix(rng)
        return transposed(rows) if rng.random() < 0.3 else rows
    m, n = rng.randint(1, 5), rng.randint(1, 7)
    rows = [
        vector(rng, n)[1] if rng.random() < 0.3 else inputs.uniform(rng, n, rng.randint(0, 6))
        for _ in range(m)
    ]
    if rng.random() < 0.4:
        rows.append([2 * x - 3 * y for x, y in zip(rows[0], rows[-1], strict=True)])
    return rows


def check_cell(rng: Random) -> str:
    name, p = vector(rng, rng.randint(34, 90) if rng.random() < 0.03 else rng.randint(2, 14))
    cell = hypercell.cell(p)
    assert cell.gcd == abs(pari.content(p)) == checks.dot(p, cell.bezout)
    assert fmpz_mat([cell.bezout, *cell.kernel]).det() == 1 and checks.is_cell(
        p, [*cell.kernel, cell.bezout]
    )
    assert len(p) > 14 or checks.same_lattice(cell.kernel, columns(to_pari([p]).matkerint()))
    assert hypercell.verify(cell)
    for method in ("pairwise", "sorted"):
        assert checks.dot(p, hypercell.bezout(p, method).coefficients) == cell.gcd
    t = [x // gcd(*p) for x in p]
    completed = hypercell.complete(t, rng.random() < 0.3).matrix
    assert fmpz_mat(completed).det() == 1 and [row[-1] for row in completed] == t
    return f"cell: {name}"


def check_basis(rng: Random) -> str:
    rows = matrix(rng)
    found = hypercell.reduce(rows)
    assert checks.same_lattice(found.basis, rows) and hypercell.verify(found)
    assert not found.rank or checks.is_reduced(found.basis, found.rank)
    return "reduce"


def check_system(rng: Random) -> str:
    a = matrix(rng)
    m, n = len(a), len(a[0])
    x, has_moduli = inputs.uniform(rng, n, rng.choice([5, 5, 80])), m < 12 and rng.random() < 0.4
    b = [checks.dot(row, x) + (rng.random() < 0.4 / m) for row in a]
    moduli = [has_moduli * rng.choice([0, 1, 2, 7, 12, 2**64, rng.getrandbits(30)]) for _ in a]
    slack = [[q * (i == j) for j in range(m)] for i, q in enumerate(moduli) if q]
    generators = transposed(a) + slack
    solvable = checks.same_lattice(generators, [*generators, b])
    try:
        found = hypercell.solve(a, b, mod=moduli if has_moduli else None)
        misses = [checks.dot(row, found.solution) - c for row, c in zip(a, b, strict=True)]
        assert solvable and not any(
            miss % q if q else miss for miss, q in zip(misses, moduli, strict=True)
        )
    except hypercell.NoSolution as error:
        found = error.result
        assert not solvable
    expected = [row[:n] for row in columns(to_pari(transposed(generators)).matkerint())]
    assert checks.same_lattice(found.kernel, expected) and hypercell.verify(found)
    assert not found.kernel or checks.is_reduced(
        [*found.kernel, *filter(None, [found.solution])], len(found.kernel)
    )
    return (
        f"{'congruences' if has_moduli else 'solve'}: {'solvable' if solvable else 'no solution'}"
    )


def maybe_empty(rng: Random) -> tuple[Any, fmpz_mat]:
    if rng.random() < 0.01:
        n = rng.randint(1, 5)
        return np.zeros((0, n), dtype=int), fmpz_mat(0, n)
    rows = matrix(rng)
    return rows, fmpz_mat(rows)


def check_kernel(rng: Random) -> str:
    given, a = maybe_empty(rng)
    found = hypercell.kernel(given)
    assert found.rank == a.rank() and hypercell.verify(found)
    if found.kernel:
        assert found.volume_squared == checks.gram_determinant(found.kernel)
        assert not found.rank or checks.is_kernel(given, found.kernel)
    return "kernel"


def check_hermite(rng: Random) -> str:
    given, a = maybe_empty(rng)
    found = hypercell.hermite(given, transform=rng.random() < 0.8)
    assert found.hermite == a.hnf().tolist() and hypercell.verify(found)
    if found.transform:
        transform = fmpz_mat(found.transform)
        assert abs(transform.det()) == 1 and (transform * a).tolist() == found.hermite
    return "hermite"


def check_smith(rng: Random) -> str:
    given, a = maybe_empty(rng)
    found = hypercell.smith(given, transform=rng.random() < 0.8)
    assert hypercell.verify(found)
    if found.left:
        left, right = fmpz_mat(found.left), fmpz_mat(found.right)
        diagonal = [
            [found.diagonal[i] if i == j else 0 for j in range(a.ncols())] for i in range(a.nrows())
        ]
        assert abs(left.det()) == abs(right.det()) == 1 and (left * a * right).tolist() == diagonal
    if a.nrows():
        assert [x for x in found.diagonal if x] == sorted(
            int(x) for x in to_pari(given).matsnf() if x
        )
    return "smith"


def check_completion(rng: Random) -> str:
    rows = matrix(rng)
    factors = [x for x in to_pari(rows).matsnf() if x]
    try:
        found = hypercell.complete(rows)
        assert (
            fmpz_mat(found.matrix).det() == found.det
            and transposed(found.matrix)[-len(rows) :] == rows
        )
    except hypercell.NoSolution:
        assert factors != [1] * len(rows)
    return "complete"


def check_relation(rng: Random) -> str:
    rows = matrix(rng)[:12]
    found, kernel = (
        hypercell.relation(rows, vectors=True),
        columns(to_pari(transposed(rows)).matkerint()),
    )
    assert bool(found) == bool(kernel) and hypercell.verify(found)
    if found:
        assert (fmpz_mat([found.relation]) * fmpz_mat(rows)).is_zero()
        assert checks.dot(found.relation, found.relation) <= min(checks.dot(m, m) for m in kernel)
    return "relation among vectors"


CHECKS = [
    check_cell,
    check_basis,
    check_system,
    check_system,
    check_system,
    check_kernel,
    check_hermite,
    check_smith,
    check_completion,
    check_relation,
]


def outcome(seed: int) -> str:
    try:
        return CHECKS[seed % len(CHECKS)](Random(seed))
    except (AssertionError, hypercell.HypercellError, RuntimeError) as error:
        print(f"seed {seed}: {error!r}", flush=True)
        return "failed"


def run() -> None:
    with Pool() as pool:
        seen = Counter(pool.imap_unordered(outcome, range(CASES), 500))
    print(*(f"{count:7,} {name}" for name, count in sorted(seen.items())), sep="\n")
    print(f"{CASES - seen['failed']} passed, {seen['failed']} failed")
    sys.exit(bool(seen["failed"]))
