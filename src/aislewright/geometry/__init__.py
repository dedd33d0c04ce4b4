"""Plane geometry on arrays and shapely objects. It knows nothing about warehouses."""
