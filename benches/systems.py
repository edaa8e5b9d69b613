"""The sections on systems of all shapes, and on normal forms."""

from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import checks
import command
import hypercell
import inputs
import peers
from flint import fmpz_mat
from inputs import Matrix, transposed
from lattices import safe_weight
from timing import Method, Run, figure, heading, library, measure, measure_within, row, show

# No peer's method gets longer than this.
LONGEST_SECONDS = 25


def fastest(methods: list[Method], problem: Any, is_right: Callable[[Any], bool]) -> Run | None:
    best = None
    for method in methods:
        run = measure_within(
            method, [problem], 1 + 1.2 * best.seconds if best else LONGEST_SECONDS, 0.2
        )
        if run and (not best or run.seconds < best.seconds) and is_right(run.results[0]):
            best = run
    return best


def report(label: str, ours: Run, peer: Run | None, *more: str) -> None:
    theirs = f"{peer.name} {show(peer.seconds)}" if peer else f"none in {LONGEST_SECONDS} s"
    gain = (
        f"**{figure(peer.seconds / ours.seconds)}×**"
        if peer
        else f"over {figure(LONGEST_SECONDS / ours.seconds)}×"
    )
    row(label, show(ours.seconds), theirs, gain, *more)


def wide(label: str, a: Matrix, rng: Random) -> None:
    x = [rng.randint(0, 3) for _ in a[0]]
    b = [checks.dot(equation, x) for equation in a]
    ours = library("solve", [[*a, b]])
    *kernel, solution = ours.results[0]
    assert [checks.dot(equation, solution) for equation in a] == b
    assert checks.is_kernel(a, kernel) and checks.is_reduced(ours.results[0], len(kernel))
    matkerint, *reducers, _ = peers.kernel_methods(len(a))
    peer = fastest(
        [*reversed(reducers), matkerint],
        (a, safe_weight(kernel)),
        lambda rows: checks.is_kernel(a, rows),
    )
    ratio = peer and checks.mean_square(kernel) / checks.mean_square(peer.results[0][: len(kernel)])
    report(label, ours, peer, f"{ratio:.3f}" if ratio else "")


def square(n: int, rng: Random, is_solvable: bool) -> None:
    a, x = inputs.dense(rng, n, n, 8), [rng.randint(0, 3) for _ in range(n)]
    b = [checks.dot(equation, x) + (not is_solvable) * rng.randint(1, 9) for equation in a]
    ours = library("solve", [[*a, b]])
    if is_solvable:
        assert ours.results[0] == [x]
    else:
        y, (modulus,) = ours.results[0]
        assert checks.dot(y, b) % modulus and not any(
            checks.dot(y, column) % modulus for column in transposed(a)
        )
    methods = [
        Method(
            "FLINT",
            lambda _: (fmpz_mat(a), fmpz_mat(n, 1, b)),
            lambda pair: pair[0].solve(pair[1]),
            lambda x: fmpz_mat(a) * x == fmpz_mat(n, 1, b),
        ),
        Method(
            "PARI",
            lambda _: (peers.to_pari(a), peers.pari(b).Col()),
            lambda pair: pair[0].matsolve(pair[1]),
            lambda x: list(peers.to_pari(a) * x) == b,
        ),
    ]
    report(
        f"square, {n}{'' if is_solvable else ', with a certificate'}",
        ours,
        fastest(methods, None, bool),
        "",
    )


def tall(rows: Matrix, bits: int) -> None:
    def is_right(found: Matrix) -> bool:
        basis = [vector for vector in found if any(vector)]
        return checks.same_lattice(rows, basis) and checks.is_reduced(basis, len(basis))

    ours = library("reduce", [rows])
    assert is_right(ours.results[0])
    report(
        f"`reduce`, {len(rows)} rows of {len(rows[0])}, {bits} bits",
        ours,
        fastest(peers.reducers(list)[::-1], rows, is_right),
        "",
    )


