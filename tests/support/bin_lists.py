"""Bin lists of sites whose geometry is known, and their tours from a formula."""

from itertools import permutations, product

import numpy as np
import pandas as pd

AISLES = "ABCDEFGHJKLMNPQRSTUVWXYZ"


def block(aisles=4, bays=8, levels=3, width=2.7, depth=1.1, aisle=3.0, flue=0.2, slots=1, first=0):
    """Return the bins of one block with aisles along y, and with the point from which each is picked."""
    rows = []
    for number, bay, level, slot in product(range(aisles), range(2 * bays), range(1, levels + 1), range(slots)):
        middle = depth + aisle / 2 + number * (aisle + 2 * depth + flue)
        x = middle + (aisle + depth) / 2 * (1 if bay % 2 else -1)
        y = aisle + (bay // 2 + (slot + 0.5) / slots) * width
        name = f"{AISLES[first + number]}-{bay + 1:02}-{level}" + (f"-{slot + 1}" if slots > 1 else "")
        rows.append((name, x, y, level, middle, y))
    return pd.DataFrame(rows, columns=["Bin", "X", "Y", "Level", "pick_x", "pick_y"])


def turned(bins, degrees, shift=(0.0, 0.0)):
    """Return the bins turned about the origin, and then moved."""
    angle, bins = np.radians(degrees), bins.copy()
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    for pair in (["X", "Y"], ["pick_x", "pick_y"]):
        bins[pair] = bins[pair].to_numpy() @ turn + shift
    return bins


def listed(bins):
    """Return only what a warehouse system would export."""
    return bins.drop(columns=["pick_x", "pick_y"]).round(4)


def order_lines(bins, orders=60, size=3, seed=0):
    """Return lines that pick a SKU from each bin, some far more often than others."""
    random = np.random.default_rng(seed)
    weights = random.permutation(1 / np.arange(3, len(bins) + 3))
    picks = np.concatenate([random.choice(len(bins), size, False, weights / weights.sum()) for _ in range(orders)])
    columns = {"Order": np.arange(orders).repeat(size) + 100, "SKU": [f"P{pick:04}" for pick in picks]}
    return pd.DataFrame(columns | {"Bin": bins["Bin"].to_numpy()[picks]})


def mean_tour(bins, lines, depot, cross_aisles, by="Order"):
    """Return the mean of the shortest tours on centre lines, by trying every sequence."""
    points = bins.set_index("Bin")[["pick_x", "pick_y"]]

    def apart(one, other):
        ways = [abs(one[1] - y) + abs(other[1] - y) for y in cross_aisles]
        return abs(one[1] - other[1]) if one[0] == other[0] else abs(one[0] - other[0]) + min(ways)

    def shortest(stops):
        return min(sum(map(apart, (depot, *way), (*way, depot))) for way in permutations(stops))

    return np.mean([shortest(points.loc[own].to_numpy().tolist()) for _, own in lines.groupby(by)["Bin"]])
