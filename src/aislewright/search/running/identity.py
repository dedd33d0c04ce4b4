"""A hash of what some work depends on, which tells whether an earlier run of it still holds."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from importlib.metadata import version

import numpy as np
import shapely


def identity(*values: object) -> str:
    """Return a text that changes with any number, shape or text in the values, and with the release."""
    digest = hashlib.sha256()
    for part in _parts((version("aislewright"), *values)):
        digest.update(b"%d:%b" % (len(part), part))
    return digest.hexdigest()


def _parts(value: object) -> Iterator[bytes]:
    if is_dataclass(value):
        value = [getattr(value, field.name) for field in fields(value)]
    elif isinstance(value, Mapping):
        value = sorted(value.items())
    if isinstance(value, shapely.Geometry):
        yield value.wkb
    elif isinstance(value, np.ndarray):
        yield repr(value.tolist()).encode() if value.dtype == object else value.tobytes()
    elif isinstance(value, list | tuple):
        yield b"%d items" % len(value)
        for item in value:
            yield from _parts(item)
    else:
        yield repr(value).encode()
