from collections.abc import Sequence
from os import PathLike
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "DELTA",
    "LAYERS",
    "MAX_ATOMS",
    "MAX_DIGITS",
    "MAX_ENTRIES",
    "MAX_MODES",
    "MAX_SYMMETRY_ATOMS",
    "SECONDS",
    "SHIFT",
    "TOLERANCE",
    "TWIN_INDEX",
    "TWIN_LAYER",
    "VERSION",
    "Answer",
    "Crystal",
    "Settings",
    "bezout",
    "cell",
    "cells",
    "complete",
    "hermite",
    "kernel",
    "load",
    "read_text",
    "reduce",
    "relation",
    "run",
    "smith",
    "solve",
    "solve_equations",
    "verify",
    "write_structure",
]

_Occupants: TypeAlias = list[list[tuple[str, float]]]
_Structure: TypeAlias = tuple[list[list[float]], _Occupants, list[int], list[list[float]]]
_Symmetry: TypeAlias = tuple[bool, float, int]
_Matrix: TypeAlias = list[list[int]] | tuple[int, list[list[tuple[int, int]]]]
_Parts: TypeAlias = tuple[int, int, int]
_Indices: TypeAlias = NDArray[np.int64]

VERSION: str
DELTA: float
SECONDS: int
MAX_ENTRIES: int
MAX_DIGITS: int
TOLERANCE: float
MAX_ATOMS: int
MAX_SYMMETRY_ATOMS: int
TWIN_INDEX: int
TWIN_LAYER: int
MAX_MODES: int
LAYERS: int
SHIFT: float

@final
class Answer:
    def get(self, key: str) -> Any: ...
    def keys(self) -> list[str]: ...
    def shape(self, key: str) -> tuple[int, int] | None: ...
    def compressed(self, key: str) -> tuple[_Indices, _Indices, _Indices]: ...
    def json(self, sparse: bool) -> str: ...
    def picture(self) -> str | None: ...
    def write(self, path: str | PathLike[str]) -> None: ...
    def slab(
        self,
    ) -> tuple[_Occupants, NDArray[np.uintp], NDArray[np.uintp], NDArray[np.float64]]: ...

@final
class Settings:
    def __new__(
        cls,
        gram: list[list[tuple[int, int]]] | None,
        shortest: bool,
        seconds: float,
        max_entries: int,
        threads: int,
    ) -> Settings: ...

@final
class Crystal:
    @staticmethod
    def from_lattice(
        cell: list[float] | list[list[float]], centring: str, keep_cell: bool
    ) -> Crystal: ...
    @staticmethod
    def from_file(
        path: str | PathLike[str],
        block: str | None,
        species: list[str],
        max_atoms: int,
        symmetry: _Symmetry,
    ) -> Crystal: ...
    @staticmethod
    def from_atoms(parts: _Structure, symmetry: _Symmetry) -> Crystal: ...
    def parts(self) -> _Structure: ...
    def surface(
        self,
        plane: object,
        layers: int,
        repeat: object,
        more: tuple[float | None, float | None, float, int],
    ) -> Answer: ...
    def twins(
        self, plane: object, bounds: tuple[int, int, int], max_shear: float | None
    ) -> Answer: ...

def read_text(path: str | PathLike[str]) -> str: ...
def load(text: str) -> Answer: ...
def write_structure(path: str | PathLike[str], parts: _Structure) -> None: ...
def cell(p: object, reduction: str, stats: bool, settings: Settings) -> Answer: ...
def cells(normals: _Indices, n: int, output: _Indices, reduction: str, threads: int) -> None: ...
def bezout(p: object, method: str, settings: Settings) -> Answer: ...
def complete(vectors: list[list[int]], reduce: bool, settings: Settings) -> Answer: ...
def reduce(rows: _Matrix, method: str, delta: float, settings: Settings) -> Answer: ...
def solve(
    rows: _Matrix, rhs: list[int] | int, moduli: list[int] | int, count: int, settings: Settings
) -> Answer: ...
def solve_equations(
    text: str, moduli: list[int] | int, count: int, settings: Settings
) -> Answer: ...
def kernel(rows: _Matrix, settings: Settings) -> Answer: ...
def hermite(rows: _Matrix, transform: bool, settings: Settings) -> Answer: ...
def smith(rows: _Matrix, transform: bool, settings: Settings) -> Answer: ...
def relation(
    numbers: Sequence[Sequence[str | _Parts | tuple[_Parts, _Parts]]],
    are_vectors: bool,
    degree: int | None,
    digits: int | None,
    max_digits: int,
    settings: Settings,
) -> Answer: ...
def verify(text: str, max_digits: int, settings: Settings) -> Answer: ...
def run(arguments: list[str]) -> int: ...
