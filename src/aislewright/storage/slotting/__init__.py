"""Which SKU goes into which location."""
