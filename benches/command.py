"""The sections that time the whole command."""

import json
import os
import subprocess
import tempfile
from pathlib import Path
from random import Random
from time import perf_counter

import hypercell
import inputs
import numpy as np
from timing import Method, figure, heading, measure, row, show

SCRATCH = tempfile.TemporaryDirectory()
COPPER = "--cell 3.615,3.615,3.615,90,90,90 --centring F"


def write(name: str, rows: list[list[object]]) -> Path:
    path = Path(SCRATCH.name, name)
    path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    return path


def run(
    arguments: str,
    output: Path | str = os.devnull,
    code: int = 0,
    repeats: int = 3,
    gibibytes: int = 1,
) -> float:
    """The least seconds of some runs, each under a cap on its address space."""

    capped = [
        "sh",
        "-c",
        f'ulimit -v {gibibytes << 20}; exec "$0" "$@"',
        os.environ["HYPERCELL_COMMAND"],
    ]
    times = []
    for _ in range(repeats):
        with open(output, "wb") as out:
            start = perf_counter()
            child = subprocess.run(
                [*capped, *arguments.split()], stdout=out, stderr=subprocess.PIPE
            )
            times.append(perf_counter() - start)
        assert child.returncode == code, (arguments, child.stderr)
    return min(times)


def vector_file(n: int, bits: int = 32) -> Path:
    return write(f"{n}-{bits}.txt", [inputs.uniform(Random(n), n, bits)])


def million() -> None:
    heading("N", "`cell -f … --sparse --json`", "Mean length²", "`verify`")
    result = Path(SCRATCH.name, "cell.json")
    for n in (1000, 10**5, 10**6):
        seconds = run(f"cell -f {vector_file(n)} --sparse --json", result)
        kernel = hypercell.from_json(result.read_text()).to_scipy()
        row(
            f"{n:,}",
            show(seconds),
            figure((kernel.data**2).sum() / (n - 1)),
            show(run(f"verify -f {result}", repeats=1)),
        )


def threads() -> None:
    heading("Batch", "One thread", "Two threads", "Gain")
    rng = Random(1)
    for n, bits, count in ((3, 10, 10**6), (10, 32, 50_000)):
        rows = [inputs.uniform(rng, n, bits) for _ in range(count)]
        path, array = write("batch.txt", rows), np.array(rows)
        outputs = [Path(SCRATCH.name, f"{k}.jsonl") for k in (1, 2)]
        for k, output in enumerate(outputs, 1):
            run(f"cell --batch -f {path} --threads {k}", output, repeats=1)
        assert outputs[0].read_bytes() == outputs[1].read_bytes()
        run(f"verify -f {outputs[1]}", repeats=1)
        os.sync()
        # One and two threads take turns, so that a slow spell of the machine hits both.
        turns = [
            [run(f"cell --batch -f {path} --threads {k}", repeats=1) for k in (1, 2)]
            for _ in range(7)
        ]
        one, two = map(min, zip(*turns, strict=True))
        row(f"`--batch`, {count:,} of {n} × {bits}", show(one), show(two), f"{one / two:.2f}×")
        methods = [
            Method("", np.asarray, lambda a, k=k: hypercell.cells(a, threads=k), np.asarray)
            for k in (1, 2)
        ]
        runs = [measure(method, [array]) for method in methods]
        for _ in range(5):
            runs = [
                min(old, measure(method, [array]), key=lambda run: run.seconds)
                for old, method in zip(runs, methods, strict=True)
            ]
        first = json.loads(outputs[0].read_text().partition("\n")[0])
        assert (
            np.array_equal(runs[0].results, runs[1].results)
            and runs[0].results[0][0, 1:].tolist() == first["kernel"]
        )
        row(
            f"`cells`, {count:,} of {n} × {bits}",
            show(runs[0].seconds),
            show(runs[1].seconds),
            f"{runs[0].seconds / runs[1].seconds:.2f}×",
        )


def growth() -> None:
    def table(rows: int, columns: int) -> Path:
        return write(
            f"{rows}x{columns}.txt", [inputs.uniform(Random(i), columns, 20) for i in range(rows)]
        )

    def decimals(digits: int) -> Path:
        return write(
            f"{digits}.txt",
            [[f"0.{Random(i).randrange(10 ** (digits - 1), 10**digits)}" for i in range(10)]],
        )

    def structure(atoms: int) -> Path:
        rng = Random(atoms)
        head = [
            ["random"],
            [-20 * atoms],
            [1, 0, 0],
            [0, 1, 0],
            [0, 0, 1],
            ["C"],
            [atoms],
            ["Direct"],
        ]
        return write(
            f"{atoms}.vasp", head + [[rng.random() for _ in range(3)] for _ in range(atoms)]
        )

    slab = Path(SCRATCH.name, "slab.cif")
    heading("Command", "What grows", "Size", "Time", "At ten times that", "Ratio")
    for name, what, size, arguments, code in (
        ("bezout", "N", 10**5, lambda n: f"-f {vector_file(n)}", 0),
        ("bezout --method method0", "N", 10**5, lambda n: f"-f {vector_file(n)}", 0),
        ("bezout --method method1", "N", 10**5, lambda n: f"-f {vector_file(n)}", 0),
        ("complete --sparse", "N", 10**5, lambda n: f"-f {vector_file(n)}", 0),
        ("solve --sparse", "N", 10**4, lambda n: f"-f {vector_file(n)} --rhs 123456789012345", 0),
        ("cell --reduce best --sparse", "N", 1000, lambda n: f"-f {vector_file(n)}", 0),
        ("cell", "bits, at N = 10", 10**4, lambda bits: f"-f {vector_file(10, bits)}", 0),
        ("reduce", "rows and columns", 20, lambda n: f"-f {table(n, n)}", 0),
        ("reduce", "rows, of 3 columns", 100, lambda n: f"-f {table(n, 3)}", 0),
        ("relation", "digits of 10 numbers", 1000, lambda digits: f"-f {decimals(digits)}", 1),
        ("surface --write", "layers", 10**4, lambda n: f"{slab} 111 {COPPER} --layers {n}", 0),
        ("surface", "atoms read", 250, lambda n: f"111 --structure {structure(n)}", 0),
        ("twins", "layers, in a scan", 8, lambda n: f"{COPPER} --max-index 12 --max-layer {n}", 0),
    ):
        usual, tenfold = (
            run(f"{name} {arguments(n)}", code=code, repeats=2) for n in (size, 10 * size)
        )
        row(f"`{name}`", what, f"{size:,}", show(usual), show(tenfold), figure(tenfold / usual))


def limits() -> None:
    heading("Request", "Refused after")
    for label, arguments in (
        ("a million nested brackets", f"reduce -f {write('deep.txt', [['[' * 10**6]])}"),
        ("`1e999999999999`", "cell 1 1e999999999999"),
        ("an integer of 10⁶ + 1 digits", f"cell -f {write('long.txt', [[3, '7' * (10**6 + 1)]])}"),
        ("N = 10⁷ + 1", f"cell --sparse -f {write('many.txt', [[12345] * (10**7 + 1)])}"),
        ("a dense cell for N = 10⁶", f"cell -f {vector_file(10**6)}"),
        ("a slab of 10⁹ layers", f"surface 111 {COPPER} --layers 1e9"),
        ("a twin scan to index 1000", f"twins {COPPER} --max-index 1000"),
    ):
        row(label, show(run(arguments, code=2)))
