"""The chart of locations against travel."""

from matplotlib.figure import Figure

from aislewright.model.units import METRES
from aislewright.render import style
from aislewright.study.trade_off import TradeOff


def trade_off_figure(trade_off: TradeOff, objective: str, units: str) -> Figure:
    """Return the baseline and the best layout of each capacity, with the 95% interval of each saving."""
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes, baseline = figure.subplots(), trade_off.baseline.figures
    timed = objective == "time" and baseline.mean_time is not None
    before = baseline.mean_time or 0.0 if timed else baseline.mean_tour / METRES[units]
    axes.axhline(before, color=style.MUTED, linewidth=0.8, linestyle=":")
    axes.plot(baseline.locations, before, "s", color=style.INK, label=f"baseline: {trade_off.baseline.layout}")
    better = list({id(option): option for option in trade_off.options if option is not trade_off.baseline}.values())
    held = [option.figures.locations for option in better]
    costs = [before * (1 - option.saving.percent / 100) for option in better]
    if better:
        margins = [before * (option.saving.high - option.saving.percent) / 100 for option in better]
        axes.errorbar(held, costs, margins, fmt="o-", color=style.RACK, capsize=3, label="best found, 95% interval")
    for option, point in zip(better, zip(held, costs, strict=True), strict=True):
        axes.annotate(f"−{option.saving.percent:.1f}%", point, (6, 6), textcoords="offset points", fontsize=9)
    for number, capacity in enumerate(trade_off.capacities):
        label = None if number else "capacities searched"
        axes.axvline(capacity, color=style.PICK_AISLE, linewidth=0.8, zorder=0, label=label)
    axes.margins(0.08, 0.25)
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.set(xlabel="Locations", ylabel="Time per order (s)" if timed else f"Mean tour ({units})")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize=9)
    return figure
