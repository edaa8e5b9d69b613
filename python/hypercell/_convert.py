"""From the values that users have to exact numbers. Nothing is ever rounded or cut."""

from __future__ import annotations

import contextlib
import math
import operator
import reprlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Rational, Real
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _foreign
from ._errors import HypercellError
from ._native import MAX_DIGITS, MAX_ENTRIES

# A numerator, its error and their denominator.
Parts = tuple[int, int, int]

# A computed float is seldom right to its last bit.
_FLOAT_ULPS = 2


def _refuse(value: object, place: str, cause: str) -> HypercellError:
    shown = (
        "a long number"
        if isinstance(value, int) and value.bit_length() > 128
        else reprlib.repr(value)
    )
    return HypercellError(f"{place}: {shown} {cause}")


def _exact_limit(kind: Any) -> int:
    """Beyond this, a float of this type may be another integer, rounded."""
    return 1 << (int(np.finfo(kind).nmant) + 1)


def _real_number(value: Any, place: str) -> Any:
    number = _foreign.number(value)
    if number is None:
        raise _refuse(value, place, "is no integer or finite real number")
    if isinstance(number, Complex) and not isinstance(number, Real):
        raise _refuse(value, place, "is complex, which only a relation reads")
    return number


def _ratio(value: Any, place: str) -> tuple[int, int]:
    value = _real_number(value, place)
    if isinstance(value, _foreign.Binary):
        value = value.value
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) > MAX_DIGITS:
        raise _refuse(value, place, f"has more than {MAX_DIGITS} digits")
    if hasattr(value, "__index__"):
        with contextlib.suppress(TypeError):
            return int(operator.index(value)), 1
    if isinstance(value, Rational):
        return int(value.numerator), int(value.denominator)
    try:
        numerator, denominator = value.as_integer_ratio()
    except (AttributeError, ValueError, OverflowError):
        if is_sequence(value):
            cause = "is a sequence, where one number should be"
        else:
            cause = (
                "is not a finite number" if isinstance(value, Real | Decimal) else "is no number"
            )
        raise _refuse(value, place, cause) from None
    return int(numerator), int(denominator)


def integer(value: Any, place: str) -> int:
    try:
        return int(operator.index(_real_number(value, place)))
    except TypeError:
        numerator, denominator = _ratio(value, place)
    if denominator != 1:
        raise _refuse(value, place, "is not an integer")
    binary = _foreign.number(value)
    is_rounded = isinstance(binary, _foreign.Binary) and numerator.bit_length() > binary.bits
    if is_rounded or (
        isinstance(value, float | np.floating) and abs(numerator) >= _exact_limit(type(value))
    ):
        raise _refuse(value, place, "is too large to be exact as a float: give it as an int")
    return numerator


def count(value: Any, name: str, least: int = 0) -> int:
    """An option that is a number of things."""
    number = value if type(value) is int else integer(value, name)
    if not least <= number < 1 << 63:
        raise _refuse(value, name, f"must be at least {least}, and under 2**63")
    return number


def is_sequence(values: Any) -> bool:
    """Whether something holds items in an order."""
    if type(values) is int:
        return False
    values = _foreign.plain(values)
    unordered = isinstance(values, str | bytes | bytearray | Set | Mapping)
    return isinstance(values, Iterable) and not unordered and getattr(values, "ndim", 1) > 0


def items(values: Any, what: str, max_entries: int = MAX_ENTRIES) -> list[Any]:
    """The rows of a matrix, or the entries of a vector."""
    plain = _foreign.plain(values, max_entries)
    if not is_sequence(plain):
        raise _refuse(values, what, "is not a sequence")
    return list(plain)


def entries(values: Any, what: str) -> list[Any]:
    """The entries of a vector, which may be a matrix of one row or one column."""
    given = items(values, what)
    if not given or not is_sequence(given[0]):
        return given
    rows = [items(row, f"{what}, row {i}") for i, row in enumerate(given)]
    if len(rows) > 1 and any(len(row) != 1 for row in rows):
        raise HypercellError(f"{what}: this is a matrix, but one row or column is needed")
    return [x for row in rows for x in row]


def _integers(values: Any, what: str, read: Callable[[Any, str], list[Any]]) -> list[int]:
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "iu":
        return list(values.tolist())
    return [
        x if type(x) is int else integer(x, f"{what}, index {i}")
        for i, x in enumerate(read(values, what))
    ]


def vector(values: Any, what: str = "the vector") -> list[int]:
    return _integers(values, what, entries)


def matrix(rows: Any, max_entries: int = MAX_ENTRIES) -> list[list[int]]:
    given = items(rows, "the matrix", max_entries)
    return [_integers(row, f"row {i}", items) for i, row in enumerate(given)]


def vector_or_matrix(values: Any, max_entries: int = MAX_ENTRIES) -> list[list[int]]:
    """Rows, from one vector or several."""
    given = items(values, "the input", max_entries)
    return matrix(given) if given and is_sequence(given[0]) else [vector(given)]


