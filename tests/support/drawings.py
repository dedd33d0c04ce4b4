"""Draw a known site in a random mix of drafters' habits. Nothing here uses Aislewright."""

import random
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import ezdxf
import shapely
from habits import UNITS, Habits, random_habits, troubled
from known_site import DOCK_WIDTH, OFFICE, OFFICE_DOOR, WING, WING_GATE, WING_OPENING, KnownSite, known_site
from pen import Pen, box
from troubles import REACH, draw_troubles

_WALL, _PARTITION = 0.3, 0.12
_APART = 20.0


class Drawing(NamedTuple):
    path: Path
    site: KnownSite
    habits: Habits

    def place(self, point, building=0):
        """Where a point of the site is on the sheet, in metres."""
        x, y = point[0] + building * (self.site.width + _APART), point[1]
        return Pen(None, self.habits, self.habits.turn, self.habits.origin).metres((x, y))


def random_drawing(seed, folder, **size):
    rng = random.Random(seed)
    racked = rng.random() < 0.85
    habits = troubled(random_habits(rng, racked), random.Random(f"troubles {seed}"))
    return draw(known_site(rng, racked, habits.walls != "none", **size), habits, folder / f"plan-{seed}.dxf")


def draw(site, habits, path):
    site = replace(site, wing="wing" in habits.troubles, machine="machine" in habits.troubles)
    document = ezdxf.new(habits.version, units=0 if habits.version == "R12" else UNITS.get(habits.header, (0, 0))[1])
    document.encoding = habits.code_page
    sheet = Pen(document.modelspace(), habits, habits.turn, habits.origin)
    shifts = [(number * (site.width + _APART), 0.0) for number in range(habits.buildings)]
    if "wrapped" in habits.clutter:
        draw_building(sheet.block("A$C0FFEE", base=(3.0, -2.0)), site)
        for shift in shifts:
            sheet.insert("A$C0FFEE", shift)
    else:
        for shift in shifts:
            draw_building(replace(sheet, origin=sheet.metres(shift)), site)
    if "frame" in habits.clutter:
        behind = REACH * bool({"cars", "desks"} & {*habits.troubles})
        _frame(sheet.for_("frame"), shifts[-1][0] + site.width + WING[0] * site.wing, site.length + behind)
    if "xref" in habits.clutter:
        document.add_xref_def("survey.dwg", "SURVEY")
        sheet.insert("SURVEY", (0, 0))
    _save(document, habits, path)
    return Drawing(path, site, habits)


def draw_building(pen, site):
    habits = pen.habits
    for _ in range(1 + ("duplicates" in habits.clutter)):
        if habits.walls != "none":
            _walls(pen, site)
        _racks(pen.for_("rack"), site)
        _columns(pen.for_("wall" if habits.columns == "on walls" else "column"), site)
    _depot(pen, site)
    draw_troubles(pen, site, lambda face: _wall(pen.for_("wall"), face, _PARTITION, False, site))
    if habits.facts == "text":
        pen.for_("text").text(_levels_note(habits, site.levels), (site.width - 6, 5.0))
    if "grid" in habits.clutter:
        _grid(pen.for_("grid"), site)
    if "dimensions" in habits.clutter:
        _dimensions(pen.for_("text"), site)
    if "frozen" in habits.clutter:
        earlier = pen.on(f"{habits.name('rack')}_2019")
        pen.layout.doc.layers.get(earlier.layer).freeze()
        for step in range(8):
            earlier.polyline(box(8 + 2.7 * step, 3.5, 10.7 + 2.7 * step, 4.6), closed=True)


def _levels_note(habits, levels):
    return f"{levels}层" if habits.language == "zh" else f"{levels} {habits.word('levels')}"


