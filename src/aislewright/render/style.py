"""The colours that all pictures share."""

INK = "#1f2933"
MUTED = "#7b8794"
FLOOR = "#f7f6f2"
RACK = "#3b6ea5"
RACK_TYPES = (RACK, "#3f9b77", "#9a6bb5", "#b5793b", "#7a9a2e", "#c0608a")
EXIT = "#2b8a3e"
REMOVED, ADDED, ALTERED = "#d1342f", "#1a9850", "#f0a01a"
FIXED_RACK = "#8494a7"
FIRST_BAY = "#f2b705"
DEPOT = "#d1342f"
PICK_AISLE = "#b9c2cc"
CROSS_AISLE = "#e8a33d"
DOCK = "#2f9e8f"
TOUR = "#d1342f"
PICKERS = {"idle": MUTED, "walking": "#1565c0", "picking": ADDED, "blocked": "#e0189c"}
"""By the states of a track, in their order."""
OBSTACLES = {"column": INK, "wall": "#52606d", "room": "#d9d4c7", "keep-clear": "#fbe9c6"}
SCALE = "viridis"


def rack_colour(rack_type: int) -> str:
    """Return the colour of the rack type with this index."""
    return RACK_TYPES[rack_type % len(RACK_TYPES)]
