"""The base of all results: immutable views of data that stays in Rust until asked for."""

from __future__ import annotations

import reprlib
from typing import Any, ClassVar, Generic, NoReturn, TypeVar, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _convert, _native
from ._errors import HypercellError

T = TypeVar("T")
R = TypeVar("R", bound="Result")

Vector = list[int]
Matrix = list[list[int]]

PICKLE_VERSION = 1

# A larger matrix is printed as its shape.
_PRINTED_ENTRIES = 150


def require_known_version(state: dict[str, Any]) -> None:
    if state["version"] > PICKLE_VERSION:
        raise HypercellError("this pickle needs a newer hypercell")


class Key(Generic[T]):
    """An attribute that reads the JSON key of its name; each access gives a fresh copy."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, result: None, owner: type) -> Key[T]: ...
    @overload
    def __get__(self, result: Result, owner: type) -> T: ...
    def __get__(self, result: Result | None, owner: type) -> Any:
        return self if result is None else result._answer.get(self._name)

    def __set__(self, result: Result, value: NoReturn) -> NoReturn:
        raise AttributeError("results are immutable")


class _Short(reprlib.Repr):
    def repr_int(self, x: int, level: int) -> str:
        return repr(x) if x.bit_length() <= 200 else f"<{x.bit_length()}-bit integer>"

    def repr_float(self, x: float, level: int) -> str:
        return f"{x:.6g}"


_SHORT = _Short()
_SHORT.maxlist = 24
_SHORT.maxstring = 100


class Result:
    """What every operation returns. Its attributes are the keys of the command's JSON."""

    __slots__ = ("_answer", "_extras")
    _answer: _native.Answer
    _extras: dict[str, Any]

    # The keys that `repr` shows, and those whose rows make up the array.
    _shown: ClassVar[tuple[str, ...]] = ()
    _array: ClassVar[tuple[str, ...]] = ()

    def __init__(self) -> None:
        raise TypeError("results are made by hypercell's functions")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("results are immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("results are immutable")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.to_json(sparse=True) == other.to_json(sparse=True)

    def __hash__(self) -> int:
        return hash(self.to_json(sparse=True))

    def __repr__(self) -> str:
        def show(key: str) -> str | None:
            shape = self._answer.shape(key)
            if shape and shape[0] * shape[1] > _PRINTED_ENTRIES:
                return f"{key}=<{shape[0]}×{shape[1]} matrix>"
            value = self._answer.get(key)
            return None if value is None else f"{key}={_SHORT.repr(value)}"

        return f"{type(self).__name__}({', '.join(filter(None, map(show, self._shown)))})"

    def _extra(self, key: str) -> Any:
        return getattr(self, "_extras", {}).get(key)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": PICKLE_VERSION,
            "json": self.to_json(sparse=True),
            "svg": self._repr_svg_(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_known_version(state)
        set_answer(self, _native.load(state["json"]))
        set_extras(self, {key: state[key] for key in state.keys() - {"version", "json"}})

    def _repr_svg_(self) -> str | None:
        return self._extra("svg") or self._answer.picture()

    def to_svg(self) -> str:
        """The picture of a cell for N = 2 or 3, of a surface, or of twin modes."""
        picture = self._repr_svg_()
        if picture is None:
            raise HypercellError("this result has no picture")
        return picture

    def to_json(self, *, sparse: bool = False) -> str:
        """What the command prints with `--json`, and with `sparse` also `--sparse`."""
        return self._answer.json(sparse)

    def to_dict(self) -> dict[str, Any]:
        """The JSON object, as Python values."""
        return {key: self._answer.get(key) for key in self._answer.keys()}  # noqa: SIM118

    def to_numpy(self, key: str | None = None, *, dtype: DTypeLike | None = None) -> NDArray[Any]:
        """An integer attribute as an array; by default the result's main vectors, as rows.

        The type is int64 where the entries fit it, and else `object`. A `dtype` that an entry
        does not fit is an error.
        """
        keys = (key,) if key else self._array
        parts = [self._answer.get(key) for key in keys]
        if not parts or any(part is None for part in parts):
            raise HypercellError(f"this result has no array {' or '.join(keys)}".strip())
        arrays = [
            np.array(part, dtype=object).reshape(self._answer.shape(key) or np.shape(part))
            for key, part in zip(keys, parts, strict=True)
        ]
        exact = arrays[0] if len(arrays) == 1 else np.vstack(arrays)
        if exact.size and not isinstance(exact.flat[0], int):
            return np.array(exact.tolist(), dtype=dtype)
        try:
            return _convert.cast_exactly(exact, np.int64 if dtype is None else dtype, "the result")
        except HypercellError:
            if dtype is None:
                return exact
            raise

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a result cannot be viewed as an array without a copy")
        return self.to_numpy(dtype=dtype)

    def to_scipy(self, key: str | None = None) -> Any:
        """A matrix attribute as a SciPy `csr_array` of int64; by default the kernel, or else the
        main matrix. It is never dense on the way."""
        from scipy.sparse import csr_array

        key = key or "".join(self._array[-1:])
        return csr_array(self._answer.compressed(key), shape=self._answer.shape(key))


# The slots' own setters, which pass by `__setattr__`.
set_answer = vars(Result)["_answer"].__set__
set_extras = vars(Result)["_extras"].__set__


def wrap(kind: type[R], answer: _native.Answer) -> R:
    result = object.__new__(kind)
    set_answer(result, answer)
    return result
