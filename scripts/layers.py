"""Checks that imports point down only, between the crates and inside each."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the top down, each with its folders and files from the top down.
LAYERS = {
    "hypercell-python": "operations crystals answer integers work",
    "hypercell-cli": "commands batch printer flags progress status",
    "hypercell-io": "check answers picture output input gram limits names document style failure",
    "hypercell-crystal": "planes formats bulk error defaults",
    "hypercell": "verify operations systems routes search paper modular engine exact options "
    "numbers error trace defaults",
}

# They stand above every layer.
ROOTS = {"lib", "main", "tests"}


def first_names(path: str) -> list[str]:
    """The first segment of each path after `crate::`, as in `a::b` or `{a::{b, c}, D}`."""
    if not path.startswith("{"):
        return re.findall(r"^\w+", path)
    names, depth = [], 0
    for token in re.findall(r"[{}]|(?:::\s*)?\w+", path):
        depth += (token == "{") - (token == "}")
        if depth == 0:
            break
        if depth == 1 and token[0].isalpha():
            names.append(token)
    return names


def upward_imports(source: Path, order: list[str]) -> Iterator[str]:
    exports = re.findall(r"pub use (\w+)::([^;]*);", (source / "lib.rs").read_text())
    homes = {name: home for home, names in exports for name in re.findall(r"\w+", names)}
    for file in sorted(source.rglob("*.rs")):
        parts = file.relative_to(source).with_suffix("").parts
        if parts[0] in ROOTS:
            continue
        if parts[0] not in order:
            yield f"{file} is in no layer: add {parts[0]} to LAYERS"
            continue
        code = re.sub(r"(?m)(^|\s)//.*", "", file.read_text())
        if "crate::*" in code:
            yield f"{file} imports every layer"
        to_root = r"super::\{?" * (len(parts) - (parts[-1] == "mod") - 1) + "super::"
        for found in re.finditer(rf"\bcrate::|\b{to_root}(super::)*", code):
            for name in first_names(code[found.end() :]):
                home = name if name in order else homes.get(name)
                if home in order[: order.index(parts[0])]:
                    yield f"{file} imports {name} from {home}, which lies above {parts[0]}"


def faults(crates: Path) -> Iterator[str]:
    names = list(LAYERS)
    for crate in sorted(crates.iterdir()):
        manifest = (crate / "Cargo.toml").read_text()
        needs = set(re.findall(r"(?m)(?:^|dependencies\.|package = \")([\w-]+)", manifest))
        above = names[: names.index(crate.name)]
        yield from (f"{crate.name} depends on {name}" for name in above if name in needs)
        if crate.name != "hypercell-cli":
            terminal = needs & {"clap", "clap_complete", "console", "crossterm", "indicatif"}
            yield from (f"{crate.name} depends on {name}" for name in terminal)
            asking = (f for f in crate.glob("src/**/*.rs") if "IsTerminal" in f.read_text())
            yield from (f"{file} knows of terminals" for file in asking)
        yield from upward_imports(crate / "src", LAYERS[crate.name].split())
    binding = "".join(file.read_text() for file in crates.glob("hypercell-python/src/*.rs"))
    if binding.count("hypercell_cli") != 1:
        yield "hypercell-python may name hypercell_cli once, for the entry point"


if __name__ == "__main__":
    found = list(faults(Path(__file__).parents[1] / "crates"))
    print(*found, f"{len(found)} imports against the layers", sep="\n")
    sys.exit(bool(found))
