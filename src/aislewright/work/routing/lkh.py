"""Tours from Helsgaun's LKH, through elkai. Its licence is for non-commercial use, so it is never the default."""

from dataclasses import dataclass

from aislewright.geometry.compiled import Floats
from aislewright.model.errors import UnavailableError
from aislewright.work.routing.local_search import AutoRouter
from aislewright.work.routing.router import Router, Tour, tour_of

_LONGEST_LEG = 1e6  # elkai needs whole numbers, and aborts the process at about 3e7
_FEWEST_STOPS = 4


@dataclass(frozen=True)
class LkhRouter(Router):
    """The best of `runs` runs of LKH."""

    directed = True
    runs: int = 1

    def __post_init__(self) -> None:
        try:
            import elkai  # noqa: F401
        except ImportError:
            raise UnavailableError(
                'The router lkh needs elkai; install it with pip install ".[lkh]", or use --router auto.'
            ) from None

    def route(self, matrix: Floats) -> Tour:
        """Return LKH's tour of a distance matrix."""
        import elkai

        if len(matrix) < _FEWEST_STOPS or not matrix.any():
            return AutoRouter().route(matrix)._replace(gap=None)
        whole = (matrix * (_LONGEST_LEG / matrix.max())).round().astype(int).tolist()
        return tour_of(matrix, elkai.DistanceMatrix(whole).solve_tsp(runs=max(self.runs, 1))[:-1])
