"""Atoms as plain data, to and from ASE and pymatgen. Neither is imported unless used."""

from __future__ import annotations

import copy
import json
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import warn

Occupants = list[tuple[str, float]]

# ASE's name for a property, where pymatgen has another.
_PYMATGEN_NAMES = {"initial_magmoms": "magmom", "initial_charges": "charge"}
_ASE_NAMES = {theirs: ase for ase, theirs in _PYMATGEN_NAMES.items()}

# Cartesian vectors, which turn with the crystal.
_VECTORS = {"initial_magmoms", "magmoms", "magmom", "momenta", "velocities", "forces", "dipoles"}

# pymatgen's species with their isotopes, oxidation states and spins, for each atom. Pickles may
# hold them as text.
_DECORATED = "pymatgen species"

# ASE knows isotopes only by their masses.
_ISOTOPE_MASSES = {"D": 2.014101778, "T": 3.016049281}

# Labels that say where an atom came from, not what it is.
_LABELS = {"bulk_wyckoff", "bulk_equivalent"}


@dataclass(frozen=True)
class Atoms:
    """A cell, its species, and for each atom a species, a fractional position and other data."""

    cell: list[list[float]]
    species: list[Occupants]
    kinds: list[int]
    positions: list[list[float]]
    data: dict[str, list[Any]] = field(default_factory=dict)

    def parts(self) -> tuple[list[list[float]], list[Occupants], list[int], list[list[float]]]:
        return self.cell, self.species, self.kinds, self.positions

    def by_element(self) -> Atoms:
        """Without the data, and so with one species for the atoms that only it set apart."""
        first: dict[Hashable, int] = {}
        merged = [
            kind
            if any(symbol == "X" for symbol, _ in occupants)
            else first.setdefault(_comparable(occupants), kind)
            for kind, occupants in enumerate(self.species)
        ]
        order = sorted(range(len(self.kinds)), key=lambda i: merged[self.kinds[i]])
        kinds = [merged[self.kinds[i]] for i in order]
        return Atoms(self.cell, self.species, kinds, [self.positions[i] for i in order])


def _comparable(value: Any) -> Hashable:
    if isinstance(value, list | tuple):
        return tuple(map(_comparable, value))
    return round(value, 6) + 0.0 if isinstance(value, float) else repr(value)


def _gather(
    cell: NDArray[Any],
    positions: NDArray[Any],
    occupants: list[Occupants],
    data: dict[str, list[Any]],
) -> Atoms:
    """Atoms that differ in their data are different species, so that no translation mixes them."""
    telling = [values for name, values in data.items() if name not in _LABELS]
    known: dict[Hashable, int] = {}
    kinds = [
        known.setdefault(_comparable(atom), len(known))
        for atom in zip(occupants, *telling, strict=True)
    ]
    species = dict(zip(kinds, occupants, strict=True))
    return Atoms(cell.tolist(), list(species.values()), kinds, positions.tolist(), data)


def carry_data(
    data: dict[str, list[Any]], sources: list[int], rotation: list[list[float]]
) -> dict[str, list[Any]]:
    """The data of atoms that repeat the atoms `sources`, in a turned frame."""

    def turned(name: str, value: Any) -> Any:
        is_vector = name in _VECTORS and np.shape(value) == (3,)
        return (np.array(rotation) @ value).tolist() if is_vector else value

    columns = {name: [turned(name, value) for value in values] for name, values in data.items()}
    return {name: [values[i] for i in sources] for name, values in columns.items()}


def is_ase(structure: object) -> bool:
    return hasattr(structure, "get_scaled_positions")


def is_pymatgen(structure: object) -> bool:
    return hasattr(type(structure), "frac_coords") and hasattr(type(structure), "site_properties")


def fingerprint(structure: Any) -> Hashable | None:
    """Everything that is read from a structure, or None if that cannot be told cheaply."""
    if is_ase(structure):
        shares = structure.info.get("occupancy")
        content = [structure.cell.array.tobytes(), shares and repr(shares)]
        for name, array in structure.arrays.items():
            if array.dtype.hasobject:
                return None
            content += name, array.dtype, array.tobytes()
        return tuple(content)
    if not is_pymatgen(structure) or any(site.properties for site in structure):
        return None
    sites = [(site.frac_coords.tobytes(), *site.species.items()) for site in structure]
    return structure.lattice.matrix.tobytes(), *sites


