import os
from pathlib import Path

import pytest
from hypothesis import Phase, settings

import aislewright as aw
from aislewright.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, phases=[Phase.generate]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def projects(tmp_path_factory, monkeypatch):
    """The folder in which a studio keeps its projects, in place of the user's."""
    folder = tmp_path_factory.mktemp("projects")
    monkeypatch.setenv("AISLEWRIGHT_PROJECTS", str(folder))
    return folder


@pytest.fixture(scope="session")
def data():
    """The folder of third-party drawings, orders and known answers."""
    folder = os.environ.get("AISLEWRIGHT_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("AISLEWRIGHT_TEST_DATA does not name the folder of test data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parent.parent / "samples"


@pytest.fixture(scope="session")
def sample(samples):
    return aw.read(samples / "warehouse.dxf")


@pytest.fixture(scope="session")
def sample_orders(samples):
    return aw.read_orders(samples / "orders.csv")


@pytest.fixture(scope="session")
def improved(sample, sample_orders):
    return aw.optimize(sample, sample_orders, evaluations=150)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in a new folder, and return its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        out, err = capsys.readouterr()
        return status, out, "".join(line for line in err.splitlines(keepends=True) if not line.startswith("Compiling"))

    return run
