"""How many random drawings are read right, and whether the others come with a warning.

Run `python benchmarks/random_drawings.py [COUNT [FIRST_SEED]]`. The drawings are those of the tests: a known site,
in a random mix of drafters' habits and of things that look like parts of a warehouse. It fails below 98%, or on a
silent misread.
"""

import logging
import sys
import tempfile
from pathlib import Path

import aislewright as aw

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))

from drawings import random_drawing
from truth import faults, unwarned

LEAST_RIGHT = 0.98


def main(count: int = 400, first: int = 0) -> int:
    """Print each drawing that is misread, and then the counts. Return the exit status."""
    logging.getLogger("ezdxf").setLevel(logging.ERROR)
    wrong = silent = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            drawing = random_drawing(seed, Path(folder))
            try:
                design = aw.read(drawing.path)
            except aw.InputError as error:
                found, quiet = {"refused": str(error)}, []
            else:
                found = faults(design, drawing)
                quiet = unwarned(design, found)
            drawing.path.unlink()
            wrong, silent = wrong + bool(found), silent + bool(quiet)
            if found:
                print(f"Seed {seed}, {'silent' if quiet else 'warned'}: {found}", flush=True)
    print(f"{count - wrong} of {count} right; {wrong - silent} wrong with a warning, and {silent} without.")
    return int(bool(silent) or wrong > (1 - LEAST_RIGHT) * count)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
