"""The steps of a fill: what blocks a row, how rows are packed, and how aisles get past columns."""
