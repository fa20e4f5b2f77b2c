"""Linear and mixed-integer programmes, and the only code that knows HiGHS."""

from abasto.solver.highs import solve, write_mps
from abasto.solver.matrix import Floats, Indexes, Mask, Matrix, from_pulp
from abasto.solver.running import side_by_side
from abasto.solver.solution import Basis, Solution, Status, relative_gap

__all__ = [
    "Basis",
    "Floats",
    "Indexes",
    "Mask",
    "Matrix",
    "Solution",
    "Status",
    "from_pulp",
    "relative_gap",
    "side_by_side",
    "solve",
    "write_mps",
]
