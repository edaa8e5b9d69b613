"""Congruences, kernels, normal forms, and relations among complex numbers and vectors."""

import cmath
import itertools
import pickle
from random import Random

import hypercell as hc
import mpmath
import numpy as np
import pytest
import scipy.sparse
import sympy


def test_moduli_and_right_sides_are_one_for_all_or_one_for_each():
    assert hc.solve([[1], [1]], [2, 3], mod=[3, 5]).solution == [-7]
    assert hc.solve(np.eye(2, dtype=int), 6, mod=5).solution == [1, 1]
    assert hc.solve("3x = 1", mod=7).moduli == [7]
    for b, mod, cause in [
        ([1], None, "2 equations but 1 right"),
        (1, [3], "2 equations but 1 moduli"),
        (1, [], "empty"),
        (1, -3, "negative"),
        (1, 2.5, "not an integer"),
    ]:
        with pytest.raises(hc.HypercellError, match=cause):
            hc.solve([[1], [1]], b, mod=mod)


def test_remainders_of_many_moduli():
    primes, x = list(sympy.primerange(600)), 7**200
    found = hc.solve([[1]] * len(primes), [x % p for p in primes], mod=primes)
    assert found.solution == [x] and hc.verify(found)


def test_margins_of_a_table_and_a_diagonal():
    cells = list(itertools.product(range(7), repeat=3))
    margins = [
        [int(c[:i] + c[i + 1 :] == at[1:]) for c in cells] for i in range(3) for at in cells[:49]
    ]
    found = hc.kernel(margins)
    assert len(found.kernel) == 6**3 and hc.verify(found)
    assert hc.smith(np.diag([4, -6, 10])).diagonal == [2, 2, 60]


def test_a_sparse_matrix_is_never_dense():
    n = 20_000
    chain = scipy.sparse.diags_array([1, -1], offsets=[0, 1], shape=(n - 1, n), dtype=int)
    found = hc.kernel(chain)
    assert found.volume_squared == n and pickle.loads(pickle.dumps(found)) == found
    assert (chain @ np.array(hc.solve(chain, 1).solution) == 1).all()


def test_matrices_without_rows_or_entries():
    assert hc.kernel(np.zeros((0, 2), dtype=int)).kernel == [[1, 0], [0, 1]]
    assert hc.hermite([]).hermite == [] and hc.smith([]).diagonal == []
    assert hc.smith([[0, 0]]).diagonal == [0] and hc.hermite([[0], [0]]).rank == 0


def test_complex_numbers_of_any_library_have_their_polynomials():
    assert hc.relation(cmath.exp(2j * cmath.pi / 5), degree=6).relation == [1, 1, 1, 1, 1, 0, 0]
    assert hc.relation("1/2-3/2i", degree=2).relation == [5, -2, 2]
    assert hc.relation(1 + sympy.I, degree=2).relation == [2, -2, 1]
    assert hc.relation("6.123233995736766e-17+1j", degree=2).relation == [1, 0, 1]
    assert hc.relation("1.4142135623731+1.7320508075688772i", degree=4).relation == [25, 0, 2, 0, 1]
    with mpmath.workdps(60):
        root = mpmath.polyroots([3, 0, -71, 12, 5, 440, 9])[-1]
        assert root.imag and hc.relation(root, degree=8).relation == [
            9,
            440,
            5,
            12,
            -71,
            0,
            3,
            0,
            0,
        ]


def test_coordinates_add_their_evidence():
    rng, m = Random(1), [91, -57, 23, 88, -64, 17, 45, 1]
    rows = [[rng.random() for _ in range(6)] for _ in m[1:]]
    rows.append(
        [
            -float(sum(mpmath.fmul(c, x, exact=True) for c, x in zip(m, column, strict=False)))
            for column in zip(*rows, strict=True)
        ]
    )
    assert hc.relation(rows, vectors=True, digits=13).relation == m
    assert not hc.relation([row[0] for row in rows], digits=13)


@pytest.mark.parametrize("seed", range(40))
def test_structure_among_coordinates_gives_no_false_relation(seed):
    rng = Random(seed)
    with mpmath.workdps(rng.choice([15, 30, 60])):
        angle, xs = mpmath.sqrt(rng.random()), [mpmath.log(1 + rng.random()) for _ in range(5)]
        # On the unit circle, a palindromic polynomial needs only one coordinate to vanish.
        assert not hc.relation(mpmath.expj(angle), degree=rng.randint(2, 8))
        assert not hc.relation([[x, x * angle, -x] for x in xs], vectors=True)
