"""Read the demand that some settings name, as a project, a command line or a row of a sheet gives them."""

from collections.abc import Mapping
from typing import Any

from aislewright.formats.orders import read_orders, read_stock
from aislewright.model import settings
from aislewright.model.demand import AnyDemand, generated_demand
from aislewright.model.settings import (
    COLUMN,
    COLUMNS,
    GENERATED,
    SETTINGS,
    STOCK,
    keywords_of,
)


def demand_of(values: Mapping[str, Any], seed: int) -> AnyDemand:
    """Return the orders in a file, or else generated ones: of the SKUs in stock, if there is a stock list."""
    if values.get("orders"):
        settings.refuse(values, GENERATED, "is for generated lists; leave it out, or leave out --orders.")
        return read_orders(values["orders"], **keywords_of(values, COLUMNS, (STOCK, COLUMN)))
    of_stock = (SETTINGS["sku_column"],) if values.get("stock") else ()
    settings.refuse(
        values, (one for one in COLUMNS if one not in of_stock), "describes a file of orders; add --orders."
    )
    if values.get("stock"):
        settings.refuse(
            values, [SETTINGS["skus"]], "is not needed, as the stock list has the SKUs; leave out one of them."
        )
        return read_stock(values["stock"], seed=seed, **keywords_of(values, GENERATED, of_stock, (COLUMN,)))
    return generated_demand(seed, **keywords_of(values, GENERATED))
