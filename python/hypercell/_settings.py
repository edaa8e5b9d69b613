"""The options that operations share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from . import _convert, _native

Numbers = Iterable[Any]

SECONDS = float(_native.SECONDS)
ENTRIES = _native.MAX_ENTRIES
DEFAULTS = _native.Settings(None, False, SECONDS, ENTRIES, 0)


def settings_for(
    gram: Numbers | None, shortest: bool, time_limit: float, max_entries: int, threads: int | None
) -> _native.Settings:
    if (
        gram is None
        and not shortest
        and time_limit == SECONDS
        and max_entries == ENTRIES
        and not threads
    ):
        return DEFAULTS
    metric = None if gram is None else _convert.gram(gram)
    return _native.Settings(
        metric,
        bool(shortest),
        time_limit,
        _convert.count(max_entries, "max_entries"),
        _convert.count(threads or 0, "threads"),
    )


def optional_count(value: int | None, name: str) -> int | None:
    return None if value is None else _convert.count(value, name, least=1)
