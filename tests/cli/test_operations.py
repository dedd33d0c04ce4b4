"""Commands on what a warehouse system exports, against answers that were computed without Aislewright."""

import json
import os
import shutil
from functools import reduce
from pathlib import Path

import pandas as pd
import pytest
from replay import replayed

FOLDER = Path(os.environ.get("AISLEWRIGHT_TEST_DATA", "nowhere")).resolve() / "operations"
CASES = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.is_dir() else []
STATED = {
    "bin-master-mm": ["mm"],
    "bin-names-only": ["depot"],
    "names-dotted": ["matched"],
    "names-packed": ["matched"],
    "names-bay-only": ["matched"],
    "unknown-bin": ["Left out 3 lines", "such as"],
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_command_gives_its_known_answer(cli, samples, case):
    shutil.copytree(FOLDER, ".", dirs_exist_ok=True)
    shutil.copytree(samples, "samples")
    if case["name"] == "thousands-separator":
        status, out, err = cli(*case["command"])
        assert status != 0
        assert "1.000" in out + err
        return
    words = ["--evaluations=30" if word == "--time-limit" else word for word in case["command"] if word != "10"]
    status, out, err = cli(*words, "--json")
    assert status == 0, err
    answer = json.loads(out)
    for path, right in case["expect"].items():
        value = reduce(lambda part, key: part[int(key) if key.isdecimal() else key], path.split("."), answer)
        assert right[0] <= value <= right[1] if isinstance(right, list) else value == right, (path, value)
    if words := STATED.get(case["name"]):
        assert any(all(word in note for word in words) for note in answer["assumptions"])
    if case["name"] == "stock-moves":
        stock, moves = pd.read_csv("stock.csv"), pd.read_csv("moves.csv", keep_default_na=False)
        assert len(moves)
        replayed(zip(stock["SKU"], stock["Bin"], strict=True), moves, pd.read_csv("bins.csv")["Bin"])
    if case["name"] == "payback":
        assert not answer["changed"]
    if case["name"] == "uniform-reslotting":
        assert (pd.read_csv("moves.csv")["saving_percent"] <= 4).all()
