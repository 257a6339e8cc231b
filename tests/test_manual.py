"""The manual's examples run, print what it says, and its links and lists are current."""

import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import riserflow
from riserflow.solver.case.editing import keys_in
from riserflow.solver.kernel.outputs import Figures, Point
from riserflow.solver.quantities import labels

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# A block is a file if the words before it end in that file's name and a colon.
BLOCK = re.compile(r"(?:`(?P<file>[\w-]+\.\w+)`:\n\n)?^```(?P<kind>\w+)\n(?P<body>.*?)^```", re.DOTALL | re.MULTILINE)

PRELUDE = """
def _command(arguments):
    from riserflow.cli import main
    try:
        main(arguments)
    except SystemExit as stop:
        assert not stop.code, arguments
"""


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def commands(body):
    lines = (shlex.split(line.removeprefix("uv run "), comments=True) for line in body.splitlines())
    return [words[1:] for words in lines if words[0] == "riserflow"]


WITH_EXAMPLES = [page for page in PAGES if re.search("```python|```sh\nriserflow", read(page))]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_the_examples_run_and_print_what_is_shown(page, tmp_path):
    script, shown = [], []
    for block in BLOCK.finditer(read(page)):
        if block["file"]:
            (tmp_path / block["file"]).write_text(block["body"], encoding="utf-8")
        elif block["kind"] == "python":
            script.append(block["body"])
        elif block["kind"] == "sh":
            script += [f"_command({arguments!r})" for arguments in commands(block["body"])]
        elif block["kind"] == "text" and script:
            shown += block["body"].splitlines()
    assert script
    arguments = [sys.executable, "-X", "utf8", "-c", "\n".join([PRELUDE, *script])]
    ran = subprocess.run(arguments, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert ran.returncode == 0, ran.stderr
    assert [line for line in shown if line not in ran.stdout.splitlines()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    def is_broken(path, anchor):
        target = page.parent / path if path else page
        if not anchor or not target.is_file():
            return not target.is_file()
        titles = re.findall(r"^#+ (.*)", read(target), re.MULTILINE)
        return anchor not in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]

    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(page))
    assert [link for link in links if is_broken(*link)] == []


def test_the_page_of_closures_is_what_the_registry_gives():
    arguments = [sys.executable, "-X", "utf8", "-m", "riserflow", "closures", "--markdown"]
    assert subprocess.check_output(arguments, encoding="utf-8") == read("docs/closures.md")


def test_every_public_name_and_output_is_described():
    modules = (riserflow, riserflow.plots, riserflow.closures)
    names = [name for module in modules for name in module.__all__ if not inspect.isclass(getattr(module, name))]
    described = set(re.findall(r"`(?:riserflow\.)?(\w+)", read("docs/python.md")))
    assert {*names, *labels(Figures), *labels(Point)} <= described


def test_every_case_key_is_described():
    def names(table):
        for name, key in keys_in(table).items():
            yield from [name, *(names(key.table) if key.table else ())]

    assert set(names(riserflow.Case)) <= set(re.findall(r"`\[?(?:\w+\.)?(\w+)\]?`", read("docs/case-file.md")))


def test_the_citation_names_this_version():
    assert f"\nversion: {riserflow.__version__}\n" in read("CITATION.cff")
