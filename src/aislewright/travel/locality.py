"""Number the nodes of a large site so that measuring a walk reads few places in memory."""

import numpy as np

from aislewright.travel.paths import Paths

_FIT_THE_CACHE = 500


def with_portals_together(paths: Paths) -> Paths:
    """Return the same paths, with the nodes in the order in which the stops first have them as portals."""
    count, portals = len(paths.nodes), paths.portals
    if count <= _FIT_THE_CACHE:
        return paths
    order = np.argsort(np.unique(np.r_[portals.node, np.arange(count)], return_index=True)[1])
    portals = portals._replace(node=np.argsort(order)[portals.node])
    return paths._replace(nodes=paths.nodes[order], between=paths.between[np.ix_(order, order)], portals=portals)
