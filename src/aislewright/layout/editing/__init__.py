"""Changes to a layout that alter what they name, and leave every other bay and aisle as it is."""