def _walls(pen, site):
    habits, corners = pen.habits, site.corners
    gaps = [(x - DOCK_WIDTH / 2, x + DOCK_WIDTH / 2) for x in site.docks] if habits.door_gaps else []
    if site.wing:
        gaps.append(tuple(site.width + x for x in WING_GATE))
        for ends in ((0.0, WING_OPENING[0]), (WING_OPENING[1], WING[1])):
            _wall(pen.for_("wall"), [(site.width, y) for y in ends], _PARTITION, False, site)
    if gaps:
        around = [(gaps[-1][1], 0.0), *corners[1:], corners[0], (gaps[0][0], 0.0)]
        chains = [around, *([(gaps[i][1], 0.0), (gaps[i + 1][0], 0.0)] for i in range(len(gaps) - 1))]
    else:
        chains = [corners]
    outer = pen.aside("Envelope") if "cladding" in habits.troubles else pen.for_("wall")
    for chain in chains:
        _wall(outer, chain, _WALL, not gaps, site)
    if site.office:
        (right, top), (near, far) = OFFICE, OFFICE_DOOR
        _wall(pen.for_("wall"), [(0.0, top), (near, top)], _PARTITION, False, site)
        _wall(pen.for_("wall"), [(far, top), (right, top), (right, 0.0)], _PARTITION, False, site)
        pen.for_("door").line((near, top), (near, top - far + near))
        pen.for_("door").arc((near, top), far - near, 270, 360)
        pen.for_("text").text(habits.word("office"), (1.5, 2.0))


def _wall(pen, face, thickness, closed, site):
    """A wall on the right of the points of its `face`."""
    style = pen.habits.walls
    if style in ("single", "loose"):
        _thin_wall(pen, face, closed, site)
    elif style == "mline":
        pen.mline(face, thickness, closed)
    elif style == "wide":
        pen.polyline(_offset(face, thickness / 2, closed), closed, width=thickness)
    elif style == "parallel":
        pen.lines(face, closed)
        pen.lines(_offset(face, thickness, closed), closed)
    else:
        rear = _offset(face, thickness, closed)
        rings = [rear, face] if closed else [face + rear[::-1]]
        if style == "hatches":
            pen.hatch(*rings)
        else:
            for ring in rings:
                pen.polyline(ring, closed=True)


def _thin_wall(pen, face, closed, site):
    """One line, in which a curved corner is a bulge, an arc or a spline."""
    bend = site.corners[-14:-1]
    if site.shape != "curve" or bend[0] not in face:
        (pen.polyline if pen.habits.walls == "single" else pen.lines)(face, closed)
        return
    before, after = face[: face.index(bend[0]) + 1], face[face.index(bend[-1]) :]
    if pen.habits.walls == "single":
        pen.polyline(before + after, closed, bulges={len(before) - 1: 2**0.5 - 1})
        return
    pen.lines(before)
    pen.lines(after + before[:closed])
    if pen.habits.version < "R2010":
        pen.arc((bend[-1][0], bend[0][1]), site.cut[0], 0, 90)
    else:
        pen.spline(bend)


def _offset(points, distance, closed):
    if closed:
        return list(shapely.Polygon(points).buffer(distance, join_style="mitre").exterior.coords)[:-1]
    return list(shapely.LineString(points).offset_curve(-distance, join_style="mitre").coords)


def _racks(pen, site):
    habits, (width, depth) = pen.habits, site.bay
    for number, row in enumerate(site.rows + site.wall_rows):
        if habits.naming == "layer a bay":
            pen = pen.on(f"{number + 1:02}-00")
        if habits.racks == "rows":
            pen.polyline(site.outline(row, 0, row.bays), closed=True)
        elif habits.racks == "nested":
            pen.insert(_row_block(pen, site, row.bays), row.corner, row.along, row.back)
        elif habits.racks == "minsert":
            array = pen.insert(_bay_block(pen, site), row.corner, row.along, row.back)
            array.grid((1, row.bays), (0, pen.size(width)))
        elif habits.racks == "ladders":
            for back in (0, depth):
                pen.line(row.at(0, back), row.at(row.bays * width, back))
            pen.line(row.at(0, 0), row.at(0, depth))
        for bay in range(row.bays):
            name = f"{number + 1:02}-{bay + 1:02}"
            _bay(pen.on(name) if habits.naming == "layer a bay" else pen, site, row, bay, name)
            if habits.facts == "text":
                pen.for_("text").text(name, row.at((bay + 0.4) * width, 0.45 * depth), 0.15)


