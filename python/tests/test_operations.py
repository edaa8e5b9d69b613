"""The operations on numbers, and what they accept."""

import json
import math
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import hypercell as hc
import mpmath
import numpy as np
import pytest

PAPER = [-54, 131, -48, 632, 23, 177, 333, 99, -581, 377]


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def command(*arguments):
    run = subprocess.run(
        [sys.executable, "-m", "hypercell", *map(str, arguments), "--json"], capture_output=True
    )
    return json.loads(run.stdout)


def test_the_functions_have_the_commands_defaults():
    cube = [3, 3, 3, 90, 90, 90]
    for result, arguments in [
        (hc.cell(PAPER), ["cell", *PAPER]),
        (hc.bezout(PAPER), ["bezout", *PAPER]),
        (hc.complete(PAPER), ["complete", *PAPER]),
        (hc.reduce([[9, 2], [4, 5], [1, 1]]), ["reduce", "[9,2;4,5;1,1]"]),
        (hc.solve([3, 5, 7], 11), ["solve", 3, 5, 7, "--rhs", 11]),
        (hc.solve("3x+5y=1", list=2), ["solve", "3x+5y=1", "--list", 2]),
        (hc.relation(["1.5000000000000", "1"]), ["relation", "1.5000000000000", 1]),
        (hc.surface(cube, "211"), ["surface", "211", "--cell", cube]),
        (hc.twins(cube), ["twins", "--cell", cube]),
    ]:
        expected = command(*arguments)
        assert result.to_dict() == json.loads(result.to_json()) == expected
        for key in expected.keys() - {"kind", "format_version", "modes"}:
            assert getattr(result, key) == expected[key]


def test_integers_of_any_size_go_in_and_out():
    rng = random.Random(1)
    edges = [
        sign * 2**bits + step
        for bits in (63, 64, 127, 128)
        for sign in (1, -1)
        for step in (-1, 0, 1)
    ]
    for p in [edges, [rng.getrandbits(20_000) - 2**19_999 for _ in range(3)]]:
        cell = hc.cell(p)
        assert cell.normal == p and dot(p, cell.bezout) == math.gcd(*p)
        assert all(dot(p, row) == 0 for row in cell.kernel)
        assert hc.verify(cell) and len(repr(cell)) < 2000


@pytest.mark.parametrize(
    "p",
    [
        (6, 10, 15),
        iter([6, 10, 15]),
        [6.0, Fraction(10), Decimal("15.0")],
        [np.int8(6), np.uint64(10), np.float32(15)],
        *(np.array([6, 10, 15], dtype=kind) for kind in ("i1", "u2", ">i4", "u8", "f2", "f8", "O")),
        np.array([15, 0, 10, 0, 6])[::-2],
    ],
)
def test_any_integer_sequence_is_accepted(p):
    assert hc.cell(p) == hc.cell([6, 10, 15])


@pytest.mark.parametrize(
    ("p", "cause"),
    [
        ([1, 1.5], "index 1: 1.5 is not an integer"),
        ([1, 2.0**53], "too large to be exact"),
        (np.array([1, 2**24], dtype="f4"), "too large to be exact"),
        ([1, math.nan], "not a finite number"),
        ([1, "2"], "is no number"),
        ([1, 2j], "is complex"),
        ([1, [3, 4]], "is a sequence"),
        ([[1, 2], [3, 4]], "one row or column"),
        (np.ma.array([1, 2], mask=[0, 1]), "index 1"),
        ({1, 2}, "not a sequence"),
        ("12", "not a sequence"),
        (5, "not a sequence"),
        ([], "empty"),
        ([0, 0], "zero"),
    ],
)
def test_nothing_is_rounded_or_guessed(p, cause):
    with pytest.raises(hc.HypercellError, match=cause):
        hc.cell(p)


def test_bad_options_are_value_errors():
    for call in [
        lambda: hc.cell([1, 2], "bkz"),
        lambda: hc.cell([1, 2], shortest=True, time_limit=-1),
        lambda: hc.cell([1, 2], gram=[[1, 2], [2, 1]]),
        lambda: hc.reduce([[1, 2], [3]]),
        lambda: hc.solve([1, 2], 3, list=-1),
        lambda: hc.solve([1, 2]),
        lambda: hc.relation(["1e999999999999"]),
        lambda: hc.cells([[1, 2]], threads=-1),
    ]:
        with pytest.raises(hc.HypercellError):
            call()
    assert issubclass(hc.NoSolution, hc.HypercellError) and issubclass(
        hc.HypercellError, ValueError
    )


