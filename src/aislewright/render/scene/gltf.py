"""A scene as glTF 2.0, with y up and in metres.

Copies are written out in full, since many viewers lack the extension for instances. They share their indices, and
carry no normals, so viewers shade them flat.
"""

import base64
import json
import struct
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb

from aislewright.render.scene.description import Scene
from aislewright.render.scene.solids import Batch

_POINTS, _INDICES = 34962, 34963
_COMPONENTS = {"<u2": 5123, "<u4": 5125, "<f4": 5126}
_MOST_POINTS = 65_535  # that 16-bit indices can number
_SPACING = 1.15


def glb_bytes(scene: Scene) -> bytes:
    """Return the scene as binary glTF."""
    document, data = _Asset(scene).document()
    text = json.dumps(document, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    header = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + len(data), len(text), b"JSON")
    return b"".join([header, text, struct.pack("<I4s", len(data), b"BIN\0"), data])


def gltf_bytes(scene: Scene) -> bytes:
    """Return the scene as JSON glTF, with its geometry inside."""
    document, data = _Asset(scene).document()
    document["buffers"][0]["uri"] = "data:application/octet-stream;base64," + base64.b64encode(data).decode()
    return json.dumps(document, separators=(",", ":")).encode()


class _Asset:
    """The lists and the buffer of a glTF file: a node for each view, side by side, with a child for each batch."""

    def __init__(self, scene: Scene) -> None:
        self._lists: defaultdict[str, list[Any]] = defaultdict(list)
        self._data = bytearray()
        self._materials: dict[str, int] = {}
        step = _SPACING * float(np.ptp(scene.camera.sights[:, 0]))
        roots = [
            self._add(
                "nodes",
                name=view.title or "warehouse",
                translation=[number * step, 0, 0],
                children=[self._node(batch) for batch in view.batches],
                extras={"origin": view.origin.tolist()},
            )
            for number, view in enumerate(scene.views)
        ]
        self._add("scenes", nodes=roots)

    def document(self) -> tuple[dict[str, Any], bytearray]:
        """Return (the JSON document, the binary buffer)."""
        asset = {"version": "2.0", "generator": "Aislewright"}
        return {"asset": asset, "scene": 0, **self._lists, "buffers": [{"byteLength": len(self._data)}]}, self._data

    def _add(self, kind: str, /, **entry: Any) -> int:
        """Append an entry to the list `kind`, and return its index."""
        self._lists[kind].append(entry)
        return len(self._lists[kind]) - 1

    def _node(self, batch: Batch) -> int:
        mesh = self._add("meshes", name=batch.name, primitives=list(self._primitives(batch)))
        return self._add("nodes", name=batch.name, mesh=mesh)

    def _primitives(self, batch: Batch) -> Iterator[dict[str, Any]]:
        """Yield a batch's copies as glTF primitives, by colour, in runs short enough to share one list of indices."""
        size, triangles = len(batch.mesh.points), batch.mesh.triangles
        run = min(max(_MOST_POINTS // size, 1), np.bincount(batch.shade).max())
        indices = (size * np.arange(run)[:, None] + triangles.ravel()).astype("<u2" if size <= _MOST_POINTS else "<u4")
        shared = self._stored(indices, _INDICES)
        for shade in np.unique(batch.shade):
            alike = np.flatnonzero(batch.shade == shade)
            for which in np.split(alike, range(run, len(alike), run)):
                points = (batch.placed(which).reshape(-1, 3)[:, [0, 2, 1]] * (1, 1, -1)).astype("<f4")
                limits = {"min": points.min(axis=0).tolist(), "max": points.max(axis=0).tolist()}
                position = self._add(
                    "accessors", **self._stored(points, _POINTS), type="VEC3", count=len(points), **limits
                )
                yield {
                    "attributes": {"POSITION": position},
                    "indices": self._add("accessors", **shared, type="SCALAR", count=len(which) * triangles.size),
                    "material": self._material(batch.palette[shade]),
                }

    def _stored(self, array: Any, target: int) -> dict[str, int]:
        """Append an array to the buffer, and return what an accessor needs to find it."""
        view = self._add("bufferViews", buffer=0, byteOffset=len(self._data), byteLength=array.nbytes, target=target)
        self._data += array.tobytes() + bytes(-array.nbytes % 4)
        return {"bufferView": view, "componentType": _COMPONENTS[array.dtype.str]}

    def _material(self, colour: str) -> int:
        """Return the index of the matt material of this colour, which is added if it is new."""
        if colour not in self._materials:
            linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in to_rgb(colour)]
            matt = {"baseColorFactor": [*linear, 1], "metallicFactor": 0, "roughnessFactor": 0.85}
            self._materials[colour] = self._add("materials", name=colour, pbrMetallicRoughness=matt)
        return self._materials[colour]
