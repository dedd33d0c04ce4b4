"""The course of a search in pictures: its convergence, each new best layout, and a film of those."""

import io
from collections.abc import Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from aislewright.model.errors import InputError, UnavailableError
from aislewright.model.tables import design_of
from aislewright.model.units import METRES
from aislewright.render import style
from aislewright.render.plan import draw_plan, per_bay
from aislewright.render.tables import cost_text
from aislewright.search.result import Result
from aislewright.storage.slotting.policies import convenience
from aislewright.work.locations import Locations

_FRAME = (8.0, 6.4)
_DPI = 100
_FRAMES_A_SECOND, _LAST_FRAME_SECONDS = 3, 3


def draw_convergence(axes: Axes, log: pd.DataFrame, objective: str, units: str) -> None:
    """The best result so far against the layouts tried, a line for each phase, and dots for its finalists."""
    timed = objective == "time"
    for (phase, thorough, metric), steps in log.groupby(["phase", "thorough", "metric"], sort=False):
        colour, costs = (
            style.MUTED if phase == "conventional" else style.RACK,
            steps["cost"] / (1 if timed else METRES[units]),
        )
        if thorough:
            axes.plot(steps["evaluations"], costs, "o", markersize=3, color=colour, label=f"finalists, {metric}")
        else:
            axes.step(steps["evaluations"], costs, where="post", color=colour, label=f"{phase}, {metric}")
    axes.set(xlabel="Layouts tried", ylabel="Time per order (s)" if timed else f"Travel per order ({units})")
    axes.spines[["top", "right"]].set_visible(False)
    if len(log):
        axes.legend(frameon=False, fontsize=8, ncols=4, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)


def convergence_figure(log: pd.DataFrame, objective: str, units: str) -> Figure:
    """Return the convergence plot by itself."""
    figure = Figure(figsize=(8, 3.2), layout="constrained")
    draw_convergence(figure.subplots(), log, objective, units)
    return figure


def best_frames(result: Result, log: pd.DataFrame, units: str) -> Iterator[tuple[int, bytes]]:
    """For each new best layout, its iteration and a PNG of it, coloured by convenience, above the convergence."""
    figure = Figure(figsize=_FRAME, dpi=_DPI)
    above, below = figure.add_axes((0.02, 0.3, 0.96, 0.63)), figure.add_axes((0.1, 0.08, 0.86, 0.19))
    draw_convergence(below, log, result.objective, units)
    marker = below.axvline(0, color=style.DEPOT, linewidth=1)
    method, seen = replace(result.study.method, metric="centerline"), []
    list_size = result.study.sample.fitted_to.list_size
    for iteration, (step, layout) in enumerate(zip(result.log, result.logged_layouts, strict=True), 1):
        if step.best.candidate in seen:
            continue
        seen.append(step.best.candidate)
        design, locations = design_of(layout), Locations(layout, method, pairs=0).faces
        values = np.full(len(design.locations), np.nan)
        values[locations.index] = convenience(locations, list_size)
        above.clear()
        draw_plan(above, design, units, per_bay(design, values))
        cost = cost_text(step.cost, result.objective, units)
        facts = f"{cost} ({step.best.fidelity.metric}), {len(locations.reached):,} locations"
        above.set_title(f"Iteration {iteration}: {layout.name}, {facts}", fontsize=10, color=style.INK)
        marker.set_xdata([step.evaluations])
        picture = io.BytesIO()
        figure.savefig(picture, format="png", pil_kwargs={"compress_level": 3})
        yield iteration, picture.getvalue()


def check_animation(kind: str | None) -> None:
    """Refuse a kind of film that this installation cannot write."""
    if kind not in (None, "gif", "mp4"):
        raise InputError(f"There is no kind of animation called {kind!r}; ask for gif or mp4.")
    if kind == "mp4" and not find_spec("imageio_ffmpeg"):
        raise UnavailableError('MP4 needs FFmpeg; install it with pip install ".[video]", or ask for --animation gif.')


def write_animation(frames: list[bytes], path: Path) -> None:
    """Write PNG frames as a GIF or an MP4 that rests on the last one."""
    pictures = [Image.open(io.BytesIO(frame)).convert("RGB") for frame in frames]
    if path.suffix == ".gif":
        durations = [1000 // _FRAMES_A_SECOND] * (len(pictures) - 1) + [1000 * _LAST_FRAME_SECONDS]
        pictures[0].save(path, save_all=True, append_images=pictures[1:], duration=durations, loop=0)
        return
    import imageio_ffmpeg

    film = imageio_ffmpeg.write_frames(str(path), pictures[0].size, fps=_FRAMES_A_SECOND, ffmpeg_log_level="error")
    film.send(None)
    for picture in pictures + pictures[-1:] * _FRAMES_A_SECOND * _LAST_FRAME_SECONDS:
        film.send(picture.tobytes())
    film.close()
