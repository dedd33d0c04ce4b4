"""The log of a search: a row for each iteration, from which the best design of that moment can be rebuilt."""

import json
from dataclasses import asdict, replace
from pathlib import Path

import pandas as pd

from aislewright.formats import gabak
from aislewright.formats.bins import read_bin_list
from aislewright.formats.blueprint import blueprint_from, blueprint_values
from aislewright.formats.gis.features import revised
from aislewright.formats.plans import open_plan
from aislewright.formats.record import FORMAT_VERSION, check_version
from aislewright.formats.tables import read_sheets
from aislewright.layout.building import building
from aislewright.layout.fill import Ground
from aislewright.layout.naming import as_change_of
from aislewright.layout.standing import ground_of
from aislewright.model.design import Design
from aislewright.model.errors import InputError
from aislewright.model.racking import Rules
from aislewright.model.site import Depot, Layout, Origin
from aislewright.model.sizes import Sizes
from aislewright.model.tables import design_of
from aislewright.search.candidates.encodings import GABAK_SIZES, decode
from aislewright.search.result import Result
from aislewright.survey.choices import Choices
from aislewright.survey.survey import Survey

BASELINE = "baseline.gpkg"


def log_table(result: Result) -> pd.DataFrame:
    """Return the best candidate so far after each iteration, with its `cost` on the orders searched.

    That is the travel of an order in metres, or its time in seconds if that is the objective.
    """
    rows, in_place = [], result.problem is not None and isinstance(result.problem.place, Ground)
    for number, (step, layout) in enumerate(zip(result.log, result.logged_layouts, strict=True), 1):
        candidate, fidelity, cost, _, locations = step.best
        rows.append(
            {
                "iteration": number,
                "phase": step.phase,
                "seconds": round(step.seconds, 3),
                "evaluations": step.evaluations,
                "thorough": fidelity.careful,
                "metric": fidelity.metric,
                "orders": fidelity.orders,
                "cost": cost,
                "locations": locations,
                "floor_area": layout.site.hall.area,
                "layout": layout.name,
                "variables": json.dumps(candidate.values),
                "blueprint": json.dumps(_description(layout, in_place)),
            }
        )
    return pd.DataFrame(
        rows,
        columns=None
        if rows
        else ["iteration", "phase", "evaluations", "thorough", "metric", "orders", "cost", "blueprint"],
    )


def _description(layout: Layout, in_place: bool) -> dict[str, object]:
    site = layout.site
    assert layout.blueprint
    own = {"size": site.floor.bounds[2:], "depots": site.depots, "sizes": asdict(site.sizes)}
    return {"version": FORMAT_VERSION, **({} if in_place else own), **blueprint_values(layout.blueprint, 1.0)}


def read_log(path: Path, choices: Choices) -> Survey:
    """Return one design of our log or of GABAK's: the last, unless `choices` name a row. Any other table lists bins."""
    sheets = read_sheets(path)[0]
    top = [name.lower() for name in sheets[0].rows(int(sheets[0].filled()[0][0]) + 1)[-1]]
    if not ("blueprint" in top or gabak.is_log(top)):
        return read_bin_list(path, choices)
    header, *rows = sheets[0].padded()
    header = [name.lower() for name in header]
    number = len(rows) if choices.row is None else choices.row
    if not 1 <= number <= len(rows):
        raise InputError(f"The log has {len(rows)} rows, and no row {number}; choose one of them with --row.")
    row = dict(zip(header, rows[number - 1], strict=True))
    if "blueprint" in row:
        return revised(_rebuilt(row["blueprint"], path), choices)
    note = (
        "GABAK's log gives no sizes; those not given are its defaults: locations of 4 × 4 ft, aisles of 12 ft and a "
        "picker of 5 ft."
    )
    origin = Origin(drawing_units="ft", assumptions=(note,))
    design = decode(gabak.log_encoding(row), Sizes.of(GABAK_SIZES, choices.sizes), 0, origin)
    return revised(design, replace(choices, sizes={}))


def _rebuilt(description: str, path: Path) -> Design:
    try:
        values = json.loads(description)
        check_version(values["version"])
        blueprint = blueprint_from(values, 1.0)
        if "size" in values:
            site = building(
                values["size"][0],
                values["size"][1],
                [Depot(*depot) for depot in values["depots"]],
                Sizes(**values["sizes"]),
            )
            return Ground(site).design(blueprint, Origin(is_proposal=True))
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError("The blueprint in this row is damaged; choose another with --row.") from None
    if not path.with_name(BASELINE).is_file():
        raise InputError(
            f"The building of this search is in {BASELINE}, which is not beside the log; put it back there."
        )
    baseline = open_plan(path.with_name(BASELINE), Choices()).design
    if values["version"] == 1:  # its rows were packed bay by bay, and all were of the commonest type
        baseline = replace(baseline, regions=baseline.regions[:0], rules=Rules(buildable=False))
    layout = ground_of(baseline).fill(blueprint)
    return design_of(layout) if baseline.origin.is_proposal else as_change_of(baseline, layout)
