"""The one verdict of `partition`, its evidence, and its page."""

from dataclasses import replace

import pandas as pd
import pytest

from runner import partition, recurrence_test
from runner.direct.quoting import Line
from runner.report.direct.partition.wording import paragraphs
from tests.browser import open_page
from tests.runner.direct.texts import WORDS, lines_of, spliced_rows, write_table

HEADER = ("text", "label")
SMALL = (("Ann", 60), ("Bob", 10), ("Ann", 35), ("Bob", 15), ("Ann", 80), ("Bob", 10), ("Ann", 20))
MARKUP = '</script><img src=x onerror="window.ran=1">'
HEBREW = "שלום עולם"


def run_on(folder, rows, **options):
    return partition(write_table(folder / "t.csv", HEADER, rows), surrogates=200, **options)


@pytest.fixture(scope="module")
def rows():
    """Rows 152 to 156 are Bob's, but labelled Ann. Bob alone says "Forsooth"."""
    rows = spliced_rows(SMALL)
    rows[150:155] = [(line, "Ann") for line in lines_of("Bob_9", 100)]
    for at in (62, 110, 111, 203, 204):
        rows[at] = (f"{rows[at][0]}, Forsooth! bak", "Bob")
    return rows


@pytest.fixture(scope="module")
def result(tmp_path_factory, rows):
    return run_on(tmp_path_factory.mktemp("theory"), rows)


def test_the_recurrence_test_decides_and_the_old_keys_stay_the_sequential_tests(result, rows):
    found = result.to_dict()
    p = recurrence_test(*zip(*rows, strict=True), surrogates=200).p
    assert found["verdict"] == {"test": "recurrence", "p": p, "significant": True}
    assert found["recurrence"] == {"p": p, "held_out_accuracy": 1.0}
    assert (found["p"], found["mcc"]) == (result.score.result.p, result.score.result.mcc)
    text = str(result)
    assert text.startswith("The text's style probably follows your theory.\nThere is a significant")
    assert repr(result).startswith("Partition(verdict=Decision(test='recurrence'")
    assert "second narrator" in text and "7 of 7 cases" in text


def test_blocks_and_the_worst_passage_are_cited(result):
    blocks = [(block.reference, block.resembles) for block in result.evidence.blocks]
    assert blocks[:2] == [("rows 2–61", "Ann"), ("rows 62–71", "Bob")]
    worst = result.to_dict()["worst_passages"][0]
    assert (worst["reference"], worst["label"], worst["resembles"]) == (
        "rows 152–156",
        "Ann",
        "Bob",
    )


def test_a_marking_word_is_shown_as_it_is_written(result):
    [mark] = [mark for mark in result.evidence.labels[1].marks if mark.word == "forsooth"]
    assert [(one.reference, one.form, one.after) for one in mark.examples] == [
        (f"row {row}", "Forsooth", "! bak") for row in (64, 112, 205)
    ]


def test_the_choice_of_test_depends_on_the_shape_and_not_on_the_outcome(tmp_path, rows):
    invented = zip(lines_of("Ann_1", 20 * len(rows)), (label for _, label in rows), strict=True)
    result = run_on(tmp_path, invented, cull=0)
    assert "Only this test depends on --cull" in str(result)
    assert (result.verdict.test, result.verdict.significant) == ("recurrence", False)
    assert str(result).startswith("No clear sign was found")

    result = run_on(tmp_path, spliced_rows((("Ann", 40), ("Bob", 40), ("Ann", 40))))
    found = result.to_dict()
    assert found["recurrence"] is None
    assert found["verdict"]["test"] == "seam"
    assert "too few blocks for the recurrence test" in str(result)


def test_three_labels_and_one_with_a_single_block(tmp_path):
    blocks = (("Bob", 15), ("Ann", 30), ("Cy", 10)) * 3
    result = run_on(tmp_path, spliced_rows((*blocks[:4], ("Di", 12), *blocks[4:])))
    assert result.verdict.significant
    assert [side.name for side in result.sides] == ["Ann", "not Ann"]
    text = str(result)
    assert "among Bob, Ann and Cy" in text and "take part in the test: Di." in text
    assert len(result.evidence.judged) == 9


