"""Linear systems, kernels and normal forms."""

from __future__ import annotations

from typing import Any

from . import _convert, _native
from ._errors import HypercellError, NoSolution
from ._results import Hermite, Kernel, Smith, Solution
from ._settings import ENTRIES, SECONDS, Numbers, optional_count, settings_for
from ._view import Matrix, Vector, wrap


def _one_or_more(values: Any, name: str) -> Vector | int:
    if _convert.is_sequence(values):
        return _convert.vector(values, name)
    return _convert.integer(values, name)


def _matrix(A: Numbers, max_entries: int) -> Matrix | tuple[int, list[list[tuple[int, int]]]]:
    if pairs := _convert.sparse(A):
        return pairs
    given = _convert.items(A, "A", max_entries)
    return _convert.vector_or_matrix(given) if given else []


def solve(
    A: Numbers | str,
    b: Numbers | int | str | None = None,
    *equations: str,
    mod: Numbers | int | None = None,
    shortest: bool = False,
    list: int | None = None,
    gram: Numbers | None = None,
    time_limit: float = SECONDS,
    max_entries: int = ENTRIES,
    threads: int | None = None,
) -> Solution:
    """All integer solutions of `A x = b`. Raises `NoSolution`, with a certificate, if none exists.

    `A` is a matrix, one row, or typed equations, in a list or as several arguments. `mod` makes
    congruences of them: one modulus for all rows, or one for each with 0 for an equation. A single
    `b` serves every row too. `shortest` searches for the shortest solution and `list` for that many
    shortest, for at most `time_limit` seconds.

    >>> solve(["3x + 5y + 7z = 11", "x - y = 2"], shortest=True).solution
    [0, -2, 3]
    >>> solve("x = 2 (mod 3)", "x = 3 (mod 5)").solution
    [-7]
    """
    settings = settings_for(gram, shortest, time_limit, max_entries, threads)
    count = optional_count(list, "list") or 0
    moduli = [] if mod is None else _one_or_more(mod, "mod")
    if mod is not None and moduli == []:
        raise HypercellError("mod is empty: give one modulus for all rows, or one for each")
    pairs = _convert.sparse(A)
    given = [] if pairs else [A] if isinstance(A, str) else _convert.items(A, "A", max_entries)
    if isinstance(A, str) and isinstance(b, str):
        given, b, equations = [A, b, *equations], None, ()
    is_typed = bool(given) and all(isinstance(item, str) for item in given)
    if is_typed != (b is None) or equations:
        raise HypercellError("give coefficients with a right side b, or equations without one")
    if is_typed:
        answer = _native.solve_equations("\n".join(given), moduli, count, settings)
    else:
        answer = _native.solve(
            pairs or _convert.vector_or_matrix(given), _one_or_more(b, "b"), moduli, count, settings
        )
    result = wrap(Solution, answer)
    if result.reason is not None:
        raise NoSolution(result.reason, result.certificate, result)
    return result


def kernel(
    A: Numbers,
    *,
    gram: Numbers | None = None,
    max_entries: int = ENTRIES,
    threads: int | None = None,
) -> Kernel:
    """A reduced basis of all integer `x` with `A x = 0`. `A` is a matrix or one row.

    >>> kernel([1, 2, 3]).volume_squared
    14
    """
    settings = settings_for(gram, False, SECONDS, max_entries, threads)
    return wrap(Kernel, _native.kernel(_matrix(A, max_entries), settings))


def hermite(
    A: Numbers, *, transform: bool = True, max_entries: int = ENTRIES, threads: int | None = None
) -> Hermite:
    """The Hermite normal form of the rows of `A`, and with `transform` a short one.

    >>> hermite([[12, 19, 28, 34], [19, 30, 44, 53]]).hermite
    [[1, 0, -4, -13], [0, 1, 4, 10]]
    """
    settings = settings_for(None, False, SECONDS, max_entries, threads)
    return wrap(Hermite, _native.hermite(_matrix(A, max_entries), bool(transform), settings))


def smith(
    A: Numbers, *, transform: bool = True, max_entries: int = ENTRIES, threads: int | None = None
) -> Smith:
    """The Smith normal form of `A`, and with `transform` both of those.

    >>> smith([[2, 4], [6, 8]]).diagonal
    [2, 4]
    """
    settings = settings_for(None, False, SECONDS, max_entries, threads)
    return wrap(Smith, _native.smith(_matrix(A, max_entries), bool(transform), settings))
