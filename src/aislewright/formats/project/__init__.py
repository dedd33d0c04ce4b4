"""A project: a plan, how it is read, the options and the edits, and what a search has found."""
