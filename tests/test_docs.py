import doctest
import re
import shlex
from importlib import import_module
from pathlib import Path

import click
import pytest

import aislewright as aw
from aislewright.cli import aislewright
from aislewright.search.running.budget import Budget

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
@pytest.mark.slow
def test_the_examples_run(page, cli, monkeypatch):
    monkeypatch.setattr(Budget, "of", lambda *_: Budget(evaluations=12))
    assert cli("samples", ".")[0] == 0
    for language, code in examples(page):
        if language == "python":
            exec(code, {"__name__": __name__})
            continue
        for line in code.replace("\\\n", " ").splitlines():
            program, *words = shlex.split(line, comments=True)
            status, _, errors = cli(*words)
            assert (program, status) == ("aislewright", 0), errors


def test_the_examples_in_docstrings_run():
    package = Path(aw.__file__).parent
    files = [path for path in package.rglob("*.py") if ">>> " in text_of(path)]
    names = [".".join(path.relative_to(package.parent).with_suffix("").parts) for path in files]
    results = {name: doctest.testmod(import_module(name)) for name in names}
    assert [name for name, result in results.items() if result.failed or not result.attempted] == []
    assert "aislewright.layout.new" in results


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_manual_names_every_command_option_and_public_name_and_no_other_option():
    manual, reference = "".join(map(text_of, PAGES)), text_of(ROOT / "docs" / "reference.md")
    options = [option for command in aislewright.commands.values() for option in command.params]
    spellings = [
        [name for name in (*one.opts, *one.secondary_opts) if name.startswith("--")]
        for one in options
        if isinstance(one, click.Option)
    ]
    written = set(re.findall(r"(?<![\w-])--[a-z3][a-z-]*", manual))
    assert {names[0] for names in spellings} - written <= {"--output"}
    others = {"--help", "--version", "--host", "--nworkers", "--nthreads"}
    assert written <= others.union(*spellings)
    assert [name for name in (*aislewright.commands, *aw.__all__) if f"`{name}" not in reference] == []
