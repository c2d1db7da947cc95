"""The commands of the manual's first pages, run as they are written."""

import json
import re
import shlex
import shutil
from pathlib import Path

import typer

from runner.cli import app
from tests.conftest import REPOSITORY
from tests.runner.direct.texts import lines_of, run, write_book, write_table


def manual(name):
    return (REPOSITORY / "docs" / f"{name}.md").read_text(encoding="utf-8")


PAGE = manual("own-texts")
BOOKS = ("Austen_Emma", "Austen_Persuasion", "Dickens_HardTimes", "Dickens_OliverTwist")


def commands(page):
    return [shlex.split(line, comments=True) for line in re.findall(r"^runner (.+)", page, re.M)]


def test_the_walk_through_runs(shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in BOOKS:
        write_book(tmp_path / "books", name, 6000)
    labels = [(side, side) for side in [0] * 9 + [1] * 6] * 4
    write_table(tmp_path / "labels.csv", ("predicted", "reference"), labels)
    shutil.copy(next((shared / "editions").rglob("Isa.xml")), "Isa.xml")
    speeches = (
        f"<sp><speaker>{who}</speaker><p>{line}</p></sp>"
        for who in ("Hamlet", "Horatio")
        for line in lines_of(who, 6000)
    )
    Path("hamlet.xml").write_text(f"<TEI><text><body>{''.join(speeches)}</body></text></TEI>")

    printed = {}
    for arguments in commands(PAGE):
        printed.setdefault(arguments[0], run(*arguments))
    assert set(printed) == {"compare", "test"}
    assert json.loads(printed["test"])["significant"]
    assert "There is a significant" in printed["compare"]
    assert [page.parent.name for page in tmp_path.glob("*/report.html")] == ["comparison"]


def test_every_flag_is_documented():
    pages = PAGE + "".join(manual(name) for name in ("inputs", "formats"))
    flags = [
        parameter.opts[0] for parameter in typer.main.get_command(app).commands["compare"].params
    ]
    assert [flag for flag in flags[2:] if flag not in pages] == []


def test_the_tutorial_tells_what_its_commands_print(shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(shared / "problems" / "federalist", "federalist")
    for author in ("Hamilton", "Madison"):
        others = shutil.ignore_patterns(f"[!{author[0]}]*")
        shutil.copytree("federalist/known", author, ignore=others)
    tutorial = manual("tutorial")
    given = {arguments[0]: arguments[:-2] for arguments in commands(tutorial)}
    start, end = re.search(r"^> (.+) … (.+)", tutorial, re.M).groups()
    assert re.search(f"{re.escape(start)}.*{re.escape(end)}", run(*given["compare"]))
    printed = run(*(word.replace("*", "no51") for word in given["attribute"])).splitlines()
    quoted = re.search(r"^```text\n(.*?)^```", tutorial, re.S | re.M)[1].splitlines()
    assert [line for line in printed if line in quoted] == quoted
    assert "came first in 97%" in " ".join(printed)
