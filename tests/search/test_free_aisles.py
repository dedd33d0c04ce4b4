import math

import numpy as np
import pytest
from checks import assert_buildable
from hypothesis import given, settings
from hypothesis import strategies as st

from aislewright.layout.building import building
from aislewright.layout.fill import Ground
from aislewright.layout.frame import Frame
from aislewright.layout.names import name_of
from aislewright.layout.new import template_named
from aislewright.model.site import Depot
from aislewright.model.sizes import Sizes
from aislewright.model.tables import design_of
from aislewright.search.candidates.mutations import Mutations
from aislewright.search.candidates.spaces.free import FreeAisles
from aislewright.search.running.stall import Stall


@pytest.fixture(scope="module")
def frame():
    return Frame.facing_depot(Ground(building(80, 44, [Depot(40, 1.5), Depot(60, 1.5, 0.5)], Sizes())))


@settings(max_examples=8)
@given(st.integers(0, 1000))
def test_any_moves_of_a_fan_build_a_valid_layout_that_its_variables_repeat(frame, seed):
    moves = Mutations(frame, np.random.default_rng(seed))
    sketch = moves.moved(moves.moved(moves.fanned()))
    values = sketch.values(frame)
    assert FreeAisles.of(values, frame).values(frame) == pytest.approx(values)
    assert_buildable(design_of(frame.ground.fill(sketch.space().blueprint(values, frame.ground))))


@pytest.mark.parametrize(("template", "name"), [("leaf", "leaf"), ("chevron", "chevron"), ("multi-block", "2 blocks")])
def test_a_layout_is_named_for_its_shape(frame, template, name):
    assert name_of(template_named(template, 2)(frame), frame) == name


def test_a_leaf_without_its_cross_aisles_is_no_leaf(frame):
    assert name_of(frame.blueprint([], lambda x, y: 90.0, "leaf"), frame) == "one block"


def test_a_stage_ends_once_it_has_stopped_gaining_and_not_before_it_has_a_layout():
    def end(cost_at):
        stall = Stall(100)
        return next((count for count in range(2000) if stall.ended(count, cost_at(count))), None)

    assert end(lambda count: 50.0) == 100
    assert end(lambda count: 0.99 ** min(count, 300)) == 600
    assert end(lambda count: math.inf) is None
