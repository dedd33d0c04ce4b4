"""Lay the aisles that go with racks which are already placed."""
