"""Any sequence of edits keeps what it does not name, is undone exactly, and opens again as it was.

`AISLEWRIGHT_SEQUENCES=100 pytest tests/studio/test_edit_sequences.py` tries that many.
"""

import os
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from small_sites import draw_site
from studio_page import lasting, studio_page

import aislewright as aw

SHARES = st.integers(2, 98).map(lambda percent: percent / 100)
PLACES = st.tuples(SHARES, SHARES)
ANY = st.integers(0, 1000)
COLUMNS = [(x, y) for x in (12.0, 25.0) for y in (9.6, 20.4)]


def bays_in(design):
    """Each bay's place and direction, with the size of its type and whether it is a tunnel."""
    racks, middles = design.racks, design.racks.centroid
    places = zip(middles.x.round(2), middles.y.round(2), racks["facing"].round(1) % 360, strict=True)
    return dict(zip(places, zip(racks["depth"].round(2), racks["first_level"] > 1, strict=True), strict=True))


def one_way_in(design):
    """The middle of the stretch of one-way aisle before each bay, with its direction."""
    own = design.aisles[design.aisles["one_way"]]
    picks = np.unique(design.locations[["pick_x", "pick_y"]].to_numpy().round(3), axis=0)
    found = {}
    for line in own.geometry[own["kind"] == "pick"]:
        (x0, y0), (x1, y1) = line.coords
        for x, y in picks[shapely.dwithin(line, shapely.points(picks), 0.01)].round(2).tolist():
            found[x, y] = round(np.degrees(np.arctan2(y1 - y0, x1 - x0))) % 360
    return found


def differing(old, new):
    return [place[:2] for place in old.keys() | new.keys() if old.get(place) != new.get(place)]


