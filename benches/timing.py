"""Timing, in one way for everyone: the fastest of repeated passes over the same problems."""

import multiprocessing
import os
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from inputs import Matrix

SECONDS = 0.5

# A first pass pays for fresh pages of memory, which matters under this time.
COLD_SECONDS = 0.05


@dataclass
class Method:
    """Only `solve` is timed, so that conversions count for nobody."""

    name: str
    prepare: Callable[[Any], Any]
    solve: Callable[[Any], Any]
    read: Callable[[Any], Any]


@dataclass
class Run:
    name: str
    seconds: float
    results: list[Any]


def measure(method: Method, problems: Sequence[Any], seconds: float = SECONDS) -> Run:
    fastest, spent, passes, solve = float("inf"), 0.0, 0, method.solve
    while spent < seconds or (passes < 3 and fastest < COLD_SECONDS):
        prepared = [method.prepare(problem) for problem in problems]
        start = perf_counter()
        results = [solve(problem) for problem in prepared]
        elapsed = perf_counter() - start
        fastest, spent, passes = min(fastest, elapsed), spent + elapsed, passes + 1
    return Run(method.name, fastest / len(problems), [method.read(result) for result in results])


def measure_within(
    method: Method, problems: Sequence[Any], limit: float, seconds: float = SECONDS
) -> Run | None:
    """In a child process, since a peer may run for hours or abort; None if it does."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    if (child := os.fork()) == 0:
        try:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            sender.send(measure(method, problems, seconds))
        finally:
            os._exit(0)
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else None
    except EOFError:
        return None
    finally:
        os.kill(child, 9)
        os.waitpid(child, 0)


def library(job: str, problems: Sequence[Matrix]) -> Run:
    """The Rust library, timed inside its own process."""
    text = "\n".join(";".join(" ".join(map(str, row)) for row in rows) for rows in problems)
    arguments = [os.environ["HYPERCELL_TIMER"], job, str(SECONDS)]
    seconds, *lines = subprocess.run(
        arguments, input=text, text=True, stdout=subprocess.PIPE, check=True
    ).stdout.splitlines()
    return Run(
        "hypercell",
        float(seconds),
        [[list(map(int, row.split())) for row in line.split(";")] for line in lines],
    )


def show(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)):
        if seconds >= size or unit == "ns":
            return f"{figure(seconds / size)} {unit}"
    raise AssertionError


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{value:#.3g}"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    row("---", *["---:"] * (len(cells) - 1))
