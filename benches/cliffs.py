"""A search for problems on which a peer is far ahead."""

import os
from random import Random
from statistics import median

import inputs
from flint import fmpz_mat
from inputs import Matrix, transposed
from problems import Problem
from shapes import fastest_peer
from timing import figure, heading, measure, row, show

# The seeds, as `first..end`.
SEEDS = range(*map(int, os.environ.get("HYPERCELL_SEEDS", "0..1000").split("..")))

# Under this time nobody waits, whatever the ratio.
FELT_SECONDS = 0.01

# A peer that takes this many times our time is stopped.
PATIENCE = 2


def spread(rng: Random, least: int, most: int) -> int:
    """Uniform on a logarithmic scale."""
    return round(least * (most / least) ** rng.random())


def scaled(rng: Random, rows: Matrix, bits: int) -> Matrix:
    factors = [rng.getrandbits(rng.randint(1, bits)) | 1 for _ in rows]
    return [[factor * x for x in row] for factor, row in zip(factors, rows, strict=True)]


def unit_triangle(rng: Random, n: int, bits: int) -> Matrix:
    return [[*inputs.uniform(rng, i, bits), 1, *[0] * (n - i - 1)] for i in range(n)]


def scrambled(rng: Random, rows: Matrix, bits: int) -> Matrix:
    """Another basis of the same lattice."""
    n = len(rows)
    lower, upper = (unit_triangle(rng, n, bits) for _ in range(2))
    product = fmpz_mat(lower) * fmpz_mat(upper).transpose() * fmpz_mat(rows)
    return [[int(x) for x in row] for row in product.tolist()]


def problem_of(seed: int) -> Problem:
    rng = Random(seed)
    n = spread(rng, 3, 80)
    bits, few = spread(rng, 4, min(4000, 40_000 // n)), rng.randint(1, max(1, n // 3))
    vector = rng.choice(
        [
            ("uniform", lambda: inputs.uniform(rng, n, bits)),
            ("short relations", lambda: inputs.with_relations(rng, n, bits, few)),
            ("all sizes", lambda: inputs.all_sizes(rng, n, bits)),
            (
                "a few long",
                lambda: inputs.uniform(rng, n - few, 8) + inputs.uniform(rng, few, bits),
            ),
        ]
    )
    # Every entry of a square basis is long, so it gets fewer bits.
    some = max(4, bits // (1 + n // 12))
    name, make = rng.choice(
        [
            (f"cell, {vector[0]}", lambda: [[x or 1 for x in vector[1]()]]),
            (f"cell, {vector[0]}", lambda: [[x or 1 for x in vector[1]()]]),
            (f"knapsack, {vector[0]}", lambda: inputs.beside_identity(vector[1]())),
            ("dense", lambda: inputs.dense(rng, n, n + few, some)),
            ("unit triangle", lambda: unit_triangle(rng, 2 * n, max(2, some // 8))),
            ("q-ary", lambda: inputs.q_first(rng, n, rng.getrandbits(some) | 3)),
            (
                "Coppersmith",
                lambda: inputs.polynomial_shifts(rng, min(n, 24), min(max(some, 16), 600)),
            ),
            (
                "planted",
                lambda: scrambled(
                    rng,
                    inputs.dense(rng, few, n + 2, 3) + inputs.dense(rng, n - few, n + 2, some),
                    1 + some // 4,
                ),
            ),
        ]
    )
    rows, gram = make(), None
    if len(rows) > 1 and rng.random() < 0.25:
        name, rows = f"{name}, row scales", scaled(rng, rows, some)
    if rng.random() < 0.25:
        name, rows = f"{name}, column scales", transposed(scaled(rng, transposed(rows), some))
    if rng.random() < 0.25:
        axes = inputs.dense(rng, len(rows[0]), len(rows[0]) + 3, spread(rng, 3, 30))
        name, gram = f"{name}, metric", inputs.gram_of(scaled(rng, axes, rng.choice([1, some])))
    size = max(abs(x) for row in rows for x in row).bit_length()
    return Problem(f"{seed}: {name}, {len(rows) if len(rows) > 1 else n} × {size}", rows, gram)


def search() -> None:
    found = []
    for seed in SEEDS:
        problem = problem_of(seed)
        ours = measure(problem.ours(), [problem], 0.004)
        assert problem.is_right(ours.results[0]), problem.name
        peer = fastest_peer(problem, ours, PATIENCE * ours.seconds, 0.004)
        found.append((ours.seconds / peer.seconds if peer else 0, problem.name, ours.seconds, peer))
    found.sort(key=lambda each: -each[0])
    felt = [each for each in found if each[2] > FELT_SECONDS]
    heading("Seed and problem", "hypercell", "Fastest peer", "Time ÷ peer's")
    for ratio, name, seconds, peer in [
        *felt[:5],
        *[each for each in found if each not in felt][:3],
    ]:
        if peer:
            row(name, show(seconds), f"{peer.name} {show(peer.seconds)}", figure(ratio))
    times = [each[2] for each in found]
    print(
        f"\nOf {len(found)} problems, a peer was faster on {sum(each[0] > 1 for each in found)}.",
        f"{len(felt)} took over {FELT_SECONDS * 1000:.0f} ms, and on",
        f"{sum(each[0] > 2 for each in felt)} of those a peer was twice as fast.",
        f"The median time was {show(median(times))}, and the longest {show(max(times))}.",
    )
