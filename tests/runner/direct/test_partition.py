import itertools

import numpy as np
import pandas as pd
import pytest

from benchmarks.own_texts import author, books_in, words
from runner.direct.settings import Settings
from tasks.comparison.pooling import passes, score_setting
from tasks.comparison.units import Division, choose_unit_length, cut_units
from tasks.errors import InputError
from tasks.text.commingling import commingle
from tests.runner.direct.texts import run, run_json, spliced_rows, write_table

HEADER = ("text", "label")
RANGES = ("start", "end", "label")
THREE = (("Ann", 30), ("Bob", 20), ("Cy", 10)) * 4
QUICK = ("--surrogates", 200)


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return write_table(tmp_path_factory.mktemp("table") / "t.csv", HEADER, spliced_rows())


@pytest.fixture(scope="module")
def result(table):
    return run_json("partition", table, "--out", table.parent / "out")


def test_spliced_blocks_are_significant(result):
    assert result["significant"]
    assert [(side["name"], side["words"]) for side in result["sides"]] == [
        ("Ann", 7200),
        ("Bob", 3200),
    ]
    assert {"distance", "reading"} <= set(result["authorship"])


def test_units_csv_places_each_unit_in_the_table(table, result):
    rows = spliced_rows()
    units = pd.read_csv(table.parent / "out/units.csv")
    assert len(units) == 10_400 // result["unit_length"]
    words = " ".join(text for text, _ in rows).split()
    for unit in units.itertuples():
        assert unit.source == f"row {(unit.first_word - 1) // 20 + 2}"
        assert unit.opening.split() == words[unit.first_word - 1 :][:8]
        labels = [rows[word // 20][1] for word in range(unit.first_word - 1, unit.last_word)]
        assert labels.count(unit.reference) / len(labels) == unit.purity >= 0.5
    assert (units.predicted == units.reference).mean() > 0.9


def test_word_list_and_frequencies_are_those_of_the_text(table, result):
    words = " ".join(text for text, _ in spliced_rows()).split()
    length = result["unit_length"]
    frequencies = pd.read_csv(table.parent / "out/frequencies.csv", index_col=0)
    listed = pd.read_csv(table.parent / "out/words.csv", keep_default_na=False)
    assert list(listed.word) == list(frequencies.columns)
    assert list(listed["count"]) == list(frequencies.sum())
    assert list(frequencies.loc[2]) == [words[length : 2 * length].count(w) for w in listed.word]


def test_line_ranges_give_what_the_table_gives(tmp_path, result):
    rows = spliced_rows()
    (tmp_path / "text.txt").write_text("\r\n".join(["A title", "", *(text for text, _ in rows)]))
    ranges = []
    for label, block in itertools.groupby(enumerate(rows, start=3), key=lambda row: row[1][1]):
        lines = [line for line, _ in block]
        ranges.append((lines[0], lines[-1], label))
    write_table(tmp_path / "ranges.csv", RANGES, [ranges[0], *ranges[:0:-1]])
    found = run_json("partition", tmp_path / "text.txt", "--ranges", tmp_path / "ranges.csv")
    assert (found["mcc"], found["p"]) == (result["mcc"], result["p"])
    assert found["notes"][0] == "Lines of text that are in no range are left out (1)."


@pytest.mark.parametrize(
    ("picked", "sides"),
    [(["bob", " CY"], [("Bob", 1600), ("Cy", 800)]), (["Bob"], [("Bob", 1600), ("not Bob", 3200)])],
)
def test_picking_two_labels_or_one_against_the_rest(tmp_path, picked, sides):
    rows = spliced_rows(THREE)
    rows[35] = (rows[35][0], " BOB ")
    flags = [part for label in picked for part in ("--label", label)]
    found = run_json("partition", write_table(tmp_path / "t.csv", HEADER, rows), *flags, *QUICK)
    assert [(side["name"], side["words"]) for side in found["sides"]] == sides


@pytest.mark.parametrize(
    ("labels", "flags", "message"),
    [
        (["J", "", "P"], [], "row 3: the label is missing"),
        (["J", "P", "#N/A"], [], "row 4: the label is missing"),
        (["J", "j"], [], "only the label 'J'"),
        (["J", "P"], ["--label", "E"], "no such label"),
        (["J", "P"], ["--label", "J", "--label", "j"], "two different labels"),
    ],
)
def test_faulty_labels(tmp_path, labels, flags, message):
    path = write_table(tmp_path / "t.csv", HEADER, [("some words", label) for label in labels])
    with pytest.raises(InputError, match=message):
        run("partition", path, *flags)


def test_a_label_with_no_text_names_the_table(tmp_path):
    path = write_table(tmp_path / "t.csv", HEADER, [("some words", "J"), ("", "P")])
    with pytest.raises(InputError, match=r"t\.csv has no text with the label 'P'"):
        run("partition", path)


def test_a_plain_text_without_ranges_points_to_the_flag(tmp_path):
    (tmp_path / "text.txt").write_text("Once upon a time.\n")
    with pytest.raises(InputError, match="--ranges"):
        run("partition", tmp_path / "text.txt")


@pytest.fixture(scope="module")
def books(shared):
    wanted = ("Austen_PP", "Dickens_HardTimes", "Holmes_1", "Kipling_JungleBook2")
    return [book for book in books_in(shared / "corpus") if book.stem in wanted]


def flagged_partitions(books, share, trials, *, splice):
    count = 0
    for seed, book in zip(range(trials), itertools.cycle(books)):
        rng = np.random.default_rng([seed, round(100 * share)])
        text = words(book)[:80_000]
        strangers = [other for other in books if author(other) != author(book)]
        guest = words(strangers[rng.integers(len(strangers))])[: int(share * len(text))]
        # Commingled word by word, so that boundaries fall inside units.
        mix = commingle(len(text) - len(guest), len(guest), rng, blocks=int(rng.integers(3, 7)))
        if splice:
            joined = text[: mix.units_1] + guest
            text = [joined[place] for place in mix.order().tolist()]
        division = Division(text, mix.reference(), ("1", "2"), False, ["1"], np.zeros(1, np.int64))
        units = cut_units(division, choose_unit_length(division))
        procedure = Settings(seed=seed).procedure()
        count += passes(score_setting(units, procedure, batches=10).result)
    return count


def test_real_books_with_another_author_spliced_in(books):
    assert flagged_partitions(books, 0.25, 8, splice=True) == 8


def test_real_books_under_invented_labels(books):
    # At a true rate of 5%, more than 6 of 60 has a chance of 3%.
    assert flagged_partitions(books, 0.25, 60, splice=False) <= 6
