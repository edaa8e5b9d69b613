"""Planes and twins of crystals."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from . import _atoms, _convert, _native
from ._errors import HypercellError
from ._results import Twins
from ._surface import Surface
from ._view import PICKLE_VERSION, require_known_version, set_extras, wrap

Plane = Iterable[int] | str

# The symmetry search takes far longer than a plane, and a loop over planes repeats its structure.
_recent: dict[Hashable, Crystal] = {}
_RECENT_STRUCTURES = 16


class Crystal:
    """A structure with its primitive lattice, found once for any number of planes.

    `structure` is the path of a CIF or POSCAR, six cell parameters, a 3×3 matrix of row vectors,
    an ASE `Atoms` or a pymatgen `Structure`. `centring` goes with parameters or a matrix.
    `keep_cell` treats the given cell as primitive. Atoms within `tolerance` Å count as the same.
    `block` chooses among a CIF's structures, and `species` names the elements of a VASP 4 file.
    """

    __slots__ = ("_crystal", "_extras", "_lattice", "_symmetry")

    def __init__(
        self,
        structure: Any,
        *,
        centring: str = "P",
        keep_cell: bool = False,
        tolerance: float = _native.TOLERANCE,
        block: str | None = None,
        species: Iterable[str] = (),
        max_atoms: int = _native.MAX_ATOMS,
        max_symmetry_atoms: int = _native.MAX_SYMMETRY_ATOMS,
    ) -> None:
        symmetry = (
            bool(keep_cell),
            tolerance,
            _convert.count(max_symmetry_atoms, "max_symmetry_atoms"),
        )
        is_file = isinstance(structure, str | os.PathLike)
        has_atoms = _atoms.is_ase(structure) or _atoms.is_pymatgen(structure)
        if centring != "P" and (is_file or has_atoms):
            raise HypercellError("centring goes with a bare cell; a structure's atoms show its own")
        if (block or species) and not is_file:
            raise HypercellError("block and species go with a file")
        self._extras: dict[str, Any] = {"data": {}}
        self._symmetry = symmetry
        self._lattice: tuple[Any, str, bool] | None = None
        if is_file:
            limit = _convert.count(max_atoms, "max_atoms")
            self._crystal = _native.Crystal.from_file(
                structure, block, _convert.items(species, "species"), limit, symmetry
            )
        elif has_atoms:
            atoms = (
                _atoms.from_ase(structure)
                if _atoms.is_ase(structure)
                else _atoms.from_pymatgen(structure)
            )
            self._crystal, self._extras["data"] = (
                _native.Crystal.from_atoms(atoms.parts(), symmetry),
                atoms.data,
            )
        else:
            self._lattice = _cell_numbers(structure), centring, symmetry[0]
            self._crystal = _native.Crystal.from_lattice(*self._lattice)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": PICKLE_VERSION,
            "lattice": self._lattice,
            "atoms": None if self._lattice else self._crystal.parts(),
            "symmetry": self._symmetry,
            "data": self._extras["data"],
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_known_version(state)
        self._lattice, self._symmetry = state["lattice"], state["symmetry"]
        self._extras = {"data": state["data"]}
        if self._lattice:
            self._crystal = _native.Crystal.from_lattice(*self._lattice)
        else:
            self._crystal = _native.Crystal.from_atoms(state["atoms"], self._symmetry)


def _cell_numbers(cell: Any) -> Any:
    try:
        numbers = np.array(_convert.floats(getattr(cell, "matrix", cell)))
    except (TypeError, ValueError):
        numbers = np.zeros(0)
    if numbers.shape not in ((6,), (3, 3)):
        raise HypercellError(
            "a structure is a path, six cell parameters, a 3×3 matrix, "
            "an ASE Atoms or a pymatgen Structure"
        )
    return numbers.tolist()


def _load(structure: Any, options: dict[str, Any]) -> Crystal:
    if isinstance(structure, Crystal):
        if options:
            raise HypercellError(f"{', '.join(options)}: give this when the Crystal is made")
        return structure
    key = _atoms.fingerprint(structure)
    if key is None:
        return Crystal(structure, **options)
    if options:
        key = key, repr(options)
    crystal = _recent.get(key)
    if crystal is None:
        if len(_recent) >= _RECENT_STRUCTURES:
            _recent.clear()
        crystal = _recent[key] = Crystal(structure, **options)
    return crystal


def surface(
    structure: Any,
    miller: Plane,
    *,
    layers: int = _native.LAYERS,
    vacuum: float | None = None,
    max_tilt: float | None = None,
    repeat: Iterable[int] | None = None,
    shift: float = _native.SHIFT,
    max_atoms: int = _native.MAX_ATOMS,
    **options: Any,
) -> Surface:
    """The smallest cell on the plane `miller`: three or four indices, or text such as "10-12".

    `structure` is a `Crystal`, or what `Crystal` takes, with its `options`. `layers` counts lattice
    layers. `vacuum` is the gap in Å between one slab's top and the next one's bottom. `max_tilt`
    takes the fewest layers whose c lies within that many degrees of the normal. `repeat` is the
    copies along a and b, and `shift` cuts that fraction of a layer higher.

    >>> surface([3.615, 3.615, 3.615, 90, 90, 90], (11, 7, 5), centring="F").atoms
    1
    """
    crystal = _load(structure, options)
    result = wrap(
        Surface,
        crystal._crystal.surface(miller, layers, repeat, (vacuum, max_tilt, shift, max_atoms)),
    )
    set_extras(result, crystal._extras)
    return result


def twins(
    structure: Any,
    miller: Plane | None = None,
    *,
    max_index: int = _native.TWIN_INDEX,
    max_layer: int = _native.TWIN_LAYER,
    max_shear: float | None = None,
    max_modes: int = _native.MAX_MODES,
    **options: Any,
) -> Twins:
    """The twin modes on the plane `miller`, or without one on all planes up to `max_index`.

    `structure` is a `Crystal`, or what `Crystal` takes, with its `options`. A scan lists one of
    each set of equivalent planes, and shears up to 1 unless `max_shear` is given.

    >>> round(twins([3.2094, 3.2094, 5.2108, 90, 90, 120], "10-12").modes[0].shear, 4)
    0.1294
    """
    bounds = max_index, max_layer, max_modes
    return wrap(Twins, _load(structure, options)._crystal.twins(miller, bounds, max_shear))
