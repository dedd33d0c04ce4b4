"""What a bin list says that its rows are for: pick faces, reserve, or no storage at all."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from aislewright.model.bays import PICK_FACE, RESERVE_BIN
from aislewright.model.units import counted
from aislewright.survey.bin_lists.listing import BinList

STATION, WALKWAY, WALL = "station", "walkway", "wall"
_ROLES = {
    RESERVE_BIN: r"r|rsv|res|r[eé]serv\w*|bulk|over(?:stock|flow)|buffer|puffer|replen\w*|back(?:stock|up)"
    r"|storage|store|nachschub\w*|vorrat\w*|scorta|pulm[aã]o|(?:no[nt]?|un|nicht)[\W_]*(?:pick|komm)\w*|存储",
    PICK_FACE: r"p|pf|pick\w*|forward|fwd|primary|prime|active|kommission\w*|komm|greif\w*"
    r"|pr[eé]l[eè]v\w*|prelievo|拣货",
}
_YES, _NO = "1|x|y|yes|true|j|ja|oui|si", "0|n|no|false|nein|non"
_OUT_OF_USE = r"deleted|removed|obsolete|ina[ck]ti[vf]e?|disabled|blocked|closed|gesperrt|gel[oö]e?scht|bloqu\w+"
_DEPOTS = r"depot|start|pack\w*|dispatch|despatch|ship\w*|outbound|versand|warenausgang|exp[eé]di\w*"
_DOCKS = r"dock\w*|door|gate|rampe?|tor|quai|muelle"
_USES = {
    WALL: r"walls?|pillar|obstacle|wand|mur|pared",
    WALKWAY: r"walk\w*|aisle|path\w*|corridor|road|way|passage|travel|gang|weg|fahrweg|all[eé]e|pasillo",
    STATION: rf"{_DEPOTS}|{_DOCKS}|stag(?:e|ing)|recv|rcv|receiv\w*|inbound|wareneingang|station|desk|qc|virtual",
}
_MOST_STATIONS = 0.05


def roles_in(cells: pd.Series, asked: str = "") -> pd.Series:
    """Return the role that each cell names, or an empty text. Yes and no answer whether it is the role that is `asked`.

    >>> roles_in(pd.Series(["Case pick", "BULK", "Non-pick", "STAGE"])).tolist()
    ['pick', 'reserve', 'reserve', '']
    """
    answers = {role: "" if not asked else f"|{_YES}" if role == asked else f"|{_NO}" for role in _ROLES}
    roles = _meanings(cells, {role: own + answers[role] for role, own in _ROLES.items()})
    return roles.mask(cells == "", next(role for role in _ROLES if role != asked)) if asked else roles


def out_of_use(cells: pd.Series, heading: str) -> pd.Series:
    """Return a mask of the bins that a status says are deleted or blocked. The heading may ask for a yes or a no."""
    is_said = _meanings(cells, {"out": _OUT_OF_USE}) != ""
    if re.search(f"(?i){_OUT_OF_USE}", heading):
        return is_said | cells.str.fullmatch(f"(?i){_YES}")
    return is_said | (cells.str.fullmatch(f"(?i){_NO}") & bool(re.search("(?i)a[ck]tiv|enabled", heading)))


def _meanings(cells: pd.Series, words: dict[str, str]) -> pd.Series:
    """Return the first meaning that each cell has a word of, or an empty text."""
    patterns = {meaning: re.compile(rf"(?i)(?<![^\W_])(?:{own})(?![^\W\d_])") for meaning, own in words.items()}
    codes, texts = pd.factorize(cells)
    found = [next((meaning for meaning, own in patterns.items() if own.search(text)), "") for text in texts]
    return pd.Series(np.array(found, dtype=object)[codes], cells.index, object)


def storage_only(bins: BinList) -> BinList:
    """Return a list with its walls, walkways and stations set apart, as their types or names tell them."""
    table = bins.table
    use = pd.Series("", table.index, object)
    for column in (name for name in ("type", "usage") if name in table):
        is_stacked = table.groupby(column)["level"].transform("nunique") > 1 if "level" in table else False
        use = use.where((use != "") | is_stacked, _meanings(table[column], _USES))  # wall racks are no walls
    if "role" in table:
        use[table["role"] != ""] = ""
    use[_are_open_floor(bins, use)] = WALKWAY
    by_name = _meanings(table["name"].str.replace(r"\d+", "", regex=True), {STATION: _USES[STATION]}) != ""
    if by_name.sum() <= max(_MOST_STATIONS * len(table), 2):
        use[by_name & (use == "")] = STATION
    if (use == "").all() or (use != "").all():
        return bins
    for kind, names in table["name"][use != ""].groupby(use):
        bins.notes.append(
            f"No storage: {counted(len(names), f'row for a {kind}', f'rows for {kind}s')}, such as {names.iloc[0]!r}."
        )
    return replace(bins.take((use == "").to_numpy()), others=table.assign(use=use)[use != ""])


def _are_open_floor(bins: BinList, use: pd.Series) -> pd.Series:
    """Return a mask of the rows of a type such as `Floor`, if they are the cells beside the racks and store nothing."""
    if "type" not in bins or "x" not in bins:
        return use != use
    is_floor = bins.table["type"].str.fullmatch(r"(?i)floor|ground|empty|free|open|boden|sol|suelo")
    floor, racks = bins.points[is_floor], np.unique(bins.points[~is_floor & (use == "")], axis=0)
    if len(racks) < 2 or not len(floor):
        return use != use
    step, to_floor = np.median(KDTree(racks).query(racks, 2)[0][:, 1]), KDTree(floor).query(racks)[0]
    return is_floor & bool(((to_floor > 0.3 * step) & (to_floor < 1.5 * step)).mean() > 0.8)


def stations_in(bins: BinList) -> tuple[str, ...]:
    """Return the names of a list's stations, such as its docks and staging lanes."""
    return tuple(bins.others["name"][bins.others["use"] == STATION])


def depot_among(others: pd.DataFrame) -> pd.Series | None:
    """Return the station where tours are likeliest to start: a packing desk before a dock. None if none has a place."""
    stations = others[others["use"] == STATION].dropna(subset=["x", "y"]) if "x" in others else others.iloc[:0]
    said = stations["name"].astype(object) + " " + (stations["type"].astype(object) if "type" in stations else "")
    kinds = _meanings(said, {"depot": _DEPOTS, "dock": _DOCKS})
    best = next((stations[kinds == kind] for kind in ("depot", "dock") if (kinds == kind).any()), None)
    return None if best is None else best.sort_values(["x", "y"]).iloc[(len(best) - 1) // 2]
