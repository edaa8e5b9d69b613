"""Matrices and structures of other tools mean the same here: printed, saved or passed."""

import gzip
import json
import multiprocessing
import pickle
import random
import warnings
from fractions import Fraction

import ase.build
import ase.io
import cypari2
import flint
import fpylll
import gemmi
import hypercell as hc
import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import sympy
from hypercell import _native
from pymatgen.core import Lattice, Species, Structure

pari = cypari2.Pari()


def matrices(count=25):
    rng = random.Random(1)
    for _ in range(count):
        height, width = rng.randint(1, 5), rng.choice([1, 2, 3, 4, 30])
        size = rng.choice([3, 999, 10**9, 10**30])
        yield [[rng.randint(-size, size) for _ in range(width)] for _ in range(height)]


def transposed(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def to_pari(rows):
    return pari.matrix(len(rows), len(rows[0]), sum(rows, []))


def array(rows):
    return np.array(rows, dtype=object if np.abs(np.array(rows, object)).max() > 2**62 else None)


OBJECTS = {
    "numpy": array,
    "sympy": sympy.Matrix,
    "pari": to_pari,
    "flint": flint.fmpz_mat,
    "fpylll": fpylll.IntegerMatrix.from_matrix,
    "pandas": lambda rows: pd.DataFrame(array(rows)),
    "subclass": lambda rows: type("Frame", (pd.DataFrame,), {})(array(rows)),
}

TEXTS = {
    **{
        f"{name} str": lambda rows, name=name: str(OBJECTS[name](rows))
        for name in list(OBJECTS)[:5]
    },
    **{
        f"{name} repr": lambda rows, name=name: repr(OBJECTS[name](rows))
        for name in list(OBJECTS)[:4]
    },
    "flint constructor": lambda rows: flint.fmpz_mat(rows).repr(),
    "numpy transposed": lambda rows: f"M = np.{array(transposed(rows))!r}.T",
    "sympy transposed": lambda rows: f"Out[3]: {sympy.Matrix(transposed(rows))}.transpose()",
    "gp transposed": lambda rows: f"%12 = {to_pari(transposed(rows))}~",
    "sage": lambda rows: f"matrix(ZZ, {len(rows)}, {sum(rows, [])})",
    "fenced": lambda rows: f"```python\n{rows}\n```\n",
    "mathematica": lambda rows: (
        "Out[1]= " + str(transposed(rows)).translate({91: 123, 93: 125}) + " // Transpose"
    ),
}


def read_by_the_command(path):
    output = path.with_suffix(".json")
    assert _native.run(["hypercell", "reduce", "-f", str(path), "--json", "-o", str(output)]) == 0
    return json.loads(output.read_text())["input"]


@pytest.mark.parametrize("name", TEXTS)
def test_printed_matrices(name, tmp_path):
    for rows in matrices():
        (tmp_path / "m.txt").write_text(TEXTS[name](rows))
        assert read_by_the_command(tmp_path / "m.txt") == rows, TEXTS[name](rows)


def test_matrix_market_files(tmp_path):
    rng = np.random.default_rng(2)
    for case in range(36):
        rows = rng.integers(-9, 9, (4, 4)) * (rng.random((4, 4)) < 0.6)
        rows = [rows[:, :3], rows + rows.T, rows - rows.T][case % 3].astype([int, float][case % 2])
        scipy.io.mmwrite(tmp_path / "m.mtx", scipy.sparse.coo_array(rows) if case < 18 else rows)
        (tmp_path / "m.gz").write_bytes(gzip.compress((tmp_path / "m.mtx").read_bytes()))
        assert read_by_the_command(tmp_path / "m.gz") == rows.tolist()


@pytest.mark.parametrize("name", OBJECTS)
def test_matrix_objects(name):
    make = OBJECTS[name]
    for rows in matrices():
        assert hc.reduce(make(rows)).input == rows
        rhs = [sum(row) for row in rows]
        assert hc.solve(make(rows), make([[b] for b in rhs])) == hc.solve(rows, rhs)
    for shaped in ([[6, 10, 15]], [[6], [10], [15]]):
        assert hc.cell(make(shaped)).normal == [6, 10, 15] == hc.complete(make(shaped)).vectors[0]
        assert hc.relation(make(shaped)).numbers == ["6", "10", "15"]
    skewed = [[3, 0, 0], [1, 4, 0], [0, 1, 5]]
    assert hc.surface(make(skewed), make([[1, 2, 3]])) == hc.surface(skewed, (1, 2, 3))
    assert hc.cells(make(skewed)).tolist() == hc.cells(skewed).tolist()
    assert hc.cell([3, 5], gram=make([[2, 1], [1, 9]])) == hc.cell([3, 5], gram=[[2, 1], [1, 9]])
    with pytest.raises(hc.HypercellError, match="one row or column"):
        hc.cell(make(skewed))


def test_objects_that_iterate_over_something_else():
    assert hc.solve(pari("[1,1;0,1]"), [3, 1]).solution == [2, 1]
    assert hc.solve(pari("[3,5]"), pari("1")).matrix == [[3, 5]]
    assert hc.cell(pd.DataFrame({"h": [2**60 + 1], "k": [2.0]})).normal == [2**60 + 1, 2]
    assert hc.cell(pd.Series([6, 10], index=[4, 5])).normal == [6, 10]
    assert hc.relation(pari("sqrt(2)"), 2).relation == [-2, 0, 1]
    assert hc.relation(pari("localbitprec(448); sqrt(2)+sqrt(3)+sqrt(5)"), 8).relation[0] == 576
    assert hc.relation(pari(2**0.5), 2).relation == [-2, 0, 1]
    assert hc.cell([sympy.Float(3), mpmath.mpf(7), pari("2.")]).normal == [3, 7, 2]
    assert hc.cell(fpylll.IntegerMatrix.from_matrix([[3, 5]])[0]).normal == [3, 5]
    assert hc.relation([flint.fmpq(1, 2), pari("1/3")]).relation == [2, -3]
    for kind in (scipy.sparse.csr_matrix, scipy.sparse.csc_array, scipy.sparse.dok_matrix):
        assert hc.solve(kind([[1, 1], [0, 1]]), [3, 1]).solution == [2, 1]
        assert hc.cell(kind([[6, 0, 15]])).normal == [6, 0, 15]
    twice = scipy.sparse.coo_array((np.int8([100, 100]), ([0, 0], [0, 0])), shape=(1, 2))
    assert hc.cell(twice).normal == [200, 0]
    assert hc.solve("3x+5y=1", "x-y=3", "x+z=0").solution == [2, -1, -2]
    assert hc.cell([6, 10, 15], method="none") == hc.cell([6, 10, 15], "none")
    assert hc.reduce([[1, 2]], reduce="best").reduction == "best"
    assert hc.relation(2**0.5, 2) and not hc.relation([np.pi, np.e])


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (pari("Mod([3,5],7)"), "no integer"),
        (pari("x^2+3"), "not a sequence"),
        (pari("[[1,2]~,[3,4]~]"), "column vectors"),
        (pari("[1e50+0., 1]"), "too large"),
        (flint.nmod_mat([[3, 5]], 7), "no integer"),
        ([sympy.GF(7)(3), 5], "no integer"),
        (np.ma.array([1, 2], mask=[0, 1]), "index 1"),
        (pari("localbitprec(400); [3 + sqrt(2)/10^20, 7]"), "not an integer"),
        (sympy.Dict({1: 6, 2: 10}), "not a sequence"),
        (np.array([1, 2], dtype="m8[s]"), "no integer"),
        (bytearray(b"1 2"), "not a sequence"),
        ([1 + 2j, 3], "complex"),
        ([mpmath.mpc(1, 2), 3], "complex"),
        (scipy.sparse.coo_array((10**6, 10**6)), "past the limit"),
        (type("Grid", (), {"shape": (1, 2), "__iter__": lambda _: iter([0, 1])})(), "its rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_objects_that_are_no_integers_are_refused(value, cause):
    with pytest.raises(hc.HypercellError, match=cause):
        hc.cell(value)


def count_cells(_=None):
    return len(hc.cells(np.arange(1, 300_001).reshape(-1, 3)))


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_has_threads_too():
    assert count_cells() == 100_000
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(count_cells, [0]).get(timeout=120) == [100_000]


def cell_of(group):
    """A cell with no more symmetry than the group asks for."""
    rotations = [np.array(op.rot) / op.DEN for op in group.operations().sym_ops]
    gram = np.array([[81, 7, -9], [7, 100, 11], [-9, 11, 121]])
    return Lattice(np.linalg.cholesky(np.mean([r.T @ gram @ r for r in rotations], axis=0)))


@pytest.mark.parametrize("given", ["operations", "hall", "symbol", "all"])
def test_cifs_in_every_setting(given, tmp_path):
    start, refused = [0.1093, 0.2377, 0.3719], []
    for group in gemmi.spacegroup_table():
        document = gemmi.cif.Document()
        block = document.add_new_block("x")
        tags = ["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"]
        for tag, value in zip(tags, cell_of(group).parameters, strict=True):
            block.set_pair(f"_cell_{tag}", f"{value:.6f}")
        if given in ("hall", "all"):
            block.set_pair("_space_group_name_Hall", gemmi.cif.quote(group.hall))
        if given in ("symbol", "all"):
            block.set_pair("_space_group_name_H-M_alt", gemmi.cif.quote(group.xhm()))
            block.set_pair("_space_group_IT_number", str(group.number))
        if given in ("operations", "all"):
            loop = block.init_loop("_space_group_symop_", ["operation_xyz"])
            for op in group.operations():
                loop.add_row([op.triplet()])
        loop = block.init_loop("_atom_site_", ["label", "fract_x", "fract_y", "fract_z"])
        loop.add_row(["Si1", *map(str, start)])
        document.write_file(str(tmp_path / "x.cif"))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                found = np.array(hc.Crystal(tmp_path / "x.cif", keep_cell=True)._crystal.parts()[3])
        except hc.HypercellError:
            refused.append(group.xhm())
            continue
        expected = np.array([op.apply_to_xyz(start) for op in group.operations()])
        gaps = found[:, None] - expected[None]
        assert len(found) == len(expected), group.xhm()
        assert np.abs(gaps - gaps.round()).sum(axis=2).min(axis=0).max() < 1e-9, group.xhm()
    # Symbols of settings outside the International Tables are refused, never misread.
    tabulated = {group.xhm() for group in gemmi.spacegroup_table_itb()}
    assert [name for name in refused if given != "symbol" or name in tabulated] == []


def test_ase_atoms_are_read_as_they_are_now(tmp_path):
    ase.build.bulk("Cu", cubic=True).write(tmp_path / "Cu.cif")
    doped, hydride = ase.io.read(tmp_path / "Cu.cif"), ase.io.read(tmp_path / "Cu.cif")
    doped[0].symbol = "Au"
    hydride.append(ase.Atom("H", [1.8, 1.8, 1.8]))
    assert hc.surface(doped, "111").to_ase().get_chemical_formula() == "AuCu3"
    assert hc.surface(hydride, "111").to_ase().get_chemical_formula() == "HCu4"


def test_pymatgen_keeps_isotopes_and_exact_charges():
    species = ["H", "D", Species("Fe", 8 / 3, spin=2)]
    source = Structure(Lattice.cubic(4), species, [[0, 0, 0], [0.5, 0, 0], [0.25, 0.5, 0.5]])
    for crystal in (source, pickle.loads(pickle.dumps(hc.Crystal(source)))):
        surface = pickle.loads(pickle.dumps(hc.surface(crystal, "001")))
        assert surface.to_pymatgen().species == source.species
        assert Fraction(surface.to_pymatgen()[2].specie.oxi_state) == Fraction(8 / 3)
        assert surface.to_ase().get_masses()[:2].round().tolist() == [1, 2]
    source.replace(0, "D")
    assert [kind.name for kind in hc.surface(source, "001").to_pymatgen().species[:2]] == ["D", "D"]


def test_written_files_group_atoms_by_element(tmp_path):
    oxide = ase.build.bulk("NiO", "rocksalt", 4.17) * (2, 1, 1)
    oxide.set_initial_magnetic_moments([2, 0, -2, 0])
    for velocities in (np.zeros((4, 3)), np.arange(12).reshape(4, 3)):
        oxide.set_velocities(velocities)
        hc.surface(oxide, "111", layers=2).write(tmp_path / "POSCAR")
        assert " ".join((tmp_path / "POSCAR").read_text().split()).count("Ni O 4 4 Direct") == 1


def test_crystals_can_be_pickled_and_doubts_are_warnings(tmp_path):
    path = tmp_path / "Cu.cif.gz"
    ase.build.bulk("Cu", cubic=True).write(path)
    for crystal in (hc.Crystal(path), hc.Crystal([3, 3, 5, 90, 90, 120], centring="R")):
        assert hc.surface(pickle.loads(pickle.dumps(crystal)), "102") == hc.surface(crystal, "102")
    path.write_bytes(gzip.decompress(path.read_bytes()) + b"\n_cell_volume 99\n")
    with pytest.warns(hc.HypercellWarning, match="_cell_volume") as caught:
        hc.Crystal(path)
    assert caught[0].filename == __file__
    with pytest.warns(hc.HypercellWarning, match="`pi` is read as an unknown"):
        hc.solve("x = 2pi")
