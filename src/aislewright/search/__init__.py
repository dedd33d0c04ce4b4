"""The search for a better layout: spaces, optimizers, budgets and workers."""
