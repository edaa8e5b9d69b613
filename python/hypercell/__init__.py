"""Short unit cells attached to integer hyperplanes, exact for integers of any size.

>>> import hypercell
>>> hypercell.cell([6, 10, 15]).bezout
[1, 1, -1]

Vectors are rows. Which of the many valid bases comes back may change between releases.
"""

from . import _native
from ._crystals import Crystal, surface, twins
from ._errors import HypercellError, HypercellWarning, NoSolution
from ._operations import bezout, cell, cells, complete, from_json, reduce, relation, verify
from ._results import (
    Bezout,
    Cell,
    Certificate,
    Completion,
    Hermite,
    Kernel,
    ReducedBasis,
    Relation,
    Smith,
    Solution,
    TwinMode,
    Twins,
    Verification,
)
from ._surface import Surface
from ._systems import hermite, kernel, smith, solve
from ._view import Result

__version__: str = _native.VERSION

__all__ = [
    "Bezout",
    "Cell",
    "Certificate",
    "Completion",
    "Crystal",
    "HypercellError",
    "HypercellWarning",
    "NoSolution",
    "ReducedBasis",
    "Relation",
    "Result",
    "Solution",
    "Surface",
    "TwinMode",
    "Twins",
    "Verification",
    "bezout",
    "cell",
    "cells",
    "complete",
    "from_json",
    "reduce",
    "relation",
    "solve",
    "surface",
    "twins",
    "verify",
    "Hermite",
    "Kernel",
    "Smith",
    "hermite",
    "kernel",
    "smith",
]

# Pickles store a class's module, so they must name this one, which will not move.
for _name in __all__:
    globals()[_name].__module__ = __name__
del _name