def systems() -> None:
    heading("System", "hypercell", "Fastest peer", "Gain", "Mean length² ÷ peer's")
    rng = Random(2)
    for m, n, bits in ((12, 40, 30), (50, 100, 10), (3, 300, 8), (3, 1000, 8), (20, 500, 4)):
        wide(f"{m}×{n}, {bits} bits", inputs.dense(rng, m, n, bits), rng)
    wide("a graph's cycles, 200×1000", inputs.incidence(rng, 200, 1000), rng)
    wide("reactions, 200×1000", inputs.reactions(rng, 200, 1000), rng)
    for n, is_solvable in ((50, True), (200, True), (50, False), (200, False)):
        square(n, rng, is_solvable)
    for count, n, bits in ((1000, 3, 16), (500, 50, 8)):
        tall(inputs.dense(rng, count, n, bits), bits)


def long_systems() -> None:
    heading("Five equations, 8 bits", "`solve -f … --sparse --json`", "`verify`")
    result = Path(command.SCRATCH.name, "system.json")
    for n in (10**5, 10**6):
        path = command.write("system.txt", inputs.dense(Random(n), 5, n + 1, 8))
        times = (
            command.run(f"solve -f {path} --sparse --json", result, repeats=2, gibibytes=2),
            command.run(f"verify -f {result}", repeats=1, gibibytes=4),
        )
        row(f"{n:,} unknowns", *map(show, times))


def longest_bits(rows: Matrix) -> int:
    return max(abs(x) for vector in rows for x in vector).bit_length()


def hermite(a: Matrix) -> None:
    ours = measure(
        Method("", list, lambda a: hypercell.hermite(a, threads=1), lambda found: found), [a]
    )
    found = ours.results[0]
    assert found.hermite == peers.integers(fmpz_mat(a).hnf().tolist()) and hypercell.verify(found)

    def by_pari(flag: int) -> Method:
        return Method(
            "PARI",
            lambda a: peers.to_pari(transposed(a)),
            lambda a: a.mathnf(flag),
            lambda pair: peers.columns(pair[1]),
        )

    def is_right(transform: Matrix) -> bool:
        reached = peers.integers((fmpz_mat(transform) * fmpz_mat(a)).tolist())
        return checks.same_lattice(reached, found.hermite)

    flint = Method(
        "FLINT",
        fmpz_mat,
        lambda a: a.hnf(transform=True),
        lambda pair: peers.integers(pair[1].tolist()),
    )
    short = fastest([by_pari(4)], a, is_right)
    peer = fastest([flint, by_pari(1), by_pari(4)], a, is_right)
    report(
        f"`hermite`, {len(a)}×{len(a[0])}",
        ours,
        peer,
        str(longest_bits(found.transform)),
        str(longest_bits(short.results[0])) if short else "–",
    )


def smith(a: Matrix) -> None:
    ours = measure(
        Method("", list, lambda a: hypercell.smith(a, threads=1), lambda found: found), [a]
    )
    found = ours.results[0]
    assert hypercell.verify(found)
    pari = Method(
        "PARI",
        peers.to_pari,
        lambda a: a.matsnf(1),
        lambda parts: [peers.columns(part) for part in parts],
    )
    peer = fastest(
        [pari], a, lambda parts: sorted(x for line in parts[2] for x in line if x) == found.diagonal
    )
    theirs = str(longest_bits(peer.results[0][0] + peer.results[0][1])) if peer else "–"
    report(
        f"`smith`, {len(a)}×{len(a[0])}",
        ours,
        peer,
        str(longest_bits(found.left + found.right)),
        theirs,
    )


def forms() -> None:
    heading("Form, 8 bits", "hypercell", "Fastest peer", "Gain", "Transform's bits", "PARI's")
    for form in (hermite, smith):
        for m, n in ((50, 50), (200, 200), (200, 20), (20, 200)):
            form(inputs.dense(Random(m + 2 * n), m, n, 8))
