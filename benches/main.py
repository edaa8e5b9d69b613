"""Prints the benchmark's tables as Markdown. Start it with `benches/run [SECTION…]`."""

import sys

import cliffs
import command
import crystals
import differential
import lattices
import shapes
import systems

SECTIONS = {
    "grid": lattices.grid,
    "families": lattices.families,
    "reduce": lattices.general_bases,
    "shapes": shapes.shapes,
    "long": shapes.long_bases,
    "cliffs": cliffs.search,
    "best": lattices.best,
    "systems": systems.systems,
    "unknowns": systems.long_systems,
    "forms": systems.forms,
    "relation": lattices.relation,
    "cubification": lattices.cubification,
    "scaling": lattices.scaling,
    "crystals": crystals.planes,
    "million": command.million,
    "threads": command.threads,
    "growth": command.growth,
    "limits": command.limits,
}

if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    known = {**SECTIONS, "differential": differential.run}
    if unknown := set(sys.argv[1:]) - known.keys():
        sys.exit(f"no section {', '.join(unknown)}; there are {', '.join(known)}")
    for name in sys.argv[1:] or SECTIONS:
        print(f"\n## {name}\n", flush=True)
        known[name]()
