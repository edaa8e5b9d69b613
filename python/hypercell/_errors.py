"""The package's exceptions."""

from __future__ import annotations

import inspect
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Certificate, Completion, Solution


class HypercellError(ValueError):
    """Bad input, or a request past a limit. The message names the cause."""


class HypercellWarning(UserWarning):
    """The input was read, but may have meant something else. The message names the doubt."""


def warn(doubt: str) -> None:
    """Warn at the line that called into the package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(doubt, HypercellWarning, stacklevel=level)


class NoSolution(HypercellError):
    """A system has no integer solution, or vectors have no completion."""

    certificate: Certificate | None
    """For a system, the proof."""

    result: Solution | Completion | None
    """The whole result, which `verify` can check."""

    def __init__(
        self,
        reason: str,
        certificate: Certificate | None = None,
        result: Solution | Completion | None = None,
    ) -> None:
        super().__init__(reason)
        self.certificate = certificate
        self.result = result
