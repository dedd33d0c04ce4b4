"""The racks of a sketch."""
