"""The last steps on a winner: small moves that help, and round angles that cost nothing."""

from collections.abc import Iterator

from aislewright.search.problem import Problem, Score
from aislewright.search.running.run import Run
from aislewright.search.running.scorer import Scorer

_STEPS = (0.06, 0.03, 0.015, 0.007, 0.003)
_ROUND_ANGLES = (90, 45, 15, 5, 1)


def polish(scorer: Scorer, run: Run, best: Score, until: float) -> Score:
    """Compass search: move one variable at a time, with ever smaller steps, until a share of the budget is used."""
    if not run.box.free:
        return best
    for size in _STEPS:
        while scorer.used < until:
            values = best.candidate.values
            moves = [
                {one.name: values[one.name] + way * size * (one.high - one.low)}
                for way in (1, -1)
                for one in run.box.free
            ]
            scores = scorer.score([run.varied(best, move)._replace(rival=best) for move in moves])
            if (better := min(scores, key=lambda score: score.cost)).cost >= best.cost * (1 - 1e-4):
                break
            best = better
    return best


def snap(scorer: Scorer, run: Run, best: Score, longest: float) -> Iterator[Score]:
    """Yield the layout with one angle after another made as round as it can be without a tour above `longest`."""
    angles = [variable.name for variable in run.box.free if variable.is_angle]
    if not angles:
        return
    for names in (angles, *([name] for name in angles)):
        values = best.candidate.values
        rounded = [{name: step * round(values[name] / step) for name in names} for step in _ROUND_ANGLES]
        rounder = [one for one in rounded if any(abs(values[name] - one[name]) > 1e-6 for name in names)]
        scores = scorer.score([run.varied(best, one) for one in rounder])
        if fitting := next((score for score in scores if score.cost <= longest), None):
            yield (best := fitting)


def simplicity(problem: Problem, score: Score) -> tuple[bool, int]:
    """Lower for a layout that is easier to build: all aisles square to each other, and few cross aisles."""
    blueprint = problem.build(score.candidate).blueprint
    if blueprint is None:
        return False, 0
    slants = {round((region.angle - blueprint.regions[0].angle) % 90, 3) % 90 for region in blueprint.regions}
    return len(slants) > 1, len(blueprint.cross_aisles)
