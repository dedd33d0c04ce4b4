"""Seeded ways to damage a file: its bytes, its DXF tags, its cells, or the values in its structure."""

import json
import re
import sqlite3
import tomllib
from contextlib import closing

import tomli_w

NUMBERS = (0, -1, 1, 2, 0.5, 1e-9, -1e-3, 360, 32767, 1e6, -1e9, 1e12, 1e308, 10**30, float("nan"), float("inf"))
TEXTS = (
    "",
    " ",
    "0",
    "-1",
    "x",
    "1e999",
    "nan",
    "1,5",
    "２",
    "²",
    "é货",
    "a\0b",
    "*",
    '"',
    "=1",
    "1:2",
    "3ft",
    "9" * 400,
)
VALUES = (*NUMBERS, *TEXTS, True, [], {}, [[]], [0, 0], [[0, 0]], [1, "a"], [{}], {"a": 1}, [[[5, 5], [5, 5]]])


def in_bytes(path, rng):
    data = bytearray(path.read_bytes())
    for _ in range(rng.choice((1, 1, 3, 20))):
        start, size = rng.randrange(len(data) or 1), rng.choice((1, 1, 4, 200))
        old = data[start : start + size]
        data[start : start + size] = rng.choice((rng.randbytes(size), rng.randbytes(size), bytes(size), b"", old * 2))
    path.write_bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.1 else data)


def in_tags(path, rng):
    """Mostly among the blocks and entities, and mostly so that the file still parses."""
    lines = path.read_bytes().splitlines()
    tags = list(zip(lines[::2], lines[1::2], strict=True))
    first = next(number for number, tag in enumerate(tags) if tag[1] == b"BLOCKS") * (rng.random() < 0.85)
    for _ in range(rng.choice((1, 3, 10, 60))):
        at = rng.randrange(first, len(tags) - 2)
        code = int(tags[at][0])
        if 10 <= code < 60:
            tags[at] = tags[at][0], str(rng.choice(NUMBERS)).encode()
        elif 60 <= code < 100:
            tags[at] = tags[at][0], b"%d" % rng.choice((0, 1, -1, 2, 8, 16, 64, 128, 999))
        elif code in (1, 2, 8):
            names = [value for other, value in tags if int(other) == code]
            tags[at] = tags[at][0], rng.choice((rng.choice(names), rng.choice(TEXTS).encode()))
        elif rng.random() < 0.2:
            del tags[at]
    path.write_bytes(b"".join(b"%s\n%s\n" % tag for tag in tags))


def in_cells(path, rng):
    cells = re.split("([,\n])", path.read_text(encoding="utf-8"))
    for _ in range(rng.choice((1, 2, 5))):
        cells[rng.randrange(0, len(cells), 2)] = rng.choice((*TEXTS, *map(str, NUMBERS), rng.choice(cells)))
    path.write_text("".join(cells), encoding="utf-8")


def _altered(value, rng, values):
    """The value with one part, at any depth, replaced or removed."""
    if not isinstance(value, dict | list) or not value:
        return rng.choice(values)
    value, chance = value.copy(), rng.random()
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if chance < 0.1:
        del value[key]
    else:
        value[key] = rng.choice(values) if chance < 0.2 else _altered(value[key], rng, values)
    return value


def in_json(path, rng):
    values = json.loads(path.read_bytes())
    for _ in range(rng.choice((1, 1, 4))):
        values = _altered(values, rng, (*VALUES, None))
    path.write_text(json.dumps(values), encoding="utf-8")


def in_toml(path, rng):
    values = _altered(tomllib.loads(path.read_text(encoding="utf-8")), rng, VALUES)
    path.write_text(tomli_w.dumps(values), encoding="utf-8")


def edit_geopackage(path, statement, **values):
    with closing(sqlite3.connect(path)) as database, database:
        for (trigger,) in database.execute("SELECT name FROM sqlite_master WHERE name LIKE 'rtree%update%'").fetchall():
            database.execute(f'DROP TRIGGER "{trigger}"')  # they call functions that only GDAL has
        database.execute(statement, values)


def in_database(path, rng):
    """What an edit in a GIS, or a script, can do to a GeoPackage."""
    with closing(sqlite3.connect(path)) as database:
        table = rng.choice(database.execute("SELECT table_name FROM gpkg_contents ORDER BY 1").fetchall())[0]
        column = rng.choice(database.execute(f"PRAGMA table_info({table})").fetchall()[1:])[1]
        value = rng.choice((*map(float, NUMBERS), *TEXTS, None))
        if table == "aislewright":
            record = json.loads(database.execute("SELECT record FROM aislewright").fetchone()[0])
            value = json.dumps(_altered(record, rng, (*VALUES, None)))
    statements = (
        *[f"UPDATE {table} SET {column} = :value WHERE fid = 1"] * 3,
        f"UPDATE {table} SET {column} = :value",
        f"DELETE FROM {table}",
        f"ALTER TABLE {table} RENAME COLUMN {column} TO other",
    )
    edit_geopackage(path, rng.choice(statements), value=value)
