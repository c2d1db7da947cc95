"""The seam test in `partition`, and the boundaries that it ranks a seam among."""

import itertools

import pandas as pd
import pytest

from runner import partition, read, text
from runner.direct.boundaries import find_boundaries
from runner.direct.quoting import around
from tests.browser import open_page
from tests.runner.direct.texts import lines_of, run, spliced_rows, write_table

LINES = 15  # of 20 words, in a chapter


def book(authors, heading="Chapter {}"):
    """A chapter for each author's initial. It takes up `LINES` + 3 lines."""
    chapters = (
        [heading.format(at), "", *lines_of(f"{author}_{at}", 20 * LINES), ""]
        for at, author in enumerate(authors, 1)
    )
    return "\n".join(itertools.chain(*chapters))


def boundaries_of(folder, written):
    (folder / "book.txt").write_text(written, "utf-8")
    return find_boundaries(read(folder / "book.txt", format="plain"))


def seam_test_of(folder, authors, labels, heading="Chapter {}", below=0):
    """`labels` has one for each chapter, and a space for none."""
    rows = [
        ((LINES + 3) * at + 1 + below, (LINES + 3) * (at + 1) - 1, label)
        for at, label in enumerate(labels)
        if label != " "
    ]
    ranges = write_table(folder / "ranges.csv", ("start", "end", "label"), rows)
    return partition(text(book(authors, heading)), ranges=ranges, surrogates=100)


@pytest.mark.parametrize(
    ("authors", "places"),
    [("A" * 18 + "B" * 12, 29), ("A" * 9 + "B" + "A" * 20, 28), ("A" * 9 + "B" * 7 + "C" * 14, 28)],
)
def test_true_seams_come_first_among_the_chapters(tmp_path, authors, places):
    result = seam_test_of(tmp_path, authors, authors)
    assert result.to_dict()["verdict"] == {"test": "seam", "p": 1 / places, "significant": True}
    first = authors.index("B")
    assert str(result).startswith(
        f"The style probably changes at Chapter {first + 1} (line {18 * first + 1})"
    )


def test_a_seam_in_the_wrong_place_is_not_significant(tmp_path):
    result = seam_test_of(tmp_path, "A" * 18 + "B" * 12, "A" * 8 + "B" * 22, below=2)
    assert (result.seam.kind, result.seam.places) == ("chapter", 29)
    assert str(result).startswith("No unusual change of style")
    assert "changes most at Chapter 19" in str(result)


@pytest.mark.parametrize(("chapters", "testable"), [(20, False), (21, True)])
def test_it_takes_twenty_boundaries(tmp_path, chapters, testable):
    authors = ("A" * 10).ljust(chapters, "B")
    result = seam_test_of(tmp_path, authors, authors)
    assert result.verdict.significant == result.to_dict()["seam"]["can_be_significant"] == testable
    assert str(result).startswith("This theory cannot be tested") != testable
    assert ("It takes 21 chapters" in str(result)) != testable


def test_without_headings_paragraph_breaks_serve(tmp_path):
    authors = "A" * 18 + "B" * 12
    result = seam_test_of(tmp_path, authors, authors, heading="and so on")
    assert (result.seam.kind, result.verdict.significant) == ("paragraph", True)


def test_many_short_rows_are_thinned(tmp_path):
    rows = spliced_rows((("Ann", 400), ("Bob", 200)))
    seam = partition(write_table(tmp_path / "t.csv", ("text", "label"), rows), surrogates=100).seam
    assert (seam.kind, seam.rank, seam.places, seam.stated[0].reference) == (
        "row",
        1,
        59,
        "row 402",
    )


def test_text_that_is_left_out_at_a_seam_is_passed_over_at_its_rivals(tmp_path):
    result = seam_test_of(tmp_path, "A" * 40, "A" * 15 + " " * 6 + "B" * 19)
    assert result.seam.places == 33 - 2 * 3
    assert "1,812 words are left out at a seam" in str(result)


