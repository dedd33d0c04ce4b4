"""Optimizers: ask and tell on the unit box. They know nothing about warehouses."""
