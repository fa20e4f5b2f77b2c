"""Linear and mixed-integer programmes, and the only code that knows HiGHS."""

from abasto.solver.highs import DEVEX, NO_HEURISTICS, PRIMAL, Options, solve, write_mps
from abasto.solver.matrix import Floats, Indexes, Mask, Matrix, from_pulp
from abasto.solver.relaxation import Relaxation
from abasto.solver.running import side_by_side
from abasto.solver.scaling import Scaling, scaled
from abasto.solver.solution import Basis, Solution, Status, relative_gap

__all__ = [
    "DEVEX",
    "NO_HEURISTICS",
    "PRIMAL",
    "Basis",
    "Floats",
    "Indexes",
    "Mask",
    "Matrix",
    "Options",
    "Relaxation",
    "Scaling",
    "Solution",
    "Status",
    "from_pulp",
    "relative_gap",
    "scaled",
    "side_by_side",
    "solve",
    "write_mps",
]
