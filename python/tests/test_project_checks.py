"""The project's own checks fail when they should."""

import shutil
from pathlib import Path

import check
import layers
import pytest

CRATES = Path(__file__).parents[2] / "crates"


@pytest.mark.parametrize(
    ("file", "line"),
    [
        ("hypercell/src/engine/limbs.rs", "use crate::routes::small;"),
        ("hypercell/src/numbers/rows.rs", "use crate::{Int, Options};"),
        ("hypercell/src/exact/mod.rs", "use super::{numbers::{matrix, rows}, engine};"),
        ("hypercell-io/src/input/table.rs", "fn f() { crate::answers::g() }"),
        ("hypercell-io/Cargo.toml", 'clap = "4"'),
        ("hypercell-io/Cargo.toml", "[dependencies.console]"),
        ("hypercell-io/src/style.rs", "use std::io::IsTerminal;"),
        ("hypercell/src/engine/limbs.rs", "use crate::*;"),
        ("hypercell/src/engine/limbs.rs", "use super::{super::routes::small};"),
        ("hypercell/src/engine/limbs.rs", 'fn f() { g("a://b", crate::routes::h) }'),
        ("hypercell-io/src/output/json.rs", "mod t { use super::super::super::answers; }"),
        ("hypercell-python/src/work.rs", "use hypercell_cli::run;"),
    ],
)
def test_an_import_against_the_layers_is_found(file, line, tmp_path):
    crates = shutil.copytree(CRATES, tmp_path / "crates")
    with (crates / file).open("a") as source:
        print(line, file=source)
    assert len(list(layers.faults(crates))) == 1


def test_a_broken_promise_is_found():
    flag = {"value": True, "default": "lll", "choices": []}
    p = ["p", "POSITIONAL_OR_KEYWORD", None]
    unreduced = '{"kind":"bezout","format_version":1,"input":[3,5],"gcd":1,"coefficients":[2,1]}'
    broken = check.broken_promises(
        {
            "flags": {
                "cell --quiet": flag,
                "cell --json": flag,
                "cell --reduce": {**flag, "choices": ["lll", "hkz"]},
            },
            "python": {
                "Cell.colour": {},
                "Cell": {"bases": ["Result", "tuple"]},
                "cell": {"parameters": [p, ["stats", p[1], "False"], ["gram", "KEYWORD", "1"]]},
                "bezout": {"parameters": []},
            },
            "commands": {
                "cell 0 0": {"exit": 1, "lines": []},
                "cell 3 5 --json": {"exit": 0, "lines": ['{"gcd": 2, "volume": 1}']},
                "bezout 3 5 --json": {"exit": 0, "lines": [unreduced]},
            },
            "pickles": {},
        }
    )
    expected = ["--quiet", "--json` was", "hkz", "colour", "tuple", "moved", "default of gram"]
    expected += ["new parameter p", "`cell 0 0`", ".gcd was", ".volume is gone", "valid=False"]
    assert len(broken) == len(expected)
    assert all(cause in message for cause, message in zip(expected, broken, strict=True))
