"""The operations on integers and real numbers."""

from __future__ import annotations

import json
import os
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _convert, _native
from ._errors import HypercellError, NoSolution
from ._results import (
    Bezout,
    Cell,
    Completion,
    Hermite,
    Kernel,
    ReducedBasis,
    Relation,
    Smith,
    Solution,
    Twins,
    Verification,
)
from ._settings import DEFAULTS, ENTRIES, SECONDS, Numbers, optional_count, settings_for
from ._surface import Surface
from ._view import Result, set_answer, wrap

Reduction = Literal["lll", "cubify", "best", "none"]

_new = object.__new__


def _one_choice(first: Any, second: Any) -> Any:
    if second is not None and first not in ("lll", second):
        raise HypercellError("reduce and method name the same choice: give one of them")
    return first if second is None else second


def cell(
    p: Numbers,
    reduce: Reduction = "lll",
    *,
    shortest: bool = False,
    stats: bool = False,
    gram: Numbers | None = None,
    time_limit: float = SECONDS,
    max_entries: int = ENTRIES,
    threads: int | None = None,
    method: Reduction | None = None,
) -> Cell:
    """A short unit cell on the hyperplane `p·x = 0`, and so all solutions of `p·x = gcd(p)`.

    `p` holds integers of any size, or floats that are exactly whole. `shortest` searches for the
    shortest Bézout vector, for at most `time_limit` seconds. `stats` adds the sum of squares and
    the rhombicity. `gram` is a metric, of integers or floats. `max_entries` bounds dense matrices.
    `method` is another name for `reduce`. Long bases use all cores, or `threads` of them.

    >>> cell([6, 10, 15])
    Cell(normal=[6, 10, 15], gcd=1, bezout=[1, 1, -1], kernel=[...])
    """
    # `settings_for` and `wrap` are spelled out: for N = 3 their calls cost as much as the cell.
    if gram is None and not shortest and max_entries is ENTRIES and threads is None:
        settings = DEFAULTS
    else:
        settings = settings_for(gram, shortest, time_limit, max_entries, threads)
    if method is not None:
        reduce = _one_choice(reduce, method)
    result = _new(Cell)
    set_answer(result, _native.cell(p, reduce, stats, settings))
    return result


def cells(
    array: ArrayLike,
    reduce: Reduction = "lll",
    *,
    threads: int | None = None,
    dtype: DTypeLike = np.int64,
) -> NDArray[Any]:
    """The cells of the M rows of `array`, as an M×N×N array with `b1` first in each.

    It runs on all cores unless `threads` says otherwise. A row of zeros, or an entry that does
    not fit int64 or `dtype`, is an error that names the row.

    >>> cells([[1, 1, 1], [11, 7, 5]]).shape
    (2, 3, 3)
    """
    normals = _convert.int64_rows(array)
    count, n = normals.shape
    output = np.empty((count, n, n), dtype=np.int64)
    _native.cells(
        normals.reshape(-1), n, output.reshape(-1), reduce, _convert.count(threads or 0, "threads")
    )
    return _convert.cast_exactly(output, dtype, "the result")


def bezout(
    p: Numbers,
    method: Literal["short", "pairwise", "sorted", "shortest", "method0", "method1"] = "short",
    *,
    gram: Numbers | None = None,
    time_limit: float = SECONDS,
    max_entries: int = ENTRIES,
    threads: int | None = None,
) -> Bezout:
    """Integers `u` with `p·u = gcd(p)`. `pairwise` and `sorted` are the paper's methods 0 and 1.

    >>> bezout([4, 6, 9], "shortest")
    Bezout(gcd=1, coefficients=[1, 1, -1], optimal=True)
    """
    return wrap(
        Bezout,
        _native.bezout(p, method, settings_for(gram, False, time_limit, max_entries, threads)),
    )


def complete(
    t: Numbers, reduce: bool = False, *, max_entries: int = ENTRIES, threads: int | None = None
) -> Completion:
    """A matrix of determinant 1 whose last column is `t`, or whose last columns are its rows.

    `reduce` makes the added columns short. Raises `NoSolution` if there is no such matrix.

    >>> [row[-1] for row in complete([6, 10, 15]).matrix]
    [6, 10, 15]
    """
    settings = settings_for(None, False, SECONDS, max_entries, threads)
    vectors = _convert.vector_or_matrix(t, max_entries)
    # As in the command, a column is one vector; only a list of lists is always several.
    if not isinstance(t, list | tuple) and all(len(vector) == 1 for vector in vectors):
        vectors = [[x for vector in vectors for x in vector]]
    result = wrap(Completion, _native.complete(vectors, bool(reduce), settings))
    if result.reason is not None:
        raise NoSolution(result.reason, None, result)
    return result


