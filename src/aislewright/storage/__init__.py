"""Where stock lies: today's bins, slotting, what fits, and the moves from one inventory to another."""
