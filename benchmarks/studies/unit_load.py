"""The setting that several studies share: locations of 1 × 1, aisles 3 wide, uniform demand, travel on centre lines."""

from typing import Any

import aislewright as aw

SIZES: dict[str, Any] = {"levels": 1, "location_width": 1, "location_depth": 1, "flue": 0, "aisle_width": 3}


def uniform(skus: int, lists: int = 10, list_size: int = 1, seed: int = 0) -> aw.Demand:
    """Lists in which every SKU is equally likely. Single picks are scored exactly, so a few lists of them will do."""
    return aw.generate_orders(skus, lists, list_size, "20/20", seed)


def search(demand: aw.Demand, **options: Any) -> tuple[aw.Design, dict[str, float]]:
    """The best design that a search of a new building finds, and its variables."""
    result = aw.optimize(None, demand, metric="centerline", workers=1, **{"slotting": "turnover"} | SIZES | options)
    assert result.candidate
    return result.candidate.design, dict(result.variables)
