"""Holds the installed hypercell against the records of releases. Anything may be added; nothing
may go or change its meaning."""

import base64
import json
import math
import pickle
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import hypercell
import record

# The kinds of result that `verify` does not check.
UNCHECKED = {"surface", "twins", "verify"}

# Keys whose values may change, as another basis or other words come back.
FREE = {
    *("bezout", "kernel", "coefficients", "matrix", "basis", "transform", "relations", "solution"),
    *("solutions", "certificate", "sum_of_squares", "rhombicity", "norm_bound", "residual"),
    *("reason", "error", "failures", "format_version"),
}


def changed_flags(old: dict[str, Any]) -> Iterator[str]:
    new = record.flags()
    for name, flag in old.items():
        if name not in new:
            yield f"`{name}` is gone"
        elif (flag["value"], flag["default"]) != (new[name]["value"], new[name]["default"]):
            yield f"`{name}` was {flag}, and is {new[name]}"
        else:
            lost = set(flag["choices"]) - set(new[name]["choices"])
            yield from (f"`{name} {choice}` is gone" for choice in lost)


def changed_parameters(old: list[Any], new: list[Any]) -> Iterator[str]:
    by_name = {name: (kind, default) for name, kind, default in new}
    for position, (name, kind, default) in enumerate(old):
        if name not in by_name:
            yield f"lost the parameter {name}"
        elif kind.startswith("POSITIONAL") and new[position : position + 1] != [
            [name, kind, by_name[name][1]]
        ]:
            yield f"moved the parameter {name}"
        elif default is not None and by_name[name][1] != default:
            yield f"changed the default of {name}"
    for name in by_name.keys() - {name for name, _, _ in old}:
        if by_name[name][1] is None and not by_name[name][0].startswith("VAR"):
            yield f"requires the new parameter {name}"


def changed_python(old: dict[str, Any]) -> Iterator[str]:
    new = record.python_names()
    for name, item in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        lost = set(item.get("bases", ())) - set(new[name].get("bases", ()))
        yield from (f"{name} is no longer a {base}" for base in lost)
        changes = changed_parameters(item.get("parameters", []), new[name].get("parameters", []))
        yield from (f"{name} {change}" for change in changes)


def changed_json(old: Any, new: Any, place: str) -> Iterator[str]:
    is_free = not FREE.isdisjoint(re.split(r"[.\[]", place.rpartition("`")[2]))
    if type(old) is not type(new):
        yield f"{place} was {old!r}, and is {new!r}"
    elif isinstance(old, dict):
        for key, value in old.items():
            if key in new:
                yield from changed_json(value, new[key], f"{place}.{key}")
            else:
                yield f"{place}.{key} is gone"
    elif isinstance(old, list):
        if len(old) != len(new) and not is_free:
            yield f"{place} had {len(old)} items, and has {len(new)}"
        for i, pair in enumerate(zip(old, new, strict=False)):
            yield from changed_json(*pair, f"{place}[{i}]")
    elif not (
        is_free or old == new or (type(old) is float and math.isclose(old, new, abs_tol=1e-9))
    ):
        yield f"{place} was {old!r}, and is {new!r}"


def results_in(outcome: dict[str, Any]) -> list[str]:
    return [line for line in outcome["lines"] if line.startswith('{"kind"')]


def changed_commands(old: dict[str, Any]) -> Iterator[str]:
    for command, before in old.items():
        now = record.run(command)
        is_json = all(line.startswith("{") for line in before["lines"])
        if before["exit"] != now["exit"] or len(before["lines"]) != len(now["lines"]):
            yield f"`{command}` gave {before}, and gives {now}"
        elif is_json:
            for pair in zip(before["lines"], now["lines"], strict=True):
                yield from changed_json(*map(json.loads, pair), f"`{command}`")
        elif before != now:
            yield f"`{command}` gave {before}, and gives {now}"
        for text in results_in(now):
            yield from lost_content(hypercell.from_json(text), text)


def lost_content(result: hypercell.Result, text: str) -> Iterator[str]:
    stored = json.loads(text)
    opened = json.loads(result.to_json(sparse=stored.get("sparse", False)))
    for key in stored.keys() - {"format_version"}:
        if key not in opened or opened[key] != stored[key]:
            yield f"`{key}` does not open as it was stored in {text}"
    if stored["kind"] not in UNCHECKED and not (verdict := hypercell.verify(result)).valid:
        yield f"{verdict} for {text}"


def unopened_results(old: dict[str, Any]) -> Iterator[str]:
    for outcome in old["commands"].values():
        for text in results_in(outcome):
            yield from lost_content(hypercell.from_json(text), text)
    for stored in old["pickles"].values():
        yield from lost_content(pickle.loads(base64.b64decode(stored["base64"])), stored["json"])


def broken_promises(old: dict[str, Any]) -> list[str]:
    return [
        *changed_flags(old["flags"]),
        *changed_python(old["python"]),
        *changed_commands(old["commands"]),
        *unopened_results(old),
    ]


def main(paths: list[str]) -> int:
    failed = False
    for path in paths:
        old = json.loads(Path(path).read_text())
        broken = broken_promises(old)
        counts = ", ".join(f"{len(entries)} {name}" for name, entries in old.items())
        print(f"{path} ({counts}): {len(broken)} promises broken", *broken, sep="\n  ")
        failed |= bool(broken)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
