"""Titles and the colour bar as pictures, because VTK's own text reads `$` and `|` as markup and has few letters."""

import warnings
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from aislewright.render import style
from aislewright.render.scene.colours import Scale

_PIXELS = 200  # to the inch
_TEXT: dict[str, Any] = {"color": style.INK, "parse_math": False, "usetex": False, "ha": "center", "va": "center"}


def title_picture(title: str, width: int, height: int) -> Any:
    """Return a title as rows of RGB pixels."""
    figure = _figure(width, height)
    _write(figure, title, 0.4, size=18, weight="bold")
    return _pixels(figure)


def scale_picture(scale: Scale, width: int, height: int) -> Any:
    """Return a colour bar as rows of RGB pixels."""
    figure = _figure(width, height)
    _write(figure, scale.label, 0.8, size=14, weight="normal")
    bar = figure.add_axes((0.3, 0.42, 0.4, 0.18))
    palette = scale.palette
    bar.imshow([range(len(palette))], cmap=ListedColormap(palette), extent=(0, 1, 0, 1), aspect="auto")
    ticks = scale.ticks()
    bar.set_xticks([place for place, _ in ticks], [text for _, text in ticks])
    bar.set(yticks=[], frame_on=False)
    bar.tick_params(colors=style.INK, labelsize=12)
    return _pixels(figure)


def _figure(width: int, height: int) -> Figure:
    return Figure(figsize=(width / _PIXELS, height / _PIXELS), dpi=_PIXELS, facecolor="white")


def _write(figure: Figure, text: str, height: float, size: float, weight: str) -> None:
    """Write one line across the figure, smaller if it might not fit."""
    line = " ".join(text.split())
    fitting = figure.get_figwidth() * 72 / (0.7 * len(line) + 1)
    figure.text(0.5, height, line, size=max(min(size, fitting), 4), weight=weight, **_TEXT)


def _pixels(figure: Figure) -> Any:
    canvas: Any = FigureCanvasAgg(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas.draw()
    return np.array(canvas.buffer_rgba())[..., :3]
