import numpy as np
from aislewright_optuna import Tpe

import aislewright as aw


def asked(optimizer):
    """Every point of a whole run on a bowl whose bottom is at 0.3."""
    points = []
    while not optimizer.done:
        points.append(optimizer.ask())
        optimizer.tell(points[-1], ((points[-1] - 0.3) ** 2).sum(axis=1))
    return np.concatenate(points)


def test_it_closes_in_on_the_minimum():
    points = asked(Tpe(3, 0, None, trials=120))
    assert points.shape == (120, 3)
    distances = np.linalg.norm(points - 0.3, axis=1)
    assert distances.min() < 0.1
    assert np.median(distances[-40:]) < 0.6 * np.median(distances[:12])


def test_it_begins_at_the_start_and_repeats_with_its_seed():
    start = np.array([0.9, 0.1])
    one, same, other = (asked(Tpe(2, seed, start, trials=20)) for seed in (5, 5, 2**40))
    assert one[0].tolist() == start.tolist()
    assert np.array_equal(one, same)
    assert not np.array_equal(one, other)


def test_it_improves_a_warehouse():
    design, demand = aw.new("one-block", locations=1000, levels=1), aw.generate_orders(600, 300, 1)
    result = aw.optimize(
        design, demand, optimizer="optuna:batch=8", space="fishbone", capacity="80%", evaluations=100, workers=1
    )
    assert result.after.mean_tour < result.before.mean_tour
