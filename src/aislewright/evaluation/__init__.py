"""A design and its demand become figures. Drawn and generated layouts go through the same code."""
