"""The study of a site: its baseline, the orders that are held back, savings, prices, the ladder and the checks."""