def test_a_block_of_a_few_words_cannot_be_tested(tmp_path):
    rows = spliced_rows((("Ann", 100), ("Bob", 1)))
    path = write_table(tmp_path / "t.csv", ("text", "label"), rows)
    said = run("partition", path, "--unit-length", 10, "--out", tmp_path / "out")
    assert said.startswith("This theory cannot be tested: one of its blocks is too short.")


@pytest.mark.parametrize(
    "heading",
    [
        "CHAPTER {}. A Title",
        "{}.",
        "Глава {}",
        "第{}回 題",
        "{}. Kapitel",
        "Das {}te Kapitel",
        "פרק {}",
        "THE TALE {}A",
    ],
)
def test_headings_are_found_in_any_script(tmp_path, heading):
    contents = "\n\n".join(heading.format(at) for at in range(1, 4)) * ("TALE" not in heading)
    chapters = boundaries_of(tmp_path, f"{contents}\n\n{book('A' * 10, heading)}")[0]
    assert (chapters.kind, [*chapters.names.values()]) == (
        "chapter",
        [{"{}.": "chapter {}"}.get(heading, heading).format(at) for at in range(1, 11)],
    )


@pytest.mark.parametrize("line", ["HAMLET.", "part of it", "Letters came {} times, and more"])
def test_other_short_lines_are_no_headings(tmp_path, line):
    assert not any(found.marked for found in boundaries_of(tmp_path, book("A" * 10, line)))


def test_a_folder_has_files_and_their_chapters(tmp_path):
    for name in "AB":
        (tmp_path / f"{name}.txt").write_text(book(name * 12))
    files, chapters, _ = find_boundaries(read(tmp_path))
    assert [*files.names.values()] == ["A.txt", "B.txt"]
    assert (len(chapters.names), [*chapters.names.values()][-1]) == (24, "B.txt, Chapter 12")


def test_an_edge_is_shown_inside_a_passage_that_is_a_whole_book():
    edge = around(text("Up he went. " * 2000 + "So we fell. " * 2000).trace(), 5999)
    assert edge.before[0].text.endswith("went. ") and len(edge.before[0].text) < 3100
    assert edge.after[0].text.startswith("So we fell")


def test_isaiah_40_has_the_greatest_jump_and_can_be_read(shared, tmp_path):
    rows = [("Isa 1-39", "First"), ("Isa 40-66", "Second")]
    ranges = write_table(tmp_path / "ranges.csv", ("range", "label"), rows)
    isaiah = read(shared / "editions/osis/Isa.xml", language="he", layer="lemma")
    result = partition(isaiah, ranges=ranges, surrogates=100)
    assert (result.verdict.p, result.verdict.significant) == (1 / 65, True)
    with open_page(result.save(tmp_path / "out").as_uri()) as page:
        assert page.inner_text("#verdict").startswith("The style probably changes at Isa 40.")
        assert page.evaluate("document.getElementById('jumps').naturalWidth") > 0
        page.locator("#seams button").first.click()
        numbers = page.locator("#reader bdi.muted").all_text_contents()
        at = numbers.index(page.text_content(".edge bdi"))
        assert numbers[at - 1 : at + 1] == ["Isa 39:8", "Isa 40:1"]
        assert all("(" in word for word in page.locator(".marks tbody th").all_text_contents())
        assert page.errors == page.blocked == []
    jumps = pd.read_csv(tmp_path / "out/jumps.csv")
    assert list(jumps[jumps.stated].name) == list(jumps.nlargest(1, "jump").name) == ["Isa 40"]


def test_an_act_is_ranked_among_scenes_with_a_caution(shared, tmp_path):
    ranges = write_table(tmp_path / "acts.csv", ("range", "label"), [("1-2", "A"), ("3-5", "B")])
    result = partition(shared / "editions/tei/macbeth.xml", ranges=ranges, surrogates=100)
    assert (result.seam.kind, result.seam.stated[0].name) == ("scene", "scene 3.1")
    assert "too few acts" in str(result)