def from_ase(atoms: Any) -> Atoms:
    data = {
        name: array.tolist()
        for name, array in atoms.arrays.items()
        if name not in ("numbers", "positions")
    }
    occupants = [[(symbol, 1.0)] for symbol in atoms.get_chemical_symbols()]
    # ASE keeps occupancies by each atom's row in the CIF.
    shares, rows = atoms.info.get("occupancy"), data.pop("spacegroup_kinds", data.get("tags"))
    if shares and rows:
        listed = [shares.get(str(row), shares.get(row)) for row in rows]
        for i, share in enumerate(listed):
            # ASE names a site after its main element, and keeps this list when atoms change.
            if share and share.get(occupants[i][0][0]) == max(share.values()):
                # It gives a tie to the last element, and an appended atom the row 0.
                is_renamed = sorted(share, key=share.get)[-1] != occupants[i][0][0]
                is_appended = i == len(rows) - 1 and rows[i] == 0 and max(rows) > 0
                if list(share.values()) != [1] and (is_renamed or is_appended):
                    warn(f"atom {i} has {share}; if it was changed, delete info['occupancy']")
                occupants[i] = sorted(share.items())
            elif share and list(share.values()) != [1]:
                warn(
                    "some atoms differ from their partial occupancies in `info`, and count as whole"
                )
    if not atoms.pbc.all() and atoms.cell.rank == 3:
        warn("the atoms are not periodic in all directions, but are read as a crystal")
    return _gather(atoms.cell.array, atoms.get_scaled_positions(wrap=False), occupants, data)


def _plain(value: Any) -> Any:
    """A property as lists and numbers, which pickle without pymatgen."""
    value = getattr(value, "global_moment", value)
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _decorated(site: Any) -> list[list[Any]]:
    """As text, deuterium would be H and an oxidation state rounded."""
    return [
        [json.dumps(kind.as_dict(), default=float), float(share)]
        for kind, share in site.species.items()
    ]


def _undecorated(text: str) -> Any:
    from pymatgen import core

    if not text.startswith("{"):
        return text
    description = json.loads(text)
    kinds = {"Element": core.Element, "DummySpecies": core.DummySpecies}
    return kinds.get(description["@class"], core.Species).from_dict(description)


def from_pymatgen(structure: Any) -> Atoms:
    data = {
        _ASE_NAMES.get(name, name): [_plain(value) for value in values]
        for name, values in structure.site_properties.items()
    }
    data[_DECORATED] = [_decorated(site) for site in structure]
    occupants = [
        sorted((kind.symbol, float(share)) for kind, share in site.species.items())
        for site in structure
    ]
    return _gather(structure.lattice.matrix, structure.frac_coords, occupants, data)


def to_ase(atoms: Atoms) -> Any:
    import ase

    symbols = [max(occupants, key=lambda occupant: occupant[1])[0] for occupants in atoms.species]
    result = ase.Atoms(
        [symbols[kind] for kind in atoms.kinds],
        cell=atoms.cell,
        scaled_positions=atoms.positions,
        pbc=True,
    )
    for name, values in atoms.data.items():
        if name != _DECORATED:
            result.new_array(name, np.array(values))
    for i, site in enumerate(atoms.data.get(_DECORATED, ())):
        main = max(site, key=lambda occupant: occupant[1])[0]
        if main.startswith("{") and json.loads(main)["element"] in _ISOTOPE_MASSES:
            result[i].mass = _ISOTOPE_MASSES[json.loads(main)["element"]]
    if any(len(occupants) > 1 or occupants[0][1] != 1 for occupants in atoms.species):
        result.info["occupancy"] = {
            str(kind): _shares(occupants[::-1]) for kind, occupants in enumerate(atoms.species)
        }
        result.new_array("spacegroup_kinds", np.array(atoms.kinds))
    return result


def to_pymatgen(atoms: Atoms) -> Any:
    from pymatgen.core import Structure

    sites = atoms.data.get(_DECORATED) or [atoms.species[kind] for kind in atoms.kinds]
    properties = {
        _PYMATGEN_NAMES.get(name, name): copy.deepcopy(values)
        for name, values in atoms.data.items()
        if name != _DECORATED
    }
    return Structure(
        atoms.cell,
        [{_undecorated(kind): share for kind, share in _shares(site).items()} for site in sites],
        atoms.positions,
        site_properties=properties,
    )


def _shares(occupants: Occupants) -> dict[str, float]:
    """An element may stand twice on a site, as Fe2+ and Fe3+ do."""
    return {
        symbol: sum(share for other, share in occupants if other == symbol)
        for symbol, _ in occupants
    }
