"""Time the 3D scene of a large warehouse, against a build with one mesh and one actor for each part."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyvista as pv

import aislewright as aw
from aislewright.render.scene import Panel, show, write_scene
from aislewright.render.scene.description import describe
from aislewright.render.scene.plotter import actor_for

BLUEPRINT = "width = 545\ndepth = 280\nlevels = 5\nflue = 0.2\ndepots = [[270, 1.5]]\n"
SAMPLE = 50
"""The naive build makes one part in this many, and its time is scaled up."""


def seconds(work: Callable[[], object], runs: int = 1) -> float:
    """The median time that some work takes."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def instanced(panel: Panel) -> list[pv.Actor]:
    """From the design to actors that are ready to draw."""
    return [actor_for(batch) for batch in describe([panel]).views[0].batches]


def main() -> None:
    """Print the times and the sizes of the files."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "large.toml").write_text(BLUEPRINT)
        design = aw.read(folder / "large.toml")
        panel = Panel(design, values=np.random.default_rng(0).random(len(design.locations)))
        batches = describe([panel]).views[0].batches
        parts = [(batch, copy) for batch in batches for copy in range(len(batch.position))]
        sample = [(batch.placed(np.array([copy]))[0], batch.mesh.triangles) for batch, copy in parts[::SAMPLE]]
        fast = seconds(lambda: instanced(panel), runs=3)
        slow = SAMPLE * seconds(
            lambda: [pv.Actor(mapper=pv.DataSetMapper(pv.PolyData.from_regular_faces(*part))) for part in sample]
        )
        print(f"{len(design.locations):,} locations, {len(parts):,} parts")
        print(f"instanced build  {fast:7.2f} s")
        print(f"naive build      {slow:7.0f} s, {slow / fast:,.0f} times as long (from {len(sample):,} parts)")
        for suffix in (".png", ".html", ".glb"):
            path = folder / f"large{suffix}"
            write = show if suffix == ".png" else write_scene
            taken = seconds(lambda: write([panel], path))  # noqa: B023
            print(f"write {suffix:10} {taken:7.2f} s, {path.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
