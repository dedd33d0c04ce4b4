"""How long the studio takes to answer an edit on the sample, beside reading and measuring that plan from scratch.

`python benchmarks/edits.py`. An answer is the edit, the figures on all orders, the check, the picture, and saving.
"""

import os
import tempfile
import time
from contextlib import closing
from statistics import median
from typing import Any

from flask.testing import FlaskClient

import aislewright as aw
from aislewright.cli.installation import sample_files
from aislewright.studio import Workbench
from aislewright.studio.app import create_app

ROUNDS = 5
SAMPLES = {file.name: file for file in sample_files()}


def steps(number: int) -> dict[str, tuple[str, dict[str, Any]]]:
    """The actions of one round. Each round has its own places, so that none is answered from memory."""
    x = 40 + 2.7 * number
    return {
        "Cut": ("draw_aisle", {"ends": [[x, 9], [x, 54]]}),
        "Tunnel": ("toggle_tunnel", {"point": [x - 24, 10.5]}),
        "One-way aisle": ("turn_aisle", {"point": [20, 14.1]}),
        "Turn a region": ("turn_region", {"region": 0, "angle": 45}),
        "Move the cut": ("move_aisle", {"aisle": 0, "ends": [[x + 5.4, 9], [x + 5.4, 54]]}),
        "Close the cut": ("remove_aisle", {"aisle": 0}),
        "Move the depot": ("set_depots", {"depots": [[x, 4, 1]]}),
        "Undo": ("undo", {}),
        "Template": ("apply_template", {"template": "chevron"}),
    }


def answer(client: FlaskClient, action: str, values: dict[str, Any]) -> float:
    """The seconds until the page has its new state."""
    began = time.perf_counter()
    response = client.post(f"/do/{action}", json=values)
    assert response.status_code == 200, response.json
    return time.perf_counter() - began


def from_scratch() -> float:
    """The seconds that a program takes to read the plan, measure it and check it."""
    orders, began = aw.read_orders(SAMPLES["orders.csv"]), time.perf_counter()
    design = aw.read(SAMPLES["warehouse.dxf"])
    aw.evaluate(design, orders)
    aw.check(design)
    return time.perf_counter() - began


if __name__ == "__main__":
    times: dict[str, list[float]] = {name: [] for name in steps(0)}
    with tempfile.TemporaryDirectory() as folder, closing(Workbench(samples=list(SAMPLES.values()))) as bench:
        os.environ["AISLEWRIGHT_PROJECTS"] = folder
        page = create_app(bench).test_client()
        answer(page, "open_sample", {})
        for number in range(ROUNDS + 1):
            for name, step in steps(number).items():
                times[name].append(answer(page, *step))
            answer(page, "restore", {})
    peer = median(from_scratch() for _ in range(ROUNDS))
    print(f"from scratch: {peer:.2f} s")
    for name, own in times.items():
        usual = median(own[1:])  # the first round compiles
        print(f"{name}: {usual:.2f} s, at most {max(own[1:]):.2f} s, {usual / peer:.2f} x")