def test_no_solution_carries_its_certificate():
    with pytest.raises(hc.NoSolution, match="7 divides") as raised:
        hc.solve([[-35, -14]], [1])
    assert raised.value.certificate == hc.Certificate([1], 7)
    assert hc.verify(raised.value.result)
    with pytest.raises(hc.NoSolution, match="gcd 2"):
        hc.complete([2, 4, 6])


def test_a_real_metric_in_six_dimensions():
    frame = np.random.default_rng(1).normal(size=(6, 6))
    gram = frame @ frame.T
    cell = hc.cell([3, -1, 4, 1, -5, 9], gram=gram, stats=True)
    rows = np.array(cell)
    assert cell.sum_of_squares == pytest.approx(np.trace(rows @ gram @ rows.T))
    assert hc.verify(cell)


def test_relations_take_each_number_at_its_precision():
    assert hc.relation([1, Fraction(1, 3)]).relation == [1, -3]
    assert hc.relation(Decimal(2).sqrt(), degree=2).relation == [-2, 0, 1]
    assert hc.relation([math.log(2), math.log(3), math.log(12)]).relation == [2, 1, -1]
    assert hc.relation([math.pi, math.e, math.log(2)]).status == "none"
    assert hc.relation(np.float32(2**0.5 + 3**0.5), degree=4).status == "none"
    with mpmath.workdps(40):
        coarse = mpmath.sqrt(2) + mpmath.sqrt(3)
    with mpmath.workdps(200):
        fine = mpmath.root(3, 5) + mpmath.root(2, 4)
        assert hc.relation(coarse, degree=4).relation == [1, 0, -10, 0, 1]
        assert hc.relation([mpmath.mpf(1), mpmath.phi, mpmath.phi**2]).relation == [1, 1, -1]
    found = hc.relation(fine, degree=20)
    assert found.relation[:3] == [49, -1080, 3960] and hc.verify(found)


def test_batches_match_single_calls():
    normals = np.random.default_rng(2).integers(1, 100, size=(3000, 8))[::3, ::2]
    expected = np.array([hc.cell(p) for p in normals])
    for array in (normals, normals.astype("u1"), normals.astype(float), normals.tolist()):
        for threads in (None, 1, 3):
            assert np.array_equal(hc.cells(array, threads=threads), expected)
    assert hc.cells(np.zeros((0, 3), dtype=int)).shape == (0, 3, 3)
    assert hc.cells(normals, dtype="i2").dtype == np.int16


@pytest.mark.parametrize(
    ("array", "options", "cause"),
    [
        ([[1, 2], [1, 1000]], {"dtype": "i1"}, "row 1.*does not fit int8"),
        ([[1, 2], [1, -(2**63)]], {}, "row 1.*does not fit"),
        (np.array([[1, 2**63]], dtype="u8"), {}, "row 0.*does not fit int64"),
        (np.array([[1, 2], [3, 0.5]]), {}, "row 1, index 1"),
        ([[1, 2], [0, 0]], {}, "row 1.*zero"),
        (np.array([1, 2]), {}, "M×N"),
    ],
)
def test_batches_raise_rather_than_wrap(array, options, cause):
    with pytest.raises(hc.HypercellError, match=cause):
        hc.cells(array, **options)


def test_long_calls_release_the_gil_and_stop_on_ctrl_c():
    # The timer's thread can only send the signal if the search lets it run.
    script = """
import os, random, signal, threading, hypercell
signal.signal(signal.SIGINT, signal.default_int_handler)
p = [random.getrandbits(300) for _ in range(70)]
try:
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    hypercell.bezout(p, "shortest", time_limit=1e9)
except KeyboardInterrupt:
    print("stopped")
"""
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120).stdout
        == b"stopped\n"
    )


def test_the_optional_packages_are_not_imported():
    script = """
import sys, hypercell
hypercell.surface([3, 3, 3, 90, 90, 90], "111")
print(sys.modules.keys() & {"ase", "pymatgen", "scipy", "mpmath"})
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stdout == b"set()\n"
