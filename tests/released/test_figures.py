"""The figures that release 0.2.0 gave on the samples. A change to one of them has to be a correction."""

import pytest

import aislewright as aw


@pytest.mark.parametrize(
    ("options", "mean_tour"),
    [
        ({}, 165.011),
        ({"metric": "centerline", "slotting": "turnover"}, 216.573),
        ({"slotting": "abc"}, 202.55),
        ({"batch": 4, "batching": "savings"}, 254.422),
        ({"objective": "time"}, 176.789),
        ({"end": 0.5}, 146.16),
        ({"one_way": "alternate"}, 246.092),
        ({"router": "sequence"}, 171.016),
    ],
    ids=str,
)
def test_the_sample_has_its_tours(sample, sample_orders, options, mean_tour):
    assert aw.evaluate(sample, sample_orders, **options).mean_tour == pytest.approx(mean_tour, rel=1e-3)


@pytest.mark.parametrize(
    ("stocked", "slotting", "mean_tour"),
    [(False, "fitted", 87.834), (True, "fitted", 95.65), (True, "present", 158.695)],
)
def test_the_sample_with_two_rack_types_has_its_tours(samples, stocked, slotting, mean_tour):
    demand = aw.read_orders(samples / "mixed-orders.csv", stock=samples / "mixed-stock.csv" if stocked else None)
    figures = aw.evaluate(aw.read(samples / "mixed.dxf"), demand, slotting=slotting)
    assert figures.mean_tour == pytest.approx(mean_tour, rel=1e-3)


def test_two_templates_compare_as_they_did():
    pair = [aw.new(name, locations=360, levels=2) for name in ("one-block", "fishbone")]
    saving = aw.compare(pair, aw.generate_orders(300, 500, 3))[1].saving
    assert saving == pytest.approx((-2.019, -3.840, -0.198), abs=0.05)


def test_the_sample_gets_the_advice_that_it_got(improved):
    assert improved.before.mean_tour == pytest.approx(167.18, rel=1e-3)
    assert (improved.recommended.kind, improved.recommended.bays_touched) == ("retrofit", 24)
    assert improved.saving_percent == pytest.approx(42.86, abs=0.3)


def test_a_shift_takes_the_time_that_it_took(sample, sample_orders):
    assert aw.simulate(sample, sample_orders, 10).mean_time == pytest.approx(202.3, rel=2e-3)