def reduce(
    rows: Numbers,
    method: Literal["lll", "cubify", "best"] = "lll",
    *,
    delta: float = _native.DELTA,
    gram: Numbers | None = None,
    max_entries: int = ENTRIES,
    threads: int | None = None,
    reduce: Literal["lll", "cubify", "best"] | None = None,
) -> ReducedBasis:
    """A reduced basis of the lattice of `rows`, which may be dependent, zero or none.

    `reduce` is another name for `method`.

    >>> reduce([[1, 2, 3], [4, 5, 6], [7, 8, 9]]).rank
    2
    """
    settings = settings_for(gram, False, SECONDS, max_entries, threads)
    return wrap(
        ReducedBasis,
        _native.reduce(
            _convert.sparse(rows) or _convert.matrix(rows, max_entries),
            _one_choice(method, reduce),
            delta,
            settings,
        ),
    )


def relation(
    xs: Any,
    degree: int | None = None,
    *,
    digits: int | None = None,
    vectors: bool = False,
    time_limit: float = SECONDS,
    max_entries: int = ENTRIES,
    threads: int | None = None,
    max_digits: int = _native.MAX_DIGITS,
) -> Relation:
    """Integers `m`, not all zero, with `m·xs = 0`; with `degree`, the polynomial of one number.

    Integers and fractions are exact. Strings and `Decimal`s are good to one unit in their last
    digit; floats and mpmath numbers to two units in their last bit. `digits` lowers that trust.
    If they support no relation, the status is "none" and no true one is under `norm_bound`.
    After `time_limit` seconds it is "undecided". The result is true if a relation was found.
    Numbers may be complex. With `vectors`, the relation is among the rows of `xs`.

    >>> relation(2 ** 0.5, degree=2).relation
    [-2, 0, 1]
    """
    if vectors:
        places = [(f"xs, row {i}", row) for i, row in enumerate(_convert.items(xs, "xs"))]
        rows = [(place, _convert.items(row, place)) for place, row in places]
    else:
        rows = [("xs", _convert.entries(xs, "xs") if _convert.is_sequence(xs) else [xs])]
    numbers = [
        [_convert.number(x, f"{place}, index {i}") for i, x in enumerate(row)]
        for place, row in rows
    ]
    bounds = (
        optional_count(degree, "degree"),
        optional_count(digits, "digits"),
        _convert.count(max_digits, "max_digits"),
    )
    return wrap(
        Relation,
        _native.relation(
            numbers,
            bool(vectors),
            *bounds,
            settings_for(None, False, time_limit, max_entries, threads),
        ),
    )


def verify(
    result: Result | dict[str, Any] | str | os.PathLike[str],
    *,
    time_limit: float = SECONDS,
    max_entries: int = ENTRIES,
    threads: int | None = None,
    max_digits: int = _native.MAX_DIGITS,
) -> Verification:
    """Check a result exactly: an object, its dictionary, its JSON text, or the path of a file.

    >>> verify(cell([6, 10, 15])).valid
    True
    """
    if isinstance(result, Result):
        text = result.to_json(sparse=True)
    elif isinstance(result, dict):
        text = json.dumps(result)
    else:
        text = (
            result
            if isinstance(result, str) and result.lstrip().startswith("{")
            else _native.read_text(result)
        )
    settings = settings_for(None, False, time_limit, max_entries, threads)
    return wrap(
        Verification, _native.verify(text, _convert.count(max_digits, "max_digits"), settings)
    )


_KINDS: dict[str, type[Result]] = {
    "cell": Cell,
    "bezout": Bezout,
    "complete": Completion,
    "reduce": ReducedBasis,
    "solve": Solution,
    "kernel": Kernel,
    "hermite": Hermite,
    "smith": Smith,
    "relation": Relation,
    "surface": Surface,
    "twins": Twins,
    "verify": Verification,
}


def from_json(text: str) -> Result:
    """A result from the JSON that the command or `to_json` gave. It is read, not checked.

    >>> from_json(cell([3, 5]).to_json()) == cell([3, 5])
    True
    """
    answer = _native.load(text)
    if answer.get("kind") not in _KINDS:
        raise HypercellError("this JSON is no result of hypercell")
    return wrap(_KINDS[answer.get("kind")], answer)