def _bay(pen, site, row, bay, name):
    habits, (width, depth), corners = pen.habits, site.bay, site.outline(row, bay)
    style = habits.racks
    if style in ("blocks", "extruded", "anonymous", "stretched", "bodies"):
        scale = (2, 0.5) if style == "stretched" else (1, 1)
        reference = pen.insert(_bay_block(pen, site), corners[0], row.along, row.back, style == "extruded", scale)
        if habits.facts == "attributes":
            for thing, value in (("name", name), ("levels", site.levels)):
                reference.add_attrib(habits.word(thing).upper(), str(value), pen.at(corners[0]))
    elif style in ("outlines", "lines", "ladders"):
        if style == "ladders":
            pen.line(*corners[1:3])
        else:
            (pen.polyline if style == "outlines" else pen.lines)(corners, closed=True)
        _details(pen, width, depth, lambda x, y: row.at(bay * width + x, y))
    elif style in ("hatches", "solids"):
        (pen.hatch if style == "hatches" else pen.solid)(corners)
    elif style in ("faces", "polyfaces", "meshes"):
        pen.prism(corners, 6.0, style)


def _bay_block(pen, site):
    habits, (width, depth) = pen.habits, site.bay
    name = None if habits.racks == "anonymous" else f"{habits.name('rack')}-{width * 1000:.0f}"
    for block in pen.layout.doc.blocks:
        if block.name == name or (not name and block.name.startswith("*U")):
            return block.name
    inner = pen.block(name, base=(0.5, 0.25))
    across, up = (0.5, 2) if habits.racks == "stretched" else (1, 1)
    if habits.racks == "bodies":
        inner.prism(box(0, 0, width, depth), 6.0, "bodies")
    else:
        inner.polyline(box(0, 0, width * across, depth * up), closed=True)
    _details(inner, width, depth, lambda x, y: (x * across, y * up))
    return inner.layout.name


def _row_block(pen, site, bays):
    name = f"G{bays}"
    if name not in pen.layout.doc.blocks:
        inner = pen.block(name)
        for bay in range(bays):  # every other bay is mirrored
            inner.insert(_bay_block(pen, site), ((bay + bay % 2) * site.bay[0], 0), (1 - 2 * (bay % 2), 0))
    return name


def _details(pen, width, depth, place):
    """What drafters draw inside a bay. Pallets stand proud of the beams where the bay is deep enough for them."""
    details = pen.habits.details
    shape = pen.lines if pen.habits.racks in ("lines", "ladders") else pen.polyline

    def rectangle(*bounds, draw=shape):
        draw([place(*corner) for corner in box(*bounds)], closed=True)

    if "beams" in details:
        for y in (0.0, depth - 0.05):
            rectangle(0.05, y, width - 0.05, y + 0.05)
    if "uprights" in details:
        for x, y in box(0, 0, width - 0.08, depth - 0.08):
            rectangle(x, y, x + 0.08, y + 0.08)
    if "cross" in details:
        pen.line(place(0, 0), place(width, depth))
        pen.line(place(width, 0), place(0, depth))
    if "pallets" in details:
        count, proud = int(width / 0.88), 0.05 if depth == 1.1 else -0.07
        pallets = pen.for_("pallet") if "beams" in details else pen
        for x in ((number + 0.5) * width / count for number in range(count)):
            rectangle(x - 0.4, -proud, x + 0.4, depth + proud, draw=getattr(pallets, shape.__name__))


