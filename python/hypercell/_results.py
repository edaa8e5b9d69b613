"""The result of each operation, with its attributes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._view import Key, Matrix, Result, Vector


class _Record:
    """Read by attribute or, as in the JSON, by key."""

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]


@dataclass(frozen=True)
class Certificate(_Record):
    """The proof that `A x = b` has no integer solution: `y·A ≡ 0` and `y·b ≢ 0` modulo `modulus`,
    where `y` is `multipliers`. A modulus of 0 means equality."""

    multipliers: Vector
    modulus: int


class Cell(Result):
    """A unit cell on the hyperplane `normal·x = 0`. As an array: `bezout`, then the kernel."""

    __slots__ = ()
    _shown = ("normal", "gcd", "bezout", "kernel", "optimal", "sum_of_squares", "rhombicity")
    _array = ("bezout", "kernel")
    normal = Key[Vector]("The input.")
    gcd = Key[int]("The gcd of its entries.")
    bezout = Key[Vector]("b1, with `normal·bezout = gcd`.")
    kernel = Key[Matrix]("A basis of all integer vectors in the hyperplane.")
    reduction = Key[str]("The reduction used.")
    from_lll = Key[bool | None]("True if `cubify` went on from LLL's basis.")
    optimal = Key[bool | None]("With `shortest`: whether `bezout` is proved shortest.")
    sum_of_squares = Key[int | float | None]("With `stats`: the squared lengths, added up.")
    rhombicity = Key[int | float | None]("With `stats`: the Gram matrix's magnitudes, added up.")


class Bezout(Result):
    """Coefficients with `input·coefficients = gcd`. As an array: the coefficients."""

    __slots__ = ()
    _shown = ("gcd", "coefficients", "optimal")
    _array = ("coefficients",)
    input = Key[Vector]("The input.")
    gcd = Key[int]("The gcd of its entries.")
    coefficients = Key[Vector]("The coefficients.")
    method = Key[str]("The method used.")
    optimal = Key[bool | None]("For the method `shortest`: whether that is proved.")


class Completion(Result):
    """A unimodular matrix that ends in the given vectors as columns. As an array: that matrix."""

    __slots__ = ()
    _shown = ("matrix", "det", "reason")
    _array = ("matrix",)
    vectors = Key[Matrix]("The input.")
    matrix = Key[Matrix]("The rows of the matrix.")
    det = Key[int]("1, unless the input fills the matrix and has -1.")
    gcd = Key[int | None]("If there is no completion: the gcd of the maximal minors.")
    reason = Key[str | None]("If there is no completion: why.")

    def __bool__(self) -> bool:
        return self.reason is None


class ReducedBasis(Result):
    """A reduced basis of the lattice of `input`. As an array: the basis."""

    __slots__ = ()
    _shown = ("rank", "basis", "transform", "relations")
    _array = ("basis",)
    input = Key[Matrix]("The input.")
    rank = Key[int]("The number of basis vectors.")
    basis = Key[Matrix]("The reduced basis.")
    transform = Key[Matrix]("`transform @ input == basis`")
    relations = Key[Matrix]("A basis of all `x` with `x @ input == 0`.")
    reduction = Key[str]("The method used.")
    from_lll = Key[bool | None]("True if `cubify` went on from LLL's basis.")
    delta = Key[float]("The Lovász factor.")


class Solution(Result):
    """All integer solutions of `matrix @ x == rhs`: `solution` plus any integer combination of
    the kernel. As an array: `solution`, then the kernel."""

    __slots__ = ()
    _shown = ("variables", "solution", "kernel", "solutions", "optimal", "reason")
    _array = ("solution", "kernel")
    matrix = Key[Matrix]("The left sides.")
    rhs = Key[Vector]("The right sides.")
    moduli = Key[Vector | None]("For congruences: the modulus of each row, 0 for an equation.")
    variables = Key[list[str] | None]("For typed equations: the unknowns, in order.")
    solution = Key[Vector]("A short solution.")
    kernel = Key[Matrix]("A reduced basis of all `x` with `matrix @ x == 0`.")
    solutions = Key[Matrix | None]("With `list`: the shortest solutions.")
    optimal = Key[bool | None]("With `shortest` or `list`: whether that is proved.")
    reason = Key[str | None]("If there is no solution: why, in words.")

    def __bool__(self) -> bool:
        return self.reason is None

    @property
    def certificate(self) -> Certificate | None:
        """If there is no solution: the proof."""
        found = self._answer.get("certificate")
        return None if found is None else Certificate(**found)


class Kernel(Result):
    """All integer `x` with `matrix @ x == 0`. As an array: the basis."""

    __slots__ = ()
    _shown = ("kernel", "rank", "volume_squared")
    _array = ("kernel",)
    matrix = Key[Matrix]("The input.")
    width = Key[int]("The number of unknowns.")
    kernel = Key[Matrix]("An LLL-reduced basis.")
    rank = Key[int]("The rank of `matrix`.")
    volume_squared = Key[int]("The determinant of the basis's Euclidean Gram matrix.")


class Hermite(Result):
    """The Hermite normal form of `input`. As an array: the form."""

    __slots__ = ()
    _shown = ("hermite", "rank", "transform")
    _array = ("hermite",)
    input = Key[Matrix]("The input.")
    width = Key[int]("Its columns.")
    hermite = Key[Matrix]("In row echelon, with entries above a pivot in [0, pivot).")
    rank = Key[int]("The rows that are not zero.")
    transform = Key[Matrix | None]("Unimodular, with `transform @ input == hermite`.")


class Smith(Result):
    """The Smith normal form of `input`. As an array: its diagonal."""

    __slots__ = ()
    _shown = ("diagonal", "rank", "left", "right")
    _array = ("diagonal",)
    input = Key[Matrix]("The input.")
    width = Key[int]("Its columns.")
    diagonal = Key[Vector]("Each entry divides the next.")
    rank = Key[int]("The entries that are not zero.")
    left = Key[Matrix | None]("Unimodular, with `left @ input @ right` diagonal.")
    right = Key[Matrix | None]("Unimodular too.")


class Relation(Result):
    """A search for an integer relation; true if one was found. As an array: the relation."""

    __slots__ = ()
    _shown = ("status", "relation", "residual", "norm_bound", "optimal")
    _array = ("relation",)
    numbers = Key[list[str] | list[list[str]]]("The input, as text that states its precision.")
    degree = Key[int | None]("The degree asked for.")
    digits = Key[int | None]("The digits trusted, if that was given.")
    status = Key[str]('"found", "none", or after the time limit "undecided".')
    relation = Key[Vector | None]("The coefficients; of a polynomial, the constant term first.")
    residual = Key[float | None]("`abs(relation·numbers)`")
    norm_bound = Key[float | None]("No true relation is shorter; None if there can be none.")
    optimal = Key[bool | None]("For exact numbers: whether the relation is proved shortest.")

    def __bool__(self) -> bool:
        return self.relation is not None


class Verification(Result):
    """The outcome of `verify`; true if the result is valid."""

    __slots__ = ()
    _shown = ("valid", "failures", "unconfirmed")
    valid = Key[bool]("Whether every claim was confirmed.")
    failures = Key[list[str]]("What failed.")
    unconfirmed = Key[list[str] | None]("The claims that were neither confirmed nor refuted.")
    checked = Key[int]("How many results were checked.")

    def __bool__(self) -> bool:
        return self.valid


@dataclass(frozen=True)
class TwinMode(_Record):
    """One way to twin on the plane `miller`: `eta2` is the node of `layer` nearest the normal,
    `shear` is twice the tangent of the obliquity, and `eta1` is the shear direction."""

    miller: Vector
    layer: int
    shear: float
    obliquity_deg: float
    twin_index: int
    eta1: list[float]
    eta2: Vector


class Twins(Result):
    """Twin modes by rising shear; iterating gives them. As an array: one record a mode."""

    __slots__ = ()

    @property
    def modes(self) -> list[TwinMode]:
        """The modes."""
        return [TwinMode(**mode) for mode in self._answer.get("modes")]

    def __iter__(self) -> Iterator[TwinMode]:
        return iter(self.modes)

    def __bool__(self) -> bool:
        return bool(self._answer.get("modes"))

    def __repr__(self) -> str:
        modes = self.modes
        lines = [
            f"  {tuple(m.miller)} layer {m.layer}: shear {m.shear:.5f}, η2 {m.eta2}"
            for m in modes[:10]
        ]
        return "\n".join([f"Twins({len(modes)} modes)", *lines, *["  …"] * (len(modes) > 10)])

    def to_numpy(self, key: str | None = None, *, dtype: DTypeLike | None = None) -> NDArray[Any]:
        """A structured array of the modes, or with `key` one of its fields."""
        fields = [
            ("miller", "i8", 3),
            ("layer", "i8"),
            ("shear", "f8"),
            ("obliquity_deg", "f8"),
            ("twin_index", "i8"),
            ("eta1", "f8", 3),
            ("eta2", "i8", 3),
        ]
        table = np.array([tuple(vars(mode).values()) for mode in self.modes], dtype=fields)
        return np.asarray(table[key] if key else table, dtype=dtype)
