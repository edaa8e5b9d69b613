"""The result of `surface`, which also holds atoms."""

from __future__ import annotations

import os
from typing import Any

from . import _atoms, _native
from ._view import Key, Matrix, Result, Vector

Reals = list[list[float]]


class Surface(Result):
    """The cell on a crystal plane. Lengths are in Å. As an array: `uvw`."""

    __slots__ = ()
    _shown = (
        "miller",
        "uvw",
        "denominator",
        "layer_spacing",
        "area",
        "tilt_deg",
        "layers",
        "atoms",
    )
    _array = ("uvw",)
    miller = Key[Vector]("The plane's three indices.")
    hkil = Key[Vector | None]("On hexagonal axes: its four indices.")
    uvw = Key[Matrix]("a, b and c in the given cell, times `denominator`.")
    denominator = Key[int]("The denominator of `uvw`.")
    uvtw = Key[Matrix | None]("On hexagonal axes: their four indices, times `uvtw_denominator`.")
    uvtw_denominator = Key[int | None]("The denominator of `uvtw`.")
    cartesian = Key[Reals]("a, b and c in the Cartesian frame of the given cell.")
    layer_spacing = Key[float]("The distance between lattice layers.")
    area = Key[float]("The area of a and b.")
    volume = Key[float]("The volume of the bulk cell, without vacuum.")
    tilt_deg = Key[float]("The angle between c and the normal.")
    layers = Key[int]("The lattice layers in the cell.")
    atoms = Key[int]("The number of atoms.")
    thickness = Key[float]("The distance from the lowest atom to the highest.")
    vacuum = Key[float | None]("The gap between slabs.")
    slab_cell = Key[Reals]("The cell of the atoms, with a along x and the normal along z.")
    rotation = Key[Reals]("Takes Cartesian columns from the given frame to the slab's.")

    def _slab(self) -> _atoms.Atoms:
        if stored := self._extra("slab"):
            return _atoms.Atoms(**stored)
        species, kinds, sources, positions = self._answer.slab()
        data = _atoms.carry_data(self._extra("data") or {}, sources.tolist(), self.rotation)
        return _atoms.Atoms(
            self.slab_cell, species, kinds.tolist(), positions.reshape(-1, 3).tolist(), data
        )

    def __getstate__(self) -> dict[str, Any]:
        # One read from JSON has no atoms.
        has_atoms = self._extra("data") is not None or self._extra("slab")
        return {**super().__getstate__(), "slab": dict(vars(self._slab())) if has_atoms else None}

    def to_ase(self) -> Any:
        """The atoms as `ase.Atoms`, with the per-atom data of the input."""
        return _atoms.to_ase(self._slab())

    def to_pymatgen(self) -> Any:
        """The atoms as a pymatgen `Structure`, with the per-atom data of the input."""
        return _atoms.to_pymatgen(self._slab())

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the atoms as POSCAR, `*.vasp`, `*.cif` or `*.xyz`, whole or not at all."""
        if self._extra("data") == {}:
            self._answer.write(path)
        else:
            atoms = self._slab()
            _native.write_structure(path, (atoms.by_element() if atoms.data else atoms).parts())