def test_no_stretch_takes_in_a_passage_that_is_left_out(tmp_path):
    rows = spliced_rows((("Ann", 2), ("Cy", 1), ("Ann", 2), ("Bob", 4)) * 2)
    stretches = run_on(tmp_path, rows, labels=["Ann", "Bob"]).evidence.stretches
    assert [(one.reference, one.block) for one in stretches[:3]] == [
        ("rows 2–3", 1),
        ("rows 5–6", 1),
        ("rows 7–10", 2),
    ]


def test_only_kept_words_reach_the_verdict(tmp_path):
    """Bob's rows are Ann's, but for one word."""
    labels = [label for _, label in spliced_rows(SMALL)]
    lines = zip(lines_of("Ann_1", 20 * len(labels)), labels, strict=True)
    rows = [(f"{line} {label} {label} {label}".lower(), label) for line, label in lines]
    assert run_on(tmp_path, rows).verdict.significant
    result = run_on(tmp_path, rows, keep=WORDS)
    assert not result.verdict.significant
    assert {mark.word for label in result.evidence.labels for mark in label.marks} <= set(WORDS)


def test_labels_that_were_edited_differently_are_named_beside_the_verdict(tmp_path):
    rows = [
        (text.replace("ak ", "ak 17 ") if label == "Bob" else text, label)
        for text, label in spliced_rows(SMALL)
    ]
    assert any("Bob" in line and "17" in line for line in paragraphs(run_on(tmp_path, rows))[0])


def test_the_page_shows_a_clicked_passage_as_text_and_the_tables_agree(tmp_path, rows):
    rows = [(text, MARKUP if label == "Bob" else "=Ann") for text, label in rows]
    result = run_on(tmp_path, rows)
    # Set here, since a reader may take tags out of a text.
    stretches = tuple(
        replace(one, lines=(Line("0", f"{HEBREW} {MARKUP}"), *one.lines))
        for one in result.evidence.stretches
    )
    result = replace(result, evidence=replace(result.evidence, stretches=stretches))
    report = result.save(tmp_path / "out")
    blocks, passages, marks, examples = (
        pd.read_csv(tmp_path / f"out/{name}.csv")
        for name in ("blocks", "passages", "markers", "examples")
    )
    assert list(blocks.label[:2]) == ["'=Ann", MARKUP]
    assert list(passages.groupby("block").words.sum()) == list(blocks.words)
    assert set(marks.word) == set(examples.word) >= {"forsooth"}

    with open_page(report.as_uri()) as page:
        assert not page.is_visible("#reader")
        page.locator("#along button").nth(int((passages.block == 1).sum())).click()
        lines = page.locator("#reader .quoted")
        assert lines.all_text_contents()[:2] == [f"{HEBREW} {MARKUP}", rows[60][0]]
        assert page.text_content("#reader-note").startswith(f"is labelled {MARKUP}")
        page.click("#previous")
        assert lines.last.text_content() == rows[59][0]
        page.locator("#blocks button").nth(1).click()
        numbers = page.locator("#reader .line bdi").all_text_contents()
        assert [number for number in numbers if number != "0"] == list(map(str, range(62, 72)))
        assert page.locator("#worst button").count() == (passages.fit < 0).sum()
        page.locator("#worst button").first.click()
        assert page.text_content("#reader-title") == "rows 152–156"
        assert page.evaluate("window.ran") is None
        assert (page.errors, page.blocked) == ([], [])


def test_genesis_by_lemma_shows_each_marking_word_in_its_verse(shared):
    result = partition(
        shared / "editions/osis/Gen.xml",
        ranges=shared / "editions/genesis-sources.csv",
        layer="lemma",
        language="he",
        masks=(),
        surrogates=100,
    )
    assert (result.verdict.test, result.verdict.significant) == ("recurrence", True)
    assert result.evidence.blocks[0].reference == "Gen 1:1–2:3"
    marks = {mark.word: mark for label in result.evidence.labels for mark in label.marks}
    assert all(example.form for mark in marks.values() for example in mark.examples)
    for example in marks["3068"].examples:  # Strong's number for the divine name
        assert "".join(filter(str.isalpha, example.form)).endswith("יהוה")
