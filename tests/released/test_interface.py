"""Nothing that a release offered goes missing. Each has a file `interface-*.toml`, which never changes."""

import inspect
import json
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pandas as pd
import pytest

import aislewright as aw
from aislewright import plugin
from aislewright.cli import aislewright
from aislewright.model import registry
from aislewright.studio.actions import ACTIONS
from aislewright.studio.app import create_app

RELEASES = [tomllib.loads(file.read_text(encoding="utf-8")) for file in Path(__file__).parent.glob("interface-*.toml")]
MONEY = "--wage 24 --orders-per-year 900000 --move-cost 1"
JSON_COMMANDS = {
    "import": "import warehouse.dxf",
    "new": "new chevron -o new.gpkg --locations 100",
    "evaluate": "evaluate warehouse.dxf --orders today.csv --moves moves.csv --sequence sequence.csv",
    "compare": "compare warehouse.dxf warehouse.dxf --lists 20",
    "check": "check warehouse.dxf --aisle-width 3.5m",
    "optimize": f"optimize warehouse.dxf --orders today.csv --evaluations 70 --trade-off 90 -o out {MONEY}",
    "experiment": "experiment sheet.csv -o study --workers 1",
    "simulate": "simulate warehouse.dxf --lists 20 --pickers 3",
    "staffing": "simulate warehouse.dxf --lists 20 --pickers 2,3",
}


def released(section):
    return [(name, words.split()) for release in RELEASES for name, words in release[section].items()]


def all_released(section, name):
    return [word for own, words in released(section) if own == name for word in words]


def missing(words, present):
    return [word for word in words if word not in present]


def keys_in(value, prefix=""):
    """The dotted path of each key, but not those below the keys that hold the user's own names."""
    for item in value if isinstance(value, list) else [value]:
        for key, inner in item.items() if isinstance(item, dict) else ():
            yield prefix + key
            if key not in ("layers", "variables"):
                yield from keys_in(inner, f"{prefix}{key}.")


def write_inputs(cli):
    cli("samples", ".")
    lines, bins = pd.read_csv("orders.csv"), aw.read("warehouse.dxf").locations["name"].to_numpy()
    lines.assign(location=bins[pd.factorize(lines["sku"], sort=True)[0]]).to_csv("today.csv", index=False)
    Path("sheet.csv").write_text("template,locations,lists,evaluations\none-block,60,20,\nchevron,60,20,8\n")


def test_every_call_still_binds():
    """A name with * is a keyword; the others also keep their place. A new parameter needs a default."""
    for name, words in released("functions"):
        signature = inspect.signature(resolve_name(name))
        positional = [word for word in words if not word.startswith("*")]
        assert list(signature.parameters)[: len(positional)] == positional, name
        signature.bind(*positional, **{word[1:]: None for word in words if word.startswith("*")})


def test_every_class_keeps_its_members():
    for name, words in released("classes"):
        found = resolve_name(name)
        annotated = [key for base in found.__mro__ for key in vars(base).get("__annotations__", ())]
        assert missing(words, [*dir(found), *annotated]) == [], name


def test_every_command_keeps_its_options():
    for name, words in released("commands"):
        options = [word for option in aislewright.commands[name].params for word in option.opts + option.secondary_opts]
        assert missing(words, options) == [], name


def test_every_part_keeps_its_name():
    for kind, words in released("parts"):
        assert missing(words, registry.names(kind)) == []
        assert all(callable(registry.find(kind, word)) for word in words)


def test_the_studio_keeps_its_routes():
    assert (
        missing(
            all_released("studio", "routes"),
            [rule.rule.replace(" ", "") for rule in create_app(None).url_map.iter_rules()],
        )
        == []
    )
    assert missing(all_released("studio", "actions"), ACTIONS) == []


@pytest.mark.parametrize("command", JSON_COMMANDS)
@pytest.mark.slow
def test_every_json_key_stays(cli, command):
    write_inputs(cli)
    status, out, errors = cli(*JSON_COMMANDS[command].split(), "--json")
    assert status == 0, errors
    assert missing(all_released("json", command), set(keys_in(json.loads(out)))) == []


def test_the_objects_that_are_returned_keep_their_attributes(sample, sample_orders):
    seen = []
    result = aw.optimize(sample, sample_orders, evaluations=70, trade_off=[90], progress=seen.append)
    objects = {
        "option": result.trade_off.options[0],
        "saving": result.candidate.saving,
        "trade_off": result.trade_off,
        "scenario": result.scenarios[0],
        "worth": result.worth,
        "progress": seen[-1],
        "sizes": sample.sizes,
        "origin": sample.origin,
    }
    for name, words in released("attributes"):
        assert missing(words, dir(objects[name])) == [], name
    for name, words in released("tables"):
        assert missing(words, getattr(sample, name).columns) == [], name
    assert isinstance(seen[-1].design(), aw.Design)


def test_a_space_still_finds_what_it_read_from_its_ground(sample, monkeypatch):
    read = []

    class Probe:
        name, variables = "probe", ()

        def blueprint(self, values, ground):
            sizes, site = ground.shell.sizes, ground.site
            read.append((sizes.aisle_width, ground.sizes.pitch, site.storage.area, site.perimeter.area, *ground.depot))
            blueprint = plugin.Frame.facing_depot(ground).blueprint([], lambda x, y: 90, self.name)
            read.append((ground.fill(blueprint).bays.capacity, len(ground.design(blueprint, sample.origin).locations)))
            return blueprint

    find = registry.find
    monkeypatch.setattr(registry, "find", lambda *part: (lambda: [Probe()]) if part[1] == "probe" else find(*part))
    result = aw.optimize(sample, aw.generate_orders(50, 20, 2), space="probe", evaluations=3, workers=1)
    assert np.isfinite(read[0]).all()
    assert read[1] == (len(result.candidate.design.locations),) * 2
