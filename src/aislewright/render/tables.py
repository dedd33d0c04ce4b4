"""Figures as rows of text, the same on the command line and in the report."""

from collections.abc import Sequence

from aislewright.evaluation.figures import Evaluation
from aislewright.evaluation.saving import Saving
from aislewright.model.design import Design
from aislewright.model.units import area_text, counted, length_text


def figure_rows(columns: Sequence[Evaluation], units: str) -> list[list[str]]:
    """A row for each figure, with a column for each evaluation."""
    rows = {
        "Mean tour": [length_text(figures.mean_tour, units) for figures in columns],
        "Depot to location, mean": [length_text(figures.mean_one_way, units) for figures in columns],
        "Locations": [f"{figures.locations:,}" for figures in columns],
        "Bays": [f"{figures.racks:,}" for figures in columns],
        "Floor area": [area_text(figures.floor_area, units) for figures in columns],
    }
    return [[name, *cells] for name, cells in rows.items()]


def method_text(figures: Evaluation) -> str:
    """What was measured, and how."""
    return (
        f"Measured on {counted(figures.orders, 'order')} of {counted(figures.skus, 'SKU')}, with the {figures.metric} "
        f"metric, the {figures.router} router and {figures.slotting} slotting."
    )


def saving_text(saving: Saving) -> str:
    """A saving with its interval."""
    return f"{saving.percent:.1f}% ({saving.low:.1f} to {saving.high:.1f})"


def reslotting_text(today: Evaluation, saving: Saving, units: str) -> str:
    """What slotting anew saves by itself."""
    return f"With today's slotting the mean tour is {length_text(today.mean_tour, units)}; slotting anew alone saves {saving_text(saving)}."


def design_rows(design: Design, units: str) -> list[list[str]]:
    """What a design consists of."""
    sizes, kinds = design.sizes, design.obstacles["kind"].value_counts()

    def size(metres: float) -> str:
        return length_text(metres, units, 2)

    angles = ", ".join(f"{angle:.4g}°" for angle in design.regions["angle"])
    rows = {
        "Drawing unit": design.origin.drawing_units,
        "Floor": area_text(design.floor_area, units),
        "Obstacles": ", ".join(
            counted(count, f"{kind} area" if "-" in kind else kind) for kind, count in kinds.items()
        ),
        "Depots": ", ".join(
            f"{name} ({share:.0%})" for name, share in zip(design.depots["name"], design.depots["share"], strict=True)
        ),
        "Racks": f"{counted(len(design.racks), 'bay')}, {counted(len(design.locations), 'location')}"
        if len(design.racks)
        else "",
        "Regions": angles and f"{len(design.regions)}, with aisles at {angles}",
        "Bay": f"{size(sizes.bay_width)} × {size(sizes.location_depth)}, {counted(sizes.levels, 'level')}, flue {size(sizes.flue)}",
        "Aisles": f"{size(sizes.aisle_width)}, cross aisles {size(sizes.cross_aisle_width)}",
    }
    return [[name, text or "none"] for name, text in rows.items()]
