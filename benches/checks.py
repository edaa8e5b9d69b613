"""Checks of any contender's output, by FLINT's exact linear algebra."""

from math import gcd, log

import fpylll
import numpy as np
from flint import fmpz_mat
from inputs import Matrix, Vector
from numpy.typing import NDArray

# Past this the exact factorization takes minutes, so floats are used.
LARGEST_EXACT = 250


def factor_in_floats(rows: Matrix, active: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """μ transposed, and the squared heights. Doubles do for tiny entries; others get 250 bits."""
    if mean_square(rows) < 10**5:
        r = np.linalg.qr(np.array(rows, dtype=float).T, mode="r")[:active]
        return np.triu(r / np.diag(r)[:, None], 1), np.diag(r) ** 2
    with fpylll.FPLLL.precision(250):
        basis = fpylll.IntegerMatrix.from_matrix(rows)
        factor = fpylll.GSO.Mat(basis, float_type="mpfr", flags=fpylll.GSO.INT_GRAM, update=True)
        mu = [
            [factor.get_mu(i, j) if j < i else 0 for i in range(len(rows))] for j in range(active)
        ]
        return np.array(mu), np.array(factor.r()[:active])


def dot(a: Vector, b: Vector) -> int:
    return sum(x * y for x, y in zip(a, b, strict=True))


def mean_square(rows: Matrix) -> int:
    """In thousandths, since it may not fit a double."""
    return 1000 * sum(dot(row, row) for row in rows) // len(rows)


def is_reduced(
    rows: Matrix, active: int, volume: int | None = None, gram: Matrix | None = None
) -> bool:
    """The first `active` rows are LLL-reduced at (0.99, 0.51) and have this Gram determinant,
    and the rest are size-reduced against them."""
    if len(rows) > LARGEST_EXACT and gram is None:
        mu, heights = factor_in_floats(rows, active)
        lovasz = heights[1:] >= (0.99 - np.diag(mu, 1)[: active - 1] ** 2) * heights[:-1]
        return (
            abs(mu).max() <= 0.51
            and lovasz.all()
            and (volume is None or abs(np.log(heights).sum() - log(volume)) < 1e-6)
        )
    basis = fmpz_mat(rows)
    # The leading minors stand on the diagonal, and μ times them to its right.
    u = ((basis * fmpz_mat(gram) if gram else basis) * basis.transpose()).fflu()[3].tolist()
    minors = [1] + [u[j][j] for j in range(active)]
    return (
        volume in (None, minors[-1])
        and all(100 * abs(x) <= 51 * u[j][j] for j in range(active) for x in u[j][j + 1 :])
        and all(
            100 * (minors[j + 2] * minors[j] + u[j][j + 1] ** 2) >= 99 * minors[j + 1] ** 2
            for j in range(active - 1)
        )
    )


def kernel_volume(p: Vector) -> int:
    return dot(p, p) // gcd(*p) ** 2


def lies_right(p: Vector, rows: Matrix) -> bool:
    """The kernel is in the plane, and b1, if it follows, in the first layer."""
    layers = [abs(dot(p, row)) for row in rows]
    return layers in ([0] * (len(p) - 1), [0] * (len(p) - 1) + [gcd(*p)])


def is_cell(p: Vector, rows: Matrix) -> bool:
    return lies_right(p, rows) and is_reduced(rows, len(p) - 1, kernel_volume(p))


def same_lattice(a: Matrix, b: Matrix) -> bool:
    def nonzero(rows: Matrix) -> Matrix:
        return [row for row in fmpz_mat(rows).hnf().tolist() if any(row)] if rows else []

    if a == b:
        return True
    if a and len(a) == len(b) <= len(a[0]):
        # The last columns give the transform far sooner than Hermite forms compare.
        old, new = (fmpz_mat([row[-len(a) :] for row in rows]).transpose() for rows in (a, b))
        if volume := old.det():
            transform, denominator = old.solve(new).transpose().numer_denom()
            is_whole = denominator == 1 and abs(new.det()) == abs(volume)
            return is_whole and transform * fmpz_mat(a) == fmpz_mat(b)
    return nonzero(a) == nonzero(b)


def gram_determinant(rows: Matrix) -> int:
    return int((fmpz_mat(rows) * fmpz_mat(rows).transpose()).det())


def is_kernel(a: Matrix, rows: Matrix) -> bool:
    """The first rows are a reduced basis of the kernel."""
    echelon, _, rank = fmpz_mat(a).transpose().rref()
    a = [a[next(i for i, x in enumerate(row) if x)] for row in echelon.tolist()[:rank]]
    # Its volume is that of independent equations, over the gcd of their maximal minors.
    common = fmpz_mat(fmpz_mat(a).transpose().hnf().tolist()[:rank]).det()
    kernel, volume = rows[: len(a[0]) - rank], int(gram_determinant(a) // common**2)
    in_kernel = (fmpz_mat(a) * fmpz_mat(kernel).transpose()).is_zero()
    return in_kernel and is_reduced(kernel, len(kernel), volume)
