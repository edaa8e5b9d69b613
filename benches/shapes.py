"""The sections on lattices with gaps, steep or long profiles, and metrics."""

import resource
from collections.abc import Iterator
from functools import partial
from multiprocessing import get_context
from random import Random

import checks
import hypercell
import inputs
import mpmath
import peers
from flint import fmpz_mat
from inputs import Matrix
from problems import Problem
from timing import COLD_SECONDS, Method, Run, figure, heading, measure, measure_within, row, show

# A peer is stopped after this many times our time, and these seconds.
PATIENCE, LEAST_SECONDS = 12, 1.5


def problems() -> Iterator[Problem]:
    rng = Random(12)
    for n, bits in ((3, 1000), (3, 100_000), (5, 30_000)):
        yield Problem(f"cell, {n} × {bits:,}", [inputs.uniform(rng, n, bits)])
    for n, bits in ((20, 2048), (30, 3000)):
        yield Problem(
            f"cell, one short relation, {n} × {bits}", [inputs.with_relations(rng, n, bits)]
        )
    yield Problem("cell, entries of all sizes, 400 × 200", [inputs.all_sizes(rng, 400, 200)])
    for n in (30, 100):
        gram = inputs.gram_of(inputs.dense(rng, n, n, 10))
        yield Problem(f"cell under a metric, {n} × 32", [inputs.uniform(rng, n, 32)], gram)
    yield Problem(
        "knapsack, one short vector, 30 × 3000",
        inputs.beside_identity(inputs.with_relations(rng, 30, 3000)),
    )
    yield Problem("knapsack, 128 × 2000", inputs.knapsack(rng, 128, 2000))
    for n, bits in ((12, 1024), (30, 512)):
        yield Problem(f"Coppersmith, {n} × {bits}", inputs.polynomial_shifts(rng, n, bits))
    yield Problem("dense, 50×50, 1000 bits", inputs.dense(rng, 50, 50, 1000))
    yield Problem("identity, 1000", inputs.identity(1000))
    for n in (200, 256, 384):
        yield Problem(f"q-ary, {n}, 30 bits", inputs.q_first(rng, n))


def fastest_peer(problem: Problem, ours: Run, limit: float, seconds: float) -> Run | None:
    """The fastest right answer. `limit` is for one pass, and `seconds` for repeating it."""
    best = None
    # The last methods are the fastest more often, and shorten the wait for the others.
    for method in reversed(problem.theirs(ours.results[0])):
        wait = min(limit, best.seconds if best else limit)
        overhead = 3 * seconds + 3 * min(wait, COLD_SECONDS) + 0.01 + problem.rank**2 * 3e-6
        run = measure_within(method, [problem], 1.2 * wait + overhead, seconds)
        if run and run.seconds < wait and problem.is_right(run.results[0], run.name):
            best = run
    return best


def shapes() -> None:
    heading("Work", "hypercell", "Fastest peer", "Gain", "Mean length² ÷ peer's")
    for problem in problems():
        ours = measure(problem.ours(), [problem])
        assert problem.is_right(ours.results[0]), problem.name
        limit = LEAST_SECONDS + PATIENCE * ours.seconds
        if peer := fastest_peer(problem, ours, limit, 0.2):
            lengths = [sum(problem.squares(run.results[0])) for run in (ours, peer)]
            cells = (
                f"{peer.name} {show(peer.seconds)}",
                f"**{figure(peer.seconds / ours.seconds)}×**",
            )
            row(problem.name, show(ours.seconds), *cells, f"{lengths[0] / lengths[1]:.3f}")
        else:
            row(
                problem.name,
                show(ours.seconds),
                f"none in {show(limit)}",
                f"over {figure(limit / ours.seconds)}×",
                "",
            )
    for name, numbers, degree in relation_problems():
        ours, peer = race_relation(numbers, degree)
        row(
            name,
            show(ours.seconds),
            f"PARI {show(peer.seconds)}",
            f"**{figure(peer.seconds / ours.seconds)}×**",
            "",
        )


def relation_problems() -> Iterator[tuple[str, list[str], int | None]]:
    mpmath.mp.dps = 3100
    yield (
        "relation, degree 20, 1000 digits",
        [mpmath.nstr(mpmath.root(5, 5) + mpmath.root(3, 4), 1000)],
        20,
    )
    for count, digits in ((9, 3000), (19, 1000)):
        logs = [mpmath.log(x) for x in [*inputs.FAMILIES["primes"](Random(), count), 45]]
        yield (
            f"relation, {count + 1} logarithms, {digits} digits",
            [mpmath.nstr(x, digits) for x in logs],
            None,
        )


def race_relation(numbers: list[str], degree: int | None) -> tuple[Run, Run]:
    def for_pari(texts: list[str]) -> object:
        values = [peers.pari(text) for text in texts]
        return peers.pari([values[0] ** k for k in range(degree + 1)] if degree else values)

    def search(texts: list[str]) -> hypercell.Relation:
        return hypercell.relation(texts[0] if degree else texts, degree=degree, threads=1)

    ours = measure(Method("hypercell", list, search, lambda found: found.relation), [numbers])
    peer = measure(
        Method("PARI", for_pari, lambda xs: xs.lindep(), lambda m: [int(x) for x in m]), [numbers]
    )
    assert ours.results[0] in (peer.results[0], [-x for x in peer.results[0]])
    return ours, peer


def _is_q_ary_basis(given: Matrix, rows: Matrix) -> bool:
    """By its congruences and its volume, since an exact solve would take an hour."""
    q, half = given[0][0], len(given) // 2
    lower = fmpz_mat([row[:half] for row in given[half:]])
    misses = fmpz_mat([row[half:] for row in rows]) * lower - fmpz_mat([row[:half] for row in rows])
    return not any(x % q for x in misses.entries()) and checks.is_reduced(
        rows, len(rows), q ** (2 * half)
    )


def _alone(problem: Problem, threads: int) -> tuple[Run, int]:
    return measure(problem.ours(threads), [problem]), resource.getrusage(
        resource.RUSAGE_SELF
    ).ru_maxrss


def long_bases() -> None:
    """Each run has a process of its own, whose peak memory is shown."""
    heading("Work", "One thread", "Two threads", "Gain", "Memory")
    rng = Random(13)
    for problem in (
        Problem("q-ary, 384, 30 bits", inputs.q_first(rng, 384)),
        Problem("cell, 400 × 2048", [inputs.uniform(rng, 400, 2048)]),
        Problem("cell, 1000 × 1500", [inputs.uniform(rng, 1000, 1500)]),
        Problem("q-ary, 1024, 30 bits", inputs.q_first(rng, 1024)),
    ):
        with get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            (one, memory), (two, _) = (pool.apply(_alone, (problem, threads)) for threads in (1, 2))
        is_right = problem.is_right if problem.is_cell else partial(_is_q_ary_basis, problem.rows)
        assert one.results == two.results and is_right(one.results[0]), problem.name
        row(
            problem.name,
            show(one.seconds),
            show(two.seconds),
            f"{figure(one.seconds / two.seconds)}×",
            f"{memory >> 10} MiB",
        )
