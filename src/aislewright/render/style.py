"""The colours that all pictures share."""

INK = "#1f2933"
MUTED = "#7b8794"
FLOOR = "#f7f6f2"
RACK = "#3b6ea5"
FIXED_RACK = "#8494a7"
DEPOT = "#d1342f"
PICK_AISLE = "#b9c2cc"
CROSS_AISLE = "#e8a33d"
DOCK = "#2f9e8f"
TOUR = "#d1342f"
OBSTACLES = {"column": INK, "wall": "#52606d", "room": "#d9d4c7", "keep-clear": "#fbe9c6"}
SCALE = "viridis"
