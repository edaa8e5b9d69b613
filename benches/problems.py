"""A cell or a basis to reduce, under any metric: how each contender solves it, and the check."""

from dataclasses import dataclass
from math import isqrt
from typing import Any

import checks
import hypercell
import peers
from flint import fmpz_mat
from inputs import Matrix
from timing import Method


@dataclass
class Problem:
    """One row asks for its cell; more are independent, and ask for a reduced basis."""

    name: str
    rows: Matrix
    gram: Matrix | None = None

    @property
    def is_cell(self) -> bool:
        return len(self.rows) == 1

    @property
    def rank(self) -> int:
        return len(self.rows[0]) - 1 if self.is_cell else len(self.rows)

    def ours(self, threads: int = 1) -> Method:
        options: dict[str, Any] = {"gram": self.gram, "threads": threads}
        if self.is_cell:
            return Method(
                "hypercell",
                lambda _: self.rows[0],
                lambda p: hypercell.cell(p, **options),
                lambda cell: [*cell.kernel, cell.bezout],
            )
        return Method(
            "hypercell",
            lambda _: self.rows,
            lambda rows: hypercell.reduce(rows, **options),
            lambda found: found.basis,
        )

    def squares(self, rows: Matrix) -> list[int]:
        rows = rows[: self.rank]
        duals = (
            peers.integers((fmpz_mat(rows) * fmpz_mat(self.gram)).tolist()) if self.gram else rows
        )
        return list(map(checks.dot, rows, duals))

    def theirs(self, answer: Matrix) -> list[Method]:
        """The peers' methods. Our `answer` gives them the least weight that is safe."""
        weight = 2 * isqrt(max(self.squares(answer))) + 2
        if self.gram:
            return self._under_metric(weight)
        if self.is_cell:
            return [_fixed(method, (self.rows, weight)) for method in peers.kernel_methods(1)]
        methods = peers.reducers(lambda _: self.rows)
        fits_words = max(abs(x) for row in self.rows for x in row) < 2**40
        if fits_words and len(self.rows) == len(self.rows[0]):
            methods.append(peers.blaster_on(lambda _: self.rows))
        return methods

    def _under_metric(self, weight: int) -> list[Method]:
        rows, gram = fmpz_mat(self.rows), fmpz_mat(self.gram)
        if not self.is_cell:
            methods = peers.gram_reducers(
                lambda _: peers.integers((rows * gram * rows.transpose()).tolist())
            )
            return [_times(method, rows) for method in methods]
        weighted = peers.integers((gram + rows.transpose() * rows * weight**2).tolist())

        def kernel_first(pair: tuple[Any, Any]) -> Any:
            kernel = pair[0].matkerint()
            return kernel * (kernel.mattranspose() * pair[1] * kernel).qflllgram()

        def prepare(_: object) -> tuple[Any, Any]:
            return peers.to_pari(self.rows), peers.to_pari(self.gram or [])

        return [
            Method("PARI", prepare, kernel_first, peers.columns),
            *peers.gram_reducers(lambda _: weighted),
        ]

    def is_right(self, rows: Matrix, contender: str = "") -> bool:
        if contender == "BLASter":
            return checks.same_lattice(self.rows, rows)
        if self.is_cell and not self.gram:
            return checks.is_cell(self.rows[0], rows)
        if self.is_cell:
            volume = checks.gram_determinant(rows[: self.rank])
            spans = checks.lies_right(self.rows[0], rows) and volume == checks.kernel_volume(
                self.rows[0]
            )
        else:
            spans = checks.same_lattice(self.rows, rows)
        return spans and checks.is_reduced(rows, self.rank, gram=self.gram)


def _fixed(method: Method, problem: object) -> Method:
    return Method(method.name, lambda _: method.prepare(problem), method.solve, method.read)


def _times(method: Method, rows: fmpz_mat) -> Method:
    def read(result: object) -> Matrix:
        return peers.integers((fmpz_mat(method.read(result)) * rows).tolist())

    return Method(method.name, method.prepare, method.solve, read)
