"""Figures as rows of text, the same on the command line and in the report."""

from collections.abc import Mapping, Sequence

from geopandas import GeoDataFrame

from aislewright.model.design import Design
from aislewright.model.units import area_text, counted, length_text, years_text
from aislewright.search.result import Result
from aislewright.study.figures import Evaluation, saving_between
from aislewright.study.option import RESLOT, Option
from aislewright.study.saving import Saving
from aislewright.study.trade_off import TradeOff
from aislewright.study.worth import Prices

_MOST_NAMES = 6


def cost_text(value: float, objective: str, units: str) -> str:
    """Return a value of the objective."""
    return f"{value:,.1f} s" if objective == "time" else length_text(value, units)


def objective_text(figures: Evaluation, objective: str, units: str) -> str:
    """Return the mean tour, or the time of an order if that is the objective."""
    return cost_text((objective == "time" and figures.mean_time) or figures.mean_tour, objective, units)


def before_and_after(result: Result) -> tuple[Option, Option] | None:
    """Return the two options that a result sets side by side; None if it changes nothing.

    New racks stand beside the baseline's, slotted alike. A re-slot stands beside today.
    """
    if result.changed:
        return result.study.baseline, result.chosen
    return (result.study.keep, result.chosen) if result.chosen.kind == RESLOT else None


def figure_table(result: Result, sides: Mapping[str, Evaluation], units: str) -> list[list[str]]:
    """Return a header and the figures of some sides, by their titles. If none of them is today, that comes first."""
    if result.builds_on_a_reslot:
        sides = {"Today": result.study.today, **sides}
    return [["", *sides], *figure_rows(list(sides.values()), units)]


def figure_rows(columns: Sequence[Evaluation], units: str) -> list[list[str]]:
    """Return a row for each figure, with a column for each evaluation."""
    share_tours = any(figures.batch > 1 or figures.travel_per_order < 0.999 * figures.mean_tour for figures in columns)
    rows = {
        "Mean tour": [length_text(figures.mean_tour, units) for figures in columns],
        "Travel per order": [length_text(figures.travel_per_order, units) for figures in columns if share_tours],
        "Time per order": [cost_text(figures.mean_time, "time", units) for figures in columns if figures.mean_time],
        "Depot to location, mean": [length_text(figures.mean_one_way, units) for figures in columns],
        "Locations": [f"{figures.locations:,}" for figures in columns],
        "Bays": [f"{figures.racks:,}" for figures in columns],
        "Floor area": [area_text(figures.floor_area, units) for figures in columns],
    }
    return [[name, *cells] for name, cells in rows.items() if cells]


def worth_rows(offered: Option | None) -> list[list[str]]:
    """Return a row for each known figure of an option's work, hours and money."""
    if offered is None or offered.worth is None:
        return []
    worth = offered.worth
    interval = " ({:,.0f} to {:,.0f})".format(*worth.yearly_saving_interval or (0, 0))
    share = f" ({worth.hours_saved_percent or 0:.1f}%)"
    rows = (
        ("Picking hours a year, today", worth.hours_before, "{:,.0f}".format),
        ("Hours saved a year", worth.hours_saved, ("{:,.0f}" + share).format),
        ("Saving a year (95% interval)", worth.yearly_saving, ("{:,.0f}" + interval).format),
        ("Bays to work on", worth.bays_moved, "{:,}".format),
        ("SKUs to move", offered.skus_moved if offered.figures.sample.holdings.are_known else None, "{:,}".format),
        ("Cost of the change", worth.move_cost, "{:,.0f}".format),
        ("Payback", worth.payback_years or None, years_text),
    )
    return [[name, text(value)] for name, value, text in rows if value is not None]


def prices_text(prices: Prices | None) -> str:
    """Return a sentence on the prices that are given, or nothing."""
    phrases = {
        "wage": "{} for an hour of picking",
        "orders_per_year": "{} orders a year",
        "move_cost": "{} to move a bay",
        "take_down_cost": "{} to remove a bay",
        "put_up_cost": "{} to buy and install a bay",
        "alter_cost": "{} to alter a bay",
        "sku_move_cost": "{} to move a SKU",
    }
    given = {name: value for name in phrases if (value := getattr(prices, name, None)) is not None}
    if "orders_per_year" in given:
        given["orders_per_year"] = round(given["orders_per_year"])
    parts = [phrases[name].format(f"{value:,.2f}".removesuffix(".00")) for name, value in given.items()]
    return f"The figures rest on {', '.join(parts)}." if parts else ""


