"""The router `ortools`.

OR-Tools runs in a process of its own. It ships a build of the HiGHS library under the same name as some releases of
highspy, which the router `exact` uses, and in one process whichever is imported second fails to load.
"""

import json
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from aislewright.plugin import PickLists, Router, Tour, Tours, UnavailableError, tour_of

Matrix = NDArray[np.float64]
_LONGEST_LEG = 1e7  # OR-Tools takes whole numbers


@dataclass(frozen=True)
class OrToolsRouter(Router):
    """Christofides' tour and local search; then guided local search, if it has `seconds` or `steps` for each list."""

    seconds: float = 0.0
    steps: int = 0

    def route(self, matrix: Matrix) -> Tour:
        """A tour of all stops of a symmetric distance matrix."""
        return self._tours([matrix])[0]

    def route_all(self, lists: PickLists) -> Tours:
        """A tour for each list, all from one process."""
        tours = self._tours(list(lists.matrices()))
        return Tours(np.array([tour.length for tour in tours]), np.concatenate([tour.order for tour in tours]))

    def _tours(self, matrices: list[Matrix]) -> list[Tour]:
        hard = {number: matrix for number, matrix in enumerate(matrices) if len(matrix) > 3 and matrix.any()}
        orders = dict(zip(hard, self._solve(list(hard.values())), strict=True)) if hard else {}
        return [tour_of(matrix, orders.get(number, range(len(matrix)))) for number, matrix in enumerate(matrices)]

    def _solve(self, matrices: list[Matrix]) -> list[list[int]]:
        whole = ((matrix * (_LONGEST_LEG / matrix.max())).round().astype(np.int64) for matrix in matrices)
        question = "\n".join(json.dumps(matrix.tolist()) for matrix in whole)
        command = [sys.executable, "-P", "-m", "aislewright_ortools.solver", str(self.seconds), str(self.steps)]
        answer = subprocess.run(command, input=question.encode(), capture_output=True, check=False)
        if answer.returncode:
            reason = answer.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise UnavailableError(f"OR-Tools failed ({reason}); install ortools again, or use --router auto.")
        return json.loads(answer.stdout)
