"""Repeat the papers' studies and rewrite their sections of docs/published.md.

`python benchmarks/published.py` runs them all, and `python benchmarks/published.py gabak` only the named ones. A study
is a module in `studies` with a function `run` that returns its whole section as Markdown.
"""

import importlib
import os
import re
import sys
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "published.md"
STUDIES = ("gabak", "several_depots", "x_shape", "unequal_blocks", "fishbone")
INTRODUCTION = """# Published results

Each paper's figures beside ours. `python benchmarks/published.py` makes this page; name a study after it to repeat
only that one. Every search has a fixed seed and a fixed number of evaluations, so the figures repeat.
The slotting is `turnover`, the rule of Ozden, Smith and Gue, unless a study names another.
The times are processor time on an AMD EPYC core.
"""


def main(names: list[str]) -> None:
    """Run the studies, and keep the sections of the others."""
    for name in names or STUDIES:
        began = sum(os.times()[:4])
        section = importlib.import_module(f"studies.{name}").run().strip()
        section += (
            f"\n\nThe study `{name}` takes {max((sum(os.times()[:4]) - began) / 60, 0.1):.1f} minutes of one core."
        )
        page = PAGE.read_text(encoding="utf-8") if PAGE.exists() else ""
        sections = dict(re.findall(r"<!-- (\w+) -->\n(.*?)\n*(?=<!-- |\Z)", page, re.DOTALL)) | {name: section}
        body = "".join(f"\n<!-- {study} -->\n{sections[study]}\n" for study in STUDIES if study in sections)
        PAGE.write_text(INTRODUCTION + body, encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