def trade_off_rows(trade_off: TradeOff, objective: str, units: str) -> list[list[str]]:
    """Return a header, a row for the baseline, and a row for each capacity."""
    timed, whole = objective == "time", trade_off.baseline.figures.locations
    rows = [["At least", "Layout", "Locations", "Time per order" if timed else "Mean tour", "Saving (95% interval)"]]
    options = (trade_off.baseline, *trade_off.options)
    for capacity, option, above in zip((0, *trade_off.capacities), options, (None, *options), strict=False):
        figures = option.figures
        cells = [
            option.layout,
            f"{figures.locations:,} ({100 * (figures.locations / whole - 1):+.1f}%)" if capacity else f"{whole:,}",
            objective_text(figures, objective, units),
            saving_text(option.saving) if capacity else "",
        ]
        rows.append(
            [
                f"{capacity:,}" if capacity else "baseline",
                *(["nothing better", "", "", ""] if option is above else cells),
            ]
        )
    return rows


def trade_off_texts(result: Result) -> list[str]:
    """Return a sentence on what the lower capacities would buy, unless the ladder shows that."""
    if not (trade_off := result.trade_off):
        return []
    if not trade_off.gains:
        return [f"Going down to {trade_off.capacities[-1]:,} locations would buy nothing more."]
    whole, listed = trade_off.baseline.locations, [option.design for option in result.options]
    offers = []
    for option in (one for one in trade_off.gains if one.design not in listed):
        lost = 1 - option.locations / whole
        fewer = f"{lost:.1%} fewer locations" if lost > 0 else "fewer locations of one rack type"
        offers.append(f"{option.saving.percent:.1f}% with {fewer}")
    return [f"Other layouts save {', or '.join(offers)}."] if offers else []


def caveats(result: Result) -> list[str]:
    """Return a sentence on the scenarios in which the new layout is reliably worse, if there are any."""
    losses = [f"{-saving.percent:.1f}% with {name}" for name, _, saving in result.scenarios if saving.high < 0]
    return [f"The gain depends on the orders: it turns into a loss of {', and of '.join(losses)}."] if losses else []


def source_rows(result: Result, units: str) -> list[list[str]]:
    """Return a header and a row for each step from today's slotting to the new layout; nothing without drawn racks."""
    today, timed = result.reslotting, result.objective == "time"
    if not result.study.is_built or not (today or result.changed):
        return []
    steps = [("Drawn racks, today's slotting", today.figures)] if today else []
    steps.append((f"Drawn racks, {result.before.slotting} slotting", result.before))
    steps += [(f"New racks, {result.after.slotting} slotting", result.after)] * result.changed
    rows = [["", "Time per order" if timed else "Mean tour", "This step saves (95% interval)", "In all"]]
    for number, (name, figures) in enumerate(steps):
        savings = (saving_between(earlier[1], figures) for earlier in (steps[number - 1], steps[0]))
        cost = objective_text(figures, result.objective, units)
        rows.append([name, cost, *(saving_text(saving) if number else "" for saving in savings)])
    return [row[: len(steps) + 1] for row in rows]


def scenario_rows(result: Result) -> list[list[str]]:
    """Return a header, the measured orders, and a row for each change to them; nothing if there are no scenarios."""
    measured = (
        "as measured",
        result.before.sample.flow.list_size,
        Saving(result.saving_percent, *result.saving_interval),
    )
    rows = [[name, f"{size:.1f}", saving_text(saving)] for name, size, saving in (measured, *result.scenarios)]
    return [["Orders", "Lines per order", "Saving (95% interval)"], *rows] if result.scenarios else []


def finding_texts(findings: GeoDataFrame, design: Design, units: str) -> list[str]:
    """Return a sentence for each kind of finding of the buildability check."""
    texts = []
    for kind, rows in findings.groupby("kind", sort=False):
        names = list(dict.fromkeys(rows["name"]))
        listed = ", ".join(names[:_MOST_NAMES]) + f" and {len(names) - _MOST_NAMES} more" * (len(names) > _MOST_NAMES)
        least, most = (length_text(size, units) for size in (rows["size"].min(), rows["size"].max()))
        picker = length_text(design.sizes.picker_width, units)
        one, many, detail = {
            "collision": ("bay overlaps something", "bays overlap something", ""),
            "unreachable bay": ("bay cannot be reached", "bays cannot be reached", ""),
            "blocked dock": ("dock is blocked", "docks are blocked", f", down to {least} of free floor"),
            "narrow aisle": ("narrow place", "narrow places", f", down to {least} clear for a picker of {picker}"),
            "far from an exit": ("bay is too far from an exit", "bays are too far from an exit", f", up to {most}"),
            "low tunnel": ("tunnel is too low", "tunnels are too low", f", down to {least} clear"),
            "dead end": ("dead end", "dead ends", f", up to {most} long"),
        }[kind]
        texts.append(f"{counted(len(rows), one, many)}{detail}: {listed}.")
    return texts


