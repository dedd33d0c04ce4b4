"""How many orders a mean tour needs."""

import math
from statistics import NormalDist

from aislewright.geometry.compiled import Floats


def orders_needed(tours: Floats, error: float = 0.01, confidence: float = 0.95) -> int | None:
    """Return how many orders give the mean tour to within a share `error`, judging by a sample of tour lengths.

    N = (z s / (error × mean))², where s is the sample's standard deviation and z the normal quantile for the
    `confidence` (Öztürkoğlu and Mağara 2019). With fewer than two tours there is no telling, and it is None.

    >>> import numpy as np
    >>> orders_needed(np.array([80.0, 100.0, 120.0]))
    1537
    """
    if len(tours) < 2:
        return None
    spread = NormalDist().inv_cdf((1 + confidence) / 2) * tours.std(ddof=1)
    return max(math.ceil((spread / (error * tours.mean())) ** 2), 1) if spread else 1