def _columns(pen, site):
    style, half = pen.habits.columns, site.column_size / 2
    flange = [(-half, -half), (half, -half), (half, 0.02 - half), (0.01, 0.02 - half), (0.01, half - 0.02)]
    profile = [*flange, (half, half - 0.02)]
    profile += [(-x, -y) for x, y in profile]
    name = pen.habits.name("column")
    if style == "blocks" and name not in pen.layout.doc.blocks:
        inner = pen.block(name)
        inner.lines(box(-half, -half, half, half), closed=True)
        inner.solid(box(-half, -half, half, half))
    for number, (x, y) in enumerate(site.columns):
        if "steelwork" in pen.habits.troubles and number == len(site.columns) // 2 > 1 and style != "blocks":
            pen = pen.aside("STEELWORK")
        if style == "circles":
            pen.circle((x, y), half)
        elif style == "blocks":
            pen.insert(name, (x, y))
        else:
            corners = profile if style == "profiles" else box(-half, -half, half, half)
            pen.polyline([(x + dx, y + dy) for dx, dy in corners], closed=True)


def _depot(pen, site):
    habits = pen.habits
    if habits.depot == "point":
        pen.for_("depot").point(site.depot)
    elif habits.depot == "label":
        pen.for_("text").text(habits.word("start"), site.depot)
    else:
        thing = "depot" if habits.depot == "block" else "dock"
        if habits.name(thing) not in pen.layout.doc.blocks:
            symbol = pen.block(habits.name(thing))
            if thing == "depot":
                symbol.circle((0, 0), 0.5)
                symbol.lines([(-0.5, 0), (0, 0.5), (0.5, 0), (0, -0.5)], closed=True)
            else:
                symbol.polyline(box(-DOCK_WIDTH / 2, -0.2, DOCK_WIDTH / 2, -0.1), closed=True)
        for place in [site.depot] if thing == "depot" else [(x, 0.0) for x in site.docks]:
            pen.for_(thing).insert(habits.name(thing), place)


def _grid(pen, site):
    """Axes through the columns, with a bubble at one end."""
    xs, ys = ({place[axis] for place in site.columns} or {9.0, 18.0} for axis in (0, 1))
    for number, x in enumerate(sorted(xs), 1):
        pen.line((x, -2.0), (x, site.length + 3.0))
        pen.circle((x, site.length + 3.5), 0.5)
        pen.text(str(number), (x, site.length + 3.4))
    for y in sorted(ys):
        pen.line((-3.0, y), (site.width + 2.0, y))
        pen.circle((-3.5, y), 0.5)


def _dimensions(pen, site):
    """The width as a dimension, and the length as one that was exploded."""
    ends = pen.at((0, 0)), pen.at((site.width, 0))
    pen.layout.add_aligned_dim(*ends, -pen.size(4.0), dxfattribs=pen.style).render()
    pen.line((-5.0, -0.3), (-5.0, site.length + 0.3))
    for y in (0.0, site.length):
        pen.line((-0.5, y), (-5.3, y))
        pen.line((-5.2, y - 0.2), (-4.8, y + 0.2))
    pen.text(f"{site.length:.2f}", (-5.5, site.length / 2))


def _frame(pen, right, top):
    left, bottom, right, top = -10.0, -14.0, right + 12.0, top + 8.0
    pen.polyline(box(left - 1, bottom - 1, right + 1, top + 1), closed=True)
    pen.lines(box(left, bottom, right, top), closed=True)
    pen.polyline(box(right - 18, bottom, right, bottom + 6), closed=True)
    for y in (2, 4):
        pen.line((right - 18, bottom + y), (right, bottom + y))
    pen.text("Level 1, 1:200", (right - 17, bottom + 0.5))


def _save(document, habits, path):
    document.saveas(path, fmt="bin" if habits.file == "binary" else "asc")
    data = path.read_bytes()
    if habits.file == "damaged":  # a whole number written as a decimal, and a section left open
        data = data.replace(b" 70\n0\n", b" 70\n0.0\n").replace(b"  0\nENDSEC\n  0\nEOF", b"  0\nEOF")
    elif habits.file == "no subclasses":
        data = re.sub(rb"(LWPOLYLINE\n(?:.*\n){2,4})100\nAcDbEntity\n((?:.*\n)*?)100\nAcDbPolyline\n", rb"\1\2", data)
    path.write_bytes(data)