def sparse(value: Any) -> tuple[int, list[list[tuple[int, int]]]] | None:
    """The width and the pairs of a SciPy matrix, or of an array without rows."""
    if type(value) is np.ndarray and value.ndim == 2 and not len(value):
        return value.shape[1], []
    if not _foreign.is_sparse(value) or value.ndim != 2:
        return None
    entries, rows = value.tocoo(), [Counter[int]() for _ in range(value.shape[0])]
    is_whole = entries.dtype.kind in "iub"
    if not is_whole:
        entries = value.tocsr().tocoo()
    data = entries.data.tolist() if is_whole else entries.data
    # Entries at one place add up, which must not overflow their type.
    for i, j, x in zip(entries.row.tolist(), entries.col.tolist(), data, strict=True):
        rows[i][j] += x if is_whole else integer(x, f"row {i}, index {j}")
    return value.shape[1], [sorted(row.items()) for row in rows]


def gram(rows: Any) -> list[list[tuple[int, int]]]:
    return [
        [
            (x, 1) if type(x) is int else _ratio(x, f"gram, row {i}, index {j}")
            for j, x in enumerate(items(row, "a row of gram"))
        ]
        for i, row in enumerate(items(rows, "gram"))
    ]


def floats(values: Any) -> list[Any]:
    """A vector or a matrix of floats."""
    given = items(values, "the cell")
    return [floats(x) if is_sequence(x) else float(x) for x in given]


def _binary(value: Fraction, bits: int) -> tuple[int, int, int]:
    """A binary float of this precision as numerator, error and denominator."""
    if value == 0:
        return 0, 0, 1
    exponent = abs(value.numerator).bit_length() - value.denominator.bit_length() + 1
    error = _FLOAT_ULPS * Fraction(2) ** (exponent - bits)
    unit = math.lcm(value.denominator, error.denominator)
    return int(value * unit), int(error * unit), unit


def real(value: Any, place: str) -> str | Parts:
    """A number with its precision: text as written, and a float as its type has it."""
    return str(value) if isinstance(value, str | Decimal) else _parts(value, place)


def _parts(value: Any, place: str) -> Parts:
    value = _real_number(value, place)
    if isinstance(value, _foreign.Binary):
        return _binary(value.value, value.bits)
    numerator, denominator = _ratio(value, place)
    if isinstance(value, float | np.floating):
        return _binary(Fraction(numerator, denominator), _exact_limit(type(value)).bit_length() - 1)
    return numerator, 0, denominator


def number(value: Any, place: str) -> str | Parts | tuple[Parts, Parts]:
    """As `real`, or both parts of a complex number. Each has the error of the less precise."""
    parts = _foreign.complex_parts(value)
    if parts is None:
        return real(value, place)
    (a, a_error, a_unit), (b, b_error, b_unit) = (_parts(x, place) for x in parts)
    unit = math.lcm(a_unit, b_unit)
    error = max(a_error * unit // a_unit, b_error * unit // b_unit)
    return (a * unit // a_unit, error, unit), (b * unit // b_unit, error, unit)


def cast_exactly(values: NDArray[Any], dtype: DTypeLike, what: str) -> NDArray[Any]:
    """Whole numbers in another type, or an error if one does not fit."""
    target = np.dtype(dtype)
    if target.kind not in "iufO":
        raise HypercellError(f"{target} is no type for integers")
    if values.size and target.kind != "O" and values.dtype != target:
        largest = _exact_limit(target) if target.kind == "f" else int(np.iinfo(target.name).max)
        least = -largest if target.kind == "f" else int(np.iinfo(target.name).min)
        for extreme, position in ((values.min(), values.argmin), (values.max(), values.argmax)):
            if not least <= int(extreme) <= largest:
                row = np.unravel_index(position(), values.shape)[0]
                raise _refuse(int(extreme), f"{what}, row {row}", f"does not fit {target}")
    return values.astype(target, copy=False)


def int64_rows(array: Any) -> NDArray[np.int64]:
    """A matrix as contiguous 64-bit integers, with no Python object for each row of an array."""
    if type(array) is not np.ndarray or array.dtype.kind not in "iuf":
        rows = matrix(array)
        if len({len(row) for row in rows}) > 1:
            raise HypercellError("the rows differ in length")
        array = np.array(rows, dtype=object)
    if array.ndim != 2 or array.shape[1] == 0:
        raise HypercellError(f"an M×N array is needed, with N ≥ 1, but the shape is {array.shape}")
    if array.dtype.kind == "f":
        inexact = ~((array == np.round(array)) & (np.abs(array) < _exact_limit(array.dtype)))
        for i, j in np.argwhere(inexact)[:1]:
            integer(array[i, j], f"row {i}, index {j}")
    return np.require(cast_exactly(array, np.int64, "the input"), requirements=["C", "A"])