def check_notes(findings: GeoDataFrame, design: Design, units: str) -> list[str]:
    """Return what a check went by, and what it is not."""
    rules, types, notes = design.rules, design.rack_types, []
    if truck := next(filter(None, (rules.given_truck(kind, types) for kind in types)), None):
        notes.append(f"Aisles for the truck {truck.name} are taken to need {length_text(truck.narrowest, units)}.")
    if longest := findings.attrs.get("longest_exit_walk"):
        limit = "give your code's limit with --exit-distance"
        if rules.exit_distance:
            limit = f"the limit is {length_text(rules.exit_distance, units)}"
        exits = counted(len(design.exits), "exit")
        notes.append(
            f"The longest walk from a bay to the nearest of {exits} is {length_text(longest, units)}; {limit}."
        )
    elif rules.exit_distance:
        notes.append("The plan shows no exit, so --exit-distance checks nothing; see --layer exit=NAME.")
    return [*notes, "This is a check of geometry, and no certificate: it knows no fire code or floor load."]


def difference_rows(options: Sequence[Option]) -> list[list[str]]:
    """Return a row for what becomes of the first design's bays in each of the others."""
    names = {"kept": "Bays that stay", "altered": "Bays altered", "removed": "Bays removed", "added": "Bays installed"}
    return [
        [text, "", *(f"{len(getattr(option.difference, name)):,}" for option in options[1:])]
        for name, text in names.items()
        if all(option.difference for option in options[1:])
    ]


def method_text(figures: Evaluation) -> str:
    """Return what was measured, and how."""
    return (
        f"Measured on {counted(figures.orders, 'order')} of {counted(figures.skus, 'SKU')}, with the {figures.metric} "
        f"metric, the {figures.router} router and {figures.slotting} slotting."
    )


def saving_text(saving: Saving) -> str:
    """Return a saving with its interval."""
    return f"{saving.percent:.1f}% ({saving.low:.1f} to {saving.high:.1f})"


def against_today_text(option: Option) -> str:
    """Return a sentence on what an option saves against today, or nothing if it is how things are today."""
    if option.today is None or option.figures is option.today:
        return ""
    what = "time" if option.figures.method.objective == "time" else "travel"
    return f"Against today it saves {saving_text(option.saving_against_today)} of the {what}."


def reslotting_text(today: Evaluation, saving: Saving, units: str) -> str:
    """Return what re-slotting saves by itself."""
    tour = length_text(today.mean_tour, units)
    gain = "saves" if saving.reliable else "is not reliably better:"
    of = f" of the {counted(today.orders, 'later order')}" if today.sample.is_later else ""
    return f"With today's slotting the mean tour{of} is {tour}; re-slotting alone {gain} {saving_text(saving)}."


def design_rows(design: Design, units: str) -> list[list[str]]:
    """Return what a design consists of."""
    sizes, kinds = design.sizes, design.obstacles["kind"].value_counts()

    def size(metres: float) -> str:
        return length_text(metres, units, 2)

    tunnels = int((design.racks["first_level"] > 1).sum())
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
        **{
            f"Type {kind.name}": f"{counted(int((design.racks['type'] == kind.name).sum()), 'bay')} of "
            f"{size(kind.width)} × {size(kind.depth)}, {counted(kind.levels, 'level')}, aisles {size(kind.aisle_width)}"
            for kind in design.rack_types
            if len(design.rack_types) > 1
        },
        **({"Zones": ", ".join(design.zones["type"])} if len(design.rack_types) > 1 else {}),
        **({"Tunnels": counted(tunnels, "bay")} if tunnels else {}),
        **({"Exits": str(len(design.exits))} if design.exits else {}),
        "Regions": angles and f"{len(design.regions)}, with aisles at {angles}",
        "Bay": f"{size(sizes.bay_width)} × {size(sizes.location_depth)}, {counted(sizes.levels, 'level')}, "
        f"flue {size(sizes.flue)}",
        "Aisles": f"{size(sizes.aisle_width)}, cross aisles {size(sizes.cross_aisle_width)}",
    }
    of_one_type = ("Bay", "Aisles") if len(design.rack_types) > 1 else ()
    return [[name, text or "none"] for name, text in rows.items() if name not in of_one_type]
