"""Prints, as JSON, what users of the installed hypercell can rely on."""

import base64
import inspect
import json
import pickle
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import hypercell

MAGNESIUM = "--cell 3.2094,3.2094,5.2108,90,90,120"

# Between them these give every key, exit code and hidden alias.
COMMANDS = [
    "cell 6 10 15 --json",
    "cell 0 6 10 15 --shortest --stats --sparse --json",
    "cell 11 7 5 --gram gram.txt --stats --reduce best --json",
    "cell 11 7 5 12345678901234567890123456789 --reduce cubify --json",
    "cell 11 7 5 --reduce none --json",
    "cell --batch -f lines.txt",
    "cell 0 0",
    "bezout 4 6 9 --method shortest --gram gram.txt --json",
    "bezout 4 6 9 --method method0 --json",
    "bezout 4 6 9 --method method1 --sparse --json",
    "bezout 0 0 --json",
    "complete 6 10 15 --sparse --json",
    "complete [1,0,0;0,1,2] --reduce --json",
    "complete 2 4 --json",
    "reduce [1,2,3;4,5,6;7,8,9] --json",
    "reduce [1,2,3;4,5,7] --gram gram.txt --delta 0.75 --method cubify --json",
    "solve 3x+5y+7z=11 --list 2 --json",
    "solve 3 5 7 --rhs 11 --shortest --gram gram.txt --sparse --json",
    "solve 2x=1 2x+y=2 --json",
    "solve x+y=1 x+y=2 --json",
    "relation 3 5 7 --json",
    "relation 1.41421356237309504880 --degree 3 --digits 18 --json",
    "relation 3/7 --degree 3 --json",
    "relation 3.141592653589793 2.718281828459045 0.6931471805599453 --json",
    "relation 5 --json",
    f"surface 10-12 {MAGNESIUM} --layers 2 --vacuum 10 --json",
    "surface 111 --cell 3,3,3,90,90,90 --centering F --json",
    f"twins 10-12 {MAGNESIUM} --json",
    "surface 110 --structure iron --keep-cell --repeat 2x1 --shift 0.5 --max-tilt 5 --json",
    *(f"surface 111 --cell 3,3,3,90,90,90 --centring {letter} --json" for letter in "PABCI"),
    f"twins {MAGNESIUM} --centring R --max-index 1 --json",
    *(f"complete [2,1;1,1] --format {name}" for name in ("csv", "fplll", "gp")),
    "cell 3 5 --columns --format csv",
    "verify -f right.json --json",
    "verify -f wrong.json --json",
]

SPECIAL = {
    f"__{name}__" for name in ("init", "iter", "bool", "array", "eq", "hash", "getitem", "len")
} | {"_repr_svg_"}

_BEZOUT = '{"kind":"bezout","format_version":1,"input":[3,5],"gcd":1,"coefficients":[2,%d]}'
FILES = {
    "gram.txt": "2.5 -1.25 0\n-1.25 2.5 0\n0 0 3\n",
    "iron": "iron\n2.87\n1 0 0\n0 1 0\n0 0 1\nFe\n2\nDirect\n0 0 0\n0.5 0.5 0.5\n",
    "lines.txt": "3 5\n3 five\n",
    "right.json": _BEZOUT % -1,
    "wrong.json": _BEZOUT % 1,
}


def run(command: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in FILES.items():
            Path(folder, name).write_text(text)
        arguments = [sys.executable, "-m", "hypercell", *shlex.split(command)]
        done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
    return {"exit": done.returncode, "lines": done.stdout.splitlines()}


def flags() -> dict[str, dict[str, Any]]:
    """From each command's help: whether a flag takes a value, its default and its choices."""
    listing = "\n".join(run("--help")["lines"]).split("Commands:\n")[1].split("\n\n")[0]
    found = {}
    for command in set(re.findall(r"^  (\w+)", listing, flags=re.M)) - {"help"}:
        text = "\n".join(run(f"{command} --help")["lines"])
        listed = re.search(r"\[possible values: (.*)\]", text)
        choices = listed[1].split(", ") if listed else []
        found[command] = {"value": False, "default": None, "choices": choices}
        for entry in re.split(r"\n(?= {2,6}-[-\w])", text)[1:]:
            heading = re.split(r"\s{2,}|\n", entry.strip())[0]
            default = re.search(r"\[default: (\S+)\]", " ".join(entry.split()))
            for name in re.findall(r"(?<![\w<])--?[\w-]+", heading):
                found[f"{command} {name}"] = {
                    "value": "<" in heading,
                    "default": default and default[1],
                    "choices": re.findall(r"^\s+- (\w+):", entry, flags=re.M),
                }
    return dict(sorted(found.items()))


def parameters(function: Any) -> list[list[str | None]]:
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def is_public(member: str, item: type) -> bool:
    """What exceptions inherit differs between versions of Python."""
    return member[0] != "_" and not (issubclass(item, Exception) and hasattr(Exception, member))


def python_names() -> dict[str, Any]:
    """Each public name, with its parameters if it is a function and its bases if it is a class."""
    names: dict[str, Any] = {}
    for name in hypercell.__all__:
        item = getattr(hypercell, name)
        if not inspect.isclass(item):
            names[name] = {"parameters": parameters(item)}
            continue
        names[name] = {"bases": [b.__name__ for b in item.__mro__ if b.__name__[0] != "_"]}
        members = {*dir(item), *getattr(item, "__annotations__", ())}
        own = {m for base in item.__mro__ if base.__module__ != "builtins" for m in vars(base)}
        for member in sorted(m for m in members if m in own & SPECIAL or is_public(m, item)):
            value = getattr(item, member, None)
            names[f"{name}.{member}"] = (
                {"parameters": parameters(value)} if inspect.isfunction(value) else {}
            )
    return names


def pickles() -> list[dict[str, Any]]:
    cube = [3, 3, 3, 90, 90, 90]
    results = [
        hypercell.cell([6, 10, 15], stats=True, gram=[[1.5, 0, 0], [0, 2, 0], [0, 0, 3]]),
        hypercell.cell([2**80, 3, 5, 7], shortest=True),
        hypercell.bezout([4, 6, 9], "shortest"),
        hypercell.complete([6, 10, 15]),
        hypercell.reduce([[1, 2], [2, 4]]),
        hypercell.solve("3x + 5y = 1", list=2),
        hypercell.relation(2**0.5, degree=2),
        hypercell.verify(hypercell.cell([1, 2])),
        hypercell.surface(cube, "211", layers=2, vacuum=5, centring="I"),
        hypercell.twins(cube, "112"),
    ]
    return [
        {"base64": base64.b64encode(pickle.dumps(result, 4)).decode(), "json": result.to_json()}
        for result in results
    ]


def one_entry_a_line(sections: dict[str, dict[str, Any]]) -> str:
    def section(entries: dict[str, Any]) -> str:
        return ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())

    return "{\n" + ",\n".join(f'"{k}": {{\n{section(v)}\n}}' for k, v in sections.items()) + "\n}"


if __name__ == "__main__":
    record = {
        "flags": flags(),
        "python": python_names(),
        "commands": {command: run(command) for command in COMMANDS},
        "pickles": {str(i): stored for i, stored in enumerate(pickles())},
    }
    print(one_entry_a_line(record))
