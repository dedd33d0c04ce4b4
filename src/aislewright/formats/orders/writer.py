"""Write demand as order lines."""

from pathlib import Path

import numpy as np
import pandas as pd

from aislewright.formats.tables import write_table
from aislewright.model.demand import Demand
from aislewright.model.files import PathLike, atomic


def write_orders(demand: Demand, path: PathLike) -> None:
    """Write the columns `order` and `sku` as .csv, .tsv, .xlsx or .parquet. The file appears only once it is whole."""
    orders = np.asarray(demand.orders, dtype=object).repeat(demand.list_sizes)
    skus = np.asarray(demand.skus, dtype=object)[demand.picks]
    with atomic(Path(path)) as draft:
        write_table(pd.DataFrame({"order": orders, "sku": skus}), draft)