class Editing(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.page = self.stack.enter_context(studio_page())
        self.history = []

    def teardown(self):
        self.stack.close()

    @initialize(site=st.sampled_from(["drawn", "two types", "chevron", "fishbone"]))
    def begin(self, site):
        self.page.do("generate", skus="20", lists="12", list_size="3")
        if site in ("drawn", "two types"):
            path = Path(self.stack.enter_context(TemporaryDirectory())) / "plan.dxf"
            draw_site(path, doubles=5, bays=12, shelving=site == "two types", columns=COLUMNS)
            self.state = self.page.drop(path)
        else:
            self.state = self.page.do("new_building", template=site, width="50", depth="32")
        self.types = set(self.page.design.racks["depth"].round(2))

    def point(self, place):
        return (np.array(place) * self.state["picture"]["size"]).round(2).tolist()

    def step(self, action, named, **values):
        """Take a step. Nothing outside the `named` floor changes, unless the page says why."""
        before, steps = self.page.design, len(self.page.bench.past)
        state = self.page.ask(action, **values)
        if "error" in state or len(self.page.bench.past) == steps:
            assert bays_in(self.page.design) == bays_in(before)
            return
        self.history.append(lasting(self.state))
        self.state, after = state, self.page.design
        area = named(state) if callable(named) else named
        changed = differing(bays_in(before), bays_in(after)) + differing(one_way_in(before), one_way_in(after))
        unnamed = [place for place in changed if not area.intersects(shapely.Point(place))]
        assert not unnamed or any(
            words in note for note in state["notes"] for words in ("did not line up", "came back")
        )

    def aisle_floor(self, state, aisle):
        return shapely.LineString(state["handles"]["aisles"][aisle]).buffer(7)

    @rule(start=PLACES, end=PLACES, square=st.sampled_from([None, 0, 1]))
    def cut(self, start, end, square):
        end = [own if axis != square else start[axis] for axis, own in enumerate(end)]
        bays = bays_in(self.page.design)
        self.step("draw_aisle", lambda state: self.aisle_floor(state, -1), ends=[self.point(start), self.point(end)])
        assert bays_in(self.page.design).items() <= bays.items()

    @precondition(lambda self: self.state["handles"]["aisles"])
    @rule(which=ANY)
    def close(self, which):
        aisle = which % len(self.state["handles"]["aisles"])
        self.step("remove_aisle", self.aisle_floor(self.state, aisle), aisle=aisle)

    @precondition(lambda self: self.state["handles"]["aisles"])
    @rule(which=ANY, shift=st.tuples(st.integers(-8, 8), st.integers(-8, 8)))
    def move(self, which, shift):
        aisle = which % len(self.state["handles"]["aisles"])
        ends, old = np.array(self.state["handles"]["aisles"][aisle]), self.aisle_floor(self.state, aisle)
        self.step(
            "move_aisle", lambda state: old | self.aisle_floor(state, aisle), aisle=aisle, ends=(ends + shift).tolist()
        )

    @rule(which=ANY, angle=st.sampled_from([0, 30, 45, 90, 135]))
    def turn(self, which, angle):
        regions = self.state["handles"]["regions"]
        region = which % len(regions)
        corners = [corner.split() for corner in regions[region]["path"].strip("MZ").split("ZM")[0].split("L")]
        self.step("turn_region", shapely.Polygon(np.array(corners, float)).buffer(0.1), region=region, angle=angle)
        angles = [one["angle"] for one in self.state["handles"]["regions"]]
        assert angles[:region] + angles[region + 1 :] == [one["angle"] for one in regions if one is not regions[region]]

    @rule(which=ANY)
    def tunnel(self, which):
        racks = self.page.design.racks
        tunnels = racks[racks["first_level"] > 1]
        among = tunnels if len(tunnels) and which % 2 else racks
        middle = among.centroid.iloc[which // 2 % len(among)]
        self.step("toggle_tunnel", middle.buffer(3.1), point=[middle.x, middle.y])  # rows may be staggered

    @rule(which=ANY)
    def one_way(self, which):
        design = self.page.design
        point = design.locations[["pick_x", "pick_y"]].iloc[which % len(design.locations)].tolist()
        aisles = design.aisles.geometry[design.aisles.distance(shapely.Point(point)) < 0.01]
        self.step("turn_aisle", aisles.union_all().buffer(0.1), point=point)
        assert bays_in(self.page.design) == bays_in(design)

    @rule(along=SHARES, add=st.booleans())
    def depot(self, along, add):
        point = [self.point((along, 0))[0], 1.0]
        values = {"point": point} if add else {"depots": [[*point, 1]]}
        self.step("add_depot" if add else "set_depots", shapely.Polygon(), **values)

    @rule(levels=st.sampled_from(["4", "5", "6"]))
    def levels(self, levels):
        self.step("set_size", shapely.Polygon(), name="levels", value=levels)

    @rule(which=ANY)
    def rename(self, which):
        types = self.state["plan"]["types"]
        name = types[which % len(types)]["name"]
        self.step("set_rack_type", shapely.Polygon(), rack_type=name, setting="name", value=f"{name} {which}")

    @rule(template=st.sampled_from(["chevron", "multi-block", "fishbone"]))
    def template(self, template):
        self.step("apply_template", shapely.box(-1, -1, 99, 99), template=template)

    @precondition(lambda self: self.history)
    @rule()
    def undo_and_redo(self):
        assert lasting(self.page.do("undo")) == self.history[-1]
        assert lasting(self.page.do("redo")) == lasting(self.state)

    @precondition(lambda self: self.history)
    @rule()
    def undo(self):
        self.state = self.page.do("undo")
        assert lasting(self.state) == self.history.pop()

    @rule()
    def reopen(self):
        with studio_page(self.page.folder) as again:
            assert lasting(again.state) == lasting(self.state)
        assert bays_in(aw.read(self.page.folder)) == bays_in(self.page.design)

    @invariant()
    def it_can_be_built(self):
        design = self.page.design
        kinds = {mark["text"].split(":")[0] for mark in self.state["findings"]["marks"]}
        assert "collision" not in kinds
        assert "unreachable bay" not in kinds or design.aisles["one_way"].any()
        assert set(design.racks["depth"].round(2)) == self.types


TestEditing = Editing.TestCase
TestEditing.settings = settings(
    max_examples=int(os.environ.get("AISLEWRIGHT_SEQUENCES", "4")),
    stateful_step_count=14,
    suppress_health_check=list(HealthCheck),
)
