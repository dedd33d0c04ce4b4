"""Lead cross aisles around the columns that stand in them."""

import math

import numpy as np

from aislewright.geometry.compiled import Floats, Segments
from aislewright.geometry.shapes import NO_SEGMENTS, left_of, lengths
from aislewright.layout.filling.spans import TOUCH, column_boxes, turned
from aislewright.layout.solids import Solids

_TURN = math.radians(30)
_SPARE = 0.01


def around_columns(cross_aisles: Segments, widths: Floats, solids: Solids) -> Segments:
    """Return the cross aisles, each swerving just far enough to keep its full width past every column."""
    if len(solids.column_starts) == 1:
        return cross_aisles
    real = lengths(cross_aisles) > TOUCH
    pieces = [_swerving(*pair, solids) for pair in zip(cross_aisles[real], widths[real], strict=True)]
    return np.concatenate([NO_SEGMENTS, *pieces])


def _swerving(segment: Floats, width: float, solids: Solids) -> Segments:
    """Return one aisle as straight pieces. Past a line of columns that are close together, it stays to one side."""
    length = math.dist(segment[:2], segment[2:])
    along = (segment[2:] - segment[:2]) / length
    boxes = column_boxes(turned(solids.columns, np.concatenate([segment[:2], along])), solids.column_starts)
    half = width / 2
    boxes = boxes[
        (boxes[:, 1] < half - TOUCH) & (boxes[:, 3] > TOUCH - half) & (boxes[:, 2] > 0) & (boxes[:, 0] < length)
    ]
    if not len(boxes):
        return segment[None]
    corners, margin = [(0.0, 0.0)], half * math.tan(_TURN / 2) + _SPARE
    for start, low, end, high in boxes[boxes[:, 0].argsort()].tolist():
        ways = high + half + _SPARE, low - half - _SPARE
        shift = min(ways, key=abs)
        run = abs(shift) / math.tan(_TURN)
        if len(corners) > 1 and start - margin - run < corners[-1][0] + width:
            corners.pop()
            shift = ways[int(corners[-1][1] < 0)]
            run = abs(shift) / math.tan(_TURN)
        elif start - margin - run > corners[-1][0]:
            corners.append((start - margin - run, 0.0))
        corners += [(max(start - margin, corners[-1][0] + _SPARE), shift), (end + margin + _SPARE, shift)]
        corners.append((corners[-1][0] + run, 0.0))
    if corners[-1][0] < length:
        corners.append((length, 0.0))
    points = segment[:2] + np.array(corners) @ np.array([along, left_of(along)])
    return np.concatenate([points[:-1], points[1:]], axis=1)
