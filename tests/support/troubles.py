"""Things that a plan shows besides the warehouse, and that look like parts of one. Nothing here uses Aislewright."""

import random

from known_site import MACHINE, OFFICE
from pen import box

ANNEX = (13.0, 9.0)
REACH = 32.0
"""How far behind the hall they are drawn."""


def draw_troubles(pen, site, wall):
    """`wall` draws a partition along some points."""
    rng = random.Random(site.width)
    for trouble in pen.habits.troubles:
        if trouble in _DRAWN:
            _DRAWN[trouble](pen, site, rng)
    if "desks" in pen.habits.troubles:
        (right, depth), back = ANNEX, site.length + 0.3
        wall([(right, back - 0.3), (right, back + depth), (0.0, back + depth), (0.0, back - 0.3)])


def _room_outlines(pen, site, rng):
    pen = pen.aside(rng.choice(("A-AREA-ROOM", "Rooms", "Office areas")))
    corners = [(0.0, OFFICE[1]), OFFICE, (OFFICE[0], 0.0), *site.corners[1:]] if site.office else site.corners
    pen.polyline(corners, closed=True)
    if site.office:
        pen.polyline(box(0, 0, *OFFICE), closed=True)


def _floor_outline(pen, site, rng):
    pen.aside(rng.choice(("FLOOR", "Slab", "Gebäude"))).polyline(site.corners, closed=True)


def _machine(pen, site, rng):
    left, bottom, right, top = MACHINE
    pen = pen.aside(rng.choice(("EQUIPMENT", "CONVEYOR TRACK", "Anlagen", "M-07", "Bracket press")))
    rng.choice((pen.polyline, pen.lines))(box(*MACHINE), closed=True)
    if rng.random() < 0.5:
        for step in range(1, 7):
            pen.line(*((left + step * (right - left) / 7, y) for y in (bottom, top)))
    else:
        pen.polyline(box(left + 0.3, bottom + 0.3, left + 1.5, bottom + 0.9), closed=True)


def _cars(pen, site, rng):
    pen = pen.aside(rng.choice(("CARS", "CAR BAYS", "PKW", "Stellplätze")))
    width, length = rng.choice(((2.5, 5.0), (2.4, 4.8), (2.7, 5.5)))
    for y in (site.length + 13, site.length + 19 + length):
        for x in (1 + width * place for place in range(rng.randint(7, 9))):
            pen.polyline(box(x, y, x + width, y + length), closed=True)


def _desks(pen, site, rng):
    seated, (width, depth) = rng.random() < 0.7, rng.choice(((1.6, 0.8), (1.4, 0.7), (1.8, 0.8)))
    pen.for_("text").text(pen.habits.word("office"), (5.0, site.length + 8.3))
    pen = pen.aside(rng.choice(("A-FURN", "Moebel", "Desks", "I-07")))
    for spine in (2.5, 6.5, 10.5):
        for y in (site.length + 1.8 + width * place for place in range(3)):
            for way in (1, -1):
                pen.polyline(box(spine, y, spine + way * depth, y + width), closed=True)
                if seated:
                    pen.circle((spine + way * (depth + 0.35), y + width / 2), 0.25)


def _arrows(pen, site, rng):
    pen = pen.aside(rng.choice(("MATERIAL FLOW", "Wege", "Z-12")))
    x, style = site.depot[0], rng.choice(("barbs", "triangle", "outline"))
    if style == "outline":
        half = [(0, 0.2), (3, 0.2), (3, 0.6)]
        corners = [*half, (4, 0), *((along, -across) for along, across in half[::-1])]
        pen.polyline([(x + along, 6 + across) for along, across in corners], closed=True)
        return
    for path in ([(x - 1.5, 0.6), (x - 1.5, 6.5), (3.0, 6.5)], [(x + 4.5, 0.6), (x + 4.5, 5.5), (x + 0.5, 5.5)]):
        pen.polyline(path)
        tip, y = path[-1]
        head = [(tip + 0.6, y + 0.25), (tip, y), (tip + 0.6, y - 0.25)]
        rng.choice((pen.polyline, pen.lines))(head) if style == "barbs" else pen.polyline(head, closed=True)


def _misleading_labels(pen, site, rng):
    text = pen.for_("text")
    if site.rows and pen.habits.facts != "text":
        text.text("Packing materials", site.rows[0].at(0.5, site.bay[1] / 2))
    if site.office:
        text.text("Shipping office", (1.5, 1.0))


def _dock_stairs(pen, site, rng):
    pen = pen.aside(rng.choice(("DOCK STAIRS", "Escalier quai", "Treppe Rampe")))
    pen.polyline(box(2.0, -1.9, 4.4, -0.7), closed=True)
    for x in (2.3 + 0.3 * step for step in range(7)):
        pen.line((x, -1.9), (x, -0.7))


def _sprinklers(pen, site, rng):
    pen, pitch, radius = pen.aside(rng.choice(("FP-HEADS", "F-09"))), rng.uniform(3, 4.2), rng.uniform(0.08, 0.14)
    for across in range(int((site.width - site.cut[0] - 2) / pitch)):
        for along in range(int((site.length - 6) / pitch) + 1):
            pen.circle((1.5 + pitch * across, 5.0 + pitch * along), radius)


_DRAWN = {
    "room outlines": _room_outlines,
    "floor outline": _floor_outline,
    "machine": _machine,
    "cars": _cars,
    "desks": _desks,
    "arrows": _arrows,
    "misleading labels": _misleading_labels,
    "dock stairs": _dock_stairs,
    "sprinklers": _sprinklers,
}
