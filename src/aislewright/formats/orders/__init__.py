"""Order files: lines of order and SKU, or one basket a row."""

from aislewright.formats.orders.reader import read_orders
from aislewright.formats.orders.stock import read_stock
from aislewright.formats.orders.writer import write_orders

__all__ = ["read_orders", "read_stock", "write_orders"]
