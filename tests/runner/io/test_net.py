"""The warnings on what no reader knew to leave out, and on what a reader may have lost."""

import json
import random

import pytest
import yaml
from typer.testing import CliRunner

from runner.cli import app
from tests.runner.io import files
from tests.tasks.text.samples import SAMPLES

VOCABULARY = SAMPLES["en"].split()


def prose(count, stray="", share=0.0, seed=0):
    rng = random.Random(seed)
    words = rng.choices(VOCABULARY, k=count)
    for at in rng.sample(range(count), round(share * count)):
        words[at] = stray
    return "\n".join(" ".join(words[at : at + 12]) for at in range(0, count, 12))


@pytest.mark.parametrize("length", [2000, 100_000])
@pytest.mark.parametrize(("stray", "what"), [("fol77", "hold digits"), ("глава", "Latin script")])
def test_strays_are_shown_above_two_percent(opened, stray, what, length):
    (warning,) = opened(prose(length, stray, 0.025)).warnings
    assert what in warning and stray in warning
    assert not opened(prose(length, stray, 0.015)).warnings


@pytest.mark.parametrize("boundaries", ["characters", "spaces"])
def test_japanese_is_one_script(opened, boundaries):
    text = "私 は コーヒー を 飲ん で 人々 と 話し た 。\n" * 30
    assert not opened(text, language="ja", boundaries=boundaries).warnings


@pytest.mark.parametrize(("hidden", "warned"), [(250, True), (120, False)])
def test_a_large_omission_is_shown(opened, hidden, warned):
    page = files.html([prose(1000), f"<span hidden>Unseen {prose(hidden)}</span>"])
    assert ["hidden text, such as 'Unseen" in w for w in opened(page).warnings] == [True] * warned


def test_an_apparatus_of_any_size_is_no_omission(opened):
    assert not opened(files.tei(f"<p>{prose(200)}<note>{prose(900)}</note></p>")).warnings


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    """Books whose text is in an unusual field. One of them has stray references."""
    folder = tmp_path_factory.mktemp("net")
    (folder / "books").mkdir()
    names = ["Ann_One", "Ann_Two", "Bob_One", "Bob_Two", "Cat_One", "Cat_Two"]
    for seed, name in enumerate(names):
        lines = prose(6000, "fol77", 0.03 * (seed == 0), seed).split("\n")
        rows = (
            {"text": "decoy", "versus": line, "label": "AB"[at // 50 % 2]}
            for at, line in enumerate(lines)
        )
        (folder / f"books/{name}.jsonl").write_text("\n".join(map(json.dumps, rows)))
    (folder / "ranges.csv").write_text("start,end,label\n1,250,A\n251,500,B\n")
    return folder


def invoke(command):
    result = CliRunner().invoke(app, command.split())
    assert result.exit_code == 0, result.output
    return result


@pytest.mark.parametrize(
    "command",
    [
        "compare books/Ann_One.jsonl books/Bob_One.jsonl --entities none --surrogates 20",
        "partition books/Ann_One.jsonl --entities none --surrogates 20",
        "partition books/Ann_One.jsonl --ranges ranges.csv --entities none --surrogates 20",
        "scan books/Ann_One.jsonl",
        "distances books",
        "attribute books/Bob_Two.jsonl --candidates books",
    ],
)
def test_every_command_takes_field_and_has_the_warning_in_json(records, monkeypatch, command):
    monkeypatch.chdir(records)
    notes = json.dumps(json.loads(invoke(f"{command} --field versus --json").stdout))
    assert "hold digits, such as 'fol77'" in notes


def test_a_study_takes_field(records, monkeypatch):
    monkeypatch.chdir(records)
    assert "fol77" in json.loads(invoke("init books --field versus --json").stdout)["notes"][0]
    assert yaml.safe_load((records / "books/study.yaml").read_text())["field"] == "versus"
    words = invoke("corpus words Ann_One --grid books/study.yaml").stdout.split()
    assert "fol77" in words and "decoy" not in words


@pytest.mark.parametrize("command", ["distances", "scan"])
def test_words_as_a_command_may_strip_diacritics(tmp_path, command):
    (path := tmp_path / "a.txt").write_text("Le café est fermé", encoding="utf-8")
    result = invoke(f"corpus words {path} --as {command} --language fr --diacritics strip")
    assert result.stdout.split() == ["le", "cafe", "est", "ferme"]
