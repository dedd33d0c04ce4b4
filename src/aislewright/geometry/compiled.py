"""The one way that hot loops are compiled, and the array types they take."""

import inspect
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from aislewright.geometry.kernel_cache import drop_stale

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = NDArray[np.object_]
Points: TypeAlias = Floats
"""Rows of x, y."""
Segments: TypeAlias = Floats
"""Rows of x0, y0, x1, y1."""

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function on first use, keep the machine code on disk, and let it run beside other threads."""
    return _compiled(function, nogil=True, error_model="numpy", _nrt=True)


def inner_kernel(function: _Function) -> _Function:
    """A kernel that allocates nothing, returns no array and meets no NaN, which spares it numba's bookkeeping."""
    return _compiled(function, nogil=True, error_model="numpy", _nrt=False, fastmath={"nnan", "nsz"})


def _compiled(function: _Function, **options: Any) -> _Function:
    try:
        compiled = numba.njit(cache=True, **options)(function)
        drop_stale(Path(inspect.getfile(function)), Path(compiled.stats.cache_path))
    except (OSError, RuntimeError):  # there is no folder that may be written to
        compiled = numba.njit(**options)(function)
    return cast("_Function", compiled)


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the wait, once, when a kernel is not in the cache."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and started.data["dispatcher"].py_func.__module__.startswith("aislewright."):
            self.said = True
            logging.getLogger("aislewright").info("Compiling for this machine. Only the first run does this.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
