"""Other libraries' vectors, matrices and numbers as plain Python ones. Each goes by what it is,
since iterating gives one library's rows, another's columns and a third's labels."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ._errors import HypercellError
from ._native import MAX_DIGITS, MAX_ENTRIES


def _library(value: object) -> set[str]:
    """The packages of its class and of the classes above."""
    return {str(kind.__module__).partition(".")[0] for kind in type(value).__mro__}


def _pandas(table: Any) -> Any:
    if getattr(table, "ndim", 1) == 1:
        return list(np.asarray(table))
    # Column by column, since a float column would turn the integers beside it into floats.
    columns = [table.iloc[:, j].to_numpy() for j in range(table.shape[1])]
    return [list(row) for row in zip(*columns, strict=True)]


def _pari(value: Any) -> Any:
    kind = value.type()
    if kind == "t_MAT":
        height, width = map(int, value.matsize())
        return [[value[i, j] for j in range(width)] for i in range(height)]
    if kind not in ("t_VEC", "t_COL", "t_VECSMALL", "t_LIST"):
        return None
    items = list(value)
    if kind != "t_VECSMALL" and any(item.type() == "t_COL" for item in items):
        raise HypercellError("PARI's column vectors are no rows: give Mat(v), or its transpose")
    return items


def _scipy(matrix: Any, max_entries: int) -> Any:
    if np.prod(matrix.shape, dtype=object) > max_entries:
        shape = "×".join(map(str, matrix.shape))
        raise HypercellError(
            f"a dense {shape} matrix is past the limit of {max_entries} entries; "
            "max_entries= raises the limit"
        )
    if matrix.dtype.kind not in "iu":
        return matrix.toarray()
    # Entries at one place add up, which must not overflow their type.
    dense, entries = np.zeros(matrix.shape, dtype=object), matrix.tocoo()
    places = (entries.row, entries.col)[-matrix.ndim :]
    np.add.at(dense, places, entries.data.astype(object))
    return dense.tolist()


def _by_index(matrix: Any) -> Any:
    return [[matrix[i, j] for j in range(matrix.ncols)] for i in range(matrix.nrows)]


def _by_method(name: str) -> Callable[[Any], Any]:
    return lambda value: getattr(value, name)() if callable(getattr(value, name, None)) else value


_READERS: dict[str, Callable[[Any], Any]] = {
    "pandas": _pandas,
    "cypari2": _pari,
    "cypari": _pari,
    "fpylll": lambda value: (
        _by_index(value) if hasattr(value, "nrows") else [value[j] for j in range(len(value))]
    ),
    "sympy": _by_method("tolist"),
    "flint": _by_method("tolist"),
    "mpmath": _by_method("tolist"),
    "polars": _by_method("rows"),
    "sage": _by_method("rows"),
}


def is_sparse(value: object) -> bool:
    return hasattr(value, "tocoo") and "scipy" in _library(value)


def plain(value: Any, max_entries: int = MAX_ENTRIES) -> Any:
    """Something that iterates over its rows, or over its entries if it has no rows. What is
    neither stays no such thing."""
    if type(value) in (list, tuple, range, np.ndarray):
        return value
    libraries = _library(value)
    if "sympy" in libraries and (hasattr(value, "keys") or hasattr(value, "is_subset")):
        return None
    if is_sparse(value):
        return _scipy(value, max_entries)
    for library in libraries & _READERS.keys():
        return _READERS[library](value)
    if isinstance(value, np.ma.MaskedArray) and value.ndim:
        # A masked entry stays one, and is refused in its place.
        return list(np.ma.MaskedArray(np.asarray(value), np.ma.getmask(value)))
    if hasattr(value, "__array__") and "hypercell" not in libraries:
        return np.asarray(value)
    if hasattr(value, "tolist") and not isinstance(value, memoryview):
        return value.tolist()
    if len(getattr(value, "shape", ())) > 1 or hasattr(value, "columns"):
        kind = type(value).__name__
        raise HypercellError(f"a {kind} does not say what its rows are: give a list of rows")
    return value


@dataclass(frozen=True)
class Binary:
    """A float of any precision."""

    value: Fraction
    bits: int


def _from_pari(real: Any) -> Binary:
    if real == 0:
        return Binary(Fraction(0), 53)
    bits = int(real.bitprecision())
    shift = bits - 1 - int(real.exponent())
    mantissa = int(real.shift(shift).truncate())
    # PARI widens a double to a word, and leaves its last 11 bits zero.
    return Binary(
        mantissa / Fraction(2) ** shift, 53 if bits == 64 and mantissa % 2048 == 0 else bits - 2
    )


def _from_mpmath(real: Any) -> Binary | None:
    sign, mantissa, exponent, length = real._mpf_
    if length < 0 or abs(exponent) > 4 * MAX_DIGITS:
        return None
    exact = (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    working = int(getattr(real, "_prec", None) or sys.modules["mpmath"].mp.prec)
    # An mpf does not record its precision. One made at a lower precision shows it by a long
    # mantissa that ends early; a short mantissa is a number such as 1 or 0.5.
    made_coarser = 40 <= length < working - 16
    return Binary(exact, length if made_coarser or length > working else working)


def number(value: Any) -> Any:
    """A number of another library as a Python one, or a `Binary` if it is inexact; None if it is
    not real."""
    if isinstance(value, np.timedelta64):
        return None
    if isinstance(value, int | float | Fraction | np.generic):
        return value
    if hasattr(value, "_mpf_"):
        return _from_mpmath(value)
    libraries = _library(value)
    if libraries & {"cypari2", "cypari"}:
        kind = value.type()
        if kind in ("t_INT", "t_FRAC"):
            return Fraction(int(value.numerator()), int(value.denominator()))
        return _from_pari(value) if kind == "t_REAL" else None
    if "flint" in libraries and type(value).__name__ == "fmpq":
        return Fraction(int(value.p), int(value.q))
    is_modular = hasattr(value, "modulus") or "mod" in type(value).__name__.lower()
    return None if is_modular and libraries & {"flint", "sage", "sympy"} else value


def complex_parts(value: Any) -> tuple[Any, Any] | None:
    """The real and imaginary parts, if it is complex."""
    libraries = _library(value)
    if "sympy" in libraries:
        is_complex = getattr(value, "is_real", None) is False and value.is_number
        return value.as_real_imag() if is_complex else None
    if isinstance(value, complex | np.complexfloating) or hasattr(value, "_mpc_"):
        return value.real, value.imag
    if libraries & {"cypari2", "cypari"} and value.type() == "t_COMPLEX":
        return value.real(), value.imag()
    return None
