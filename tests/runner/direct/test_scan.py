import pandas as pd
import pytest

from runner import InputError, text
from runner.direct.scan.entry import scan
from runner.io.documents import read
from tests.browser import open_page
from tests.runner.direct.test_seams import book
from tests.runner.direct.texts import lines_of, run, run_json, write_book


def passage(shared, name, start, lines):
    """Lines of 10 words, so that a line's number says where its words are."""
    words = read(shared / "corpus" / f"{name}.txt").text.split()[start : start + 10 * lines]
    return [" ".join(words[at : at + 10]) for at in range(0, len(words), 10)]


@pytest.fixture(scope="module")
def books(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("scan")
    host = passage(shared, "Austen_PP", 5000, 3500)
    texts = {
        "clean": host,
        "short": host[:600],
        "joint": host[:2000] + passage(shared, "Holmes_1", 9000, 800) + host[2000:],
        "known/Austen_Emma": passage(shared, "Austen_Emma", 5000, 3000),
        "known/Doyle_Memoirs": passage(shared, "Holmes_2", 5000, 3000),
        "known/Kipling_Jungle": passage(shared, "Kipling_JungleBook", 5000, 3000),
    }
    (folder / "known").mkdir()
    for name, lines in texts.items():
        (folder / f"{name}.txt").write_text("\n".join(lines))
    return folder


def test_one_authors_novel_is_not_flagged(books):
    result = scan(books / "clean.txt")
    assert (result.changed, result.stretches) == (False, ())
    assert max(point.score for point in result.curve) <= result.strongest.score < result.threshold


def test_a_foreign_stretch_is_placed_named_and_drawn(books, tmp_path):
    found = run_json(
        "scan", books / "joint.txt", "--candidates", books / "known", "--out", tmp_path
    )
    (stretch,) = found["stretches"]
    assert found["changed"] is True
    assert (stretch["start"], stretch["end"]) == pytest.approx((20 / 43, 28 / 43), abs=0.015)
    lines = [int(stretch[end].removeprefix("line ")) for end in ("from", "to")]
    assert lines == pytest.approx([2001, 2800], abs=50)
    assert stretch["resembles"]["ranking"][0]["author"] == "Doyle"
    assert found["rest_resembles"]["ranking"][0]["author"] == "Austen"
    rolling = pd.read_csv(tmp_path / "rolling.csv")
    assert set(rolling.query("start > 0.46 and end < 0.66").nearest) == {"Doyle"}
    assert set(rolling.query("end < 0.46 or start > 0.66").nearest) == {"Austen"}
    with open_page((tmp_path / "report.html").as_uri()) as page:
        assert stretch["reference"] in page.inner_text("#stretches")
        assert "cannot then be confirmed by partition" in page.inner_text("#caution")
        assert page.evaluate("document.images[0].naturalWidth") > 0
        assert page.errors == page.blocked == []


@pytest.mark.parametrize(
    ("name", "options", "why"),
    [
        ("short", {}, "A verdict needs 10,000 words"),
        ("joint", {"language": "sco"}, "no shelf for the language sco"),
        ("joint", {"diacritics": "strip"}, "none fits --diacritics strip"),
        ("joint", {"shelf": "none"}, "No shelf is used"),
        ("joint", {"window": 500}, "for windows of 1,000 words"),
        ("joint", {"tokens": "char", "n": 3}, "none fits --tokens char"),
        ("joint", {"shelf": "en-1"}, "no statistics for a scan"),
    ],
)
def test_without_a_threshold_there_is_a_curve_and_no_verdict(books, name, options, why):
    result = scan(books / f"{name}.txt", **options)
    assert (result.changed, result.threshold, result.stretches) == (None, None, ())
    assert why in result.reason
    assert (result.curve[0].start, result.curve[-1].end) == (0, 1)
    if name == "joint":
        assert result.strongest.start == pytest.approx(20 / 43, abs=0.03)


def test_a_text_unlike_the_shelf_gets_no_verdict(tmp_path):
    lines = lines_of("Ann_1", 6000) + lines_of("Bob_1", 3000) + lines_of("Ann_2", 3000)
    (tmp_path / "a.txt").write_text("\n".join(lines))
    said = " ".join(run("scan", tmp_path / "a.txt").split())
    assert "There is no verdict on a.txt. The text is unlike the shelf" in said
    assert "(50% to 75% of the text" in said
    assert "cannot then be confirmed" in said


def test_the_novels_shelf_does_not_clear_essays(shared):
    known = shared / "problems/federalist/known"
    papers = [f"Hamilton_{n}" for n in range(21, 28)] + [f"Madison_{n}" for n in range(41, 44)]
    result = scan(text("\n\n".join(read(known / f"{name}.txt").text for name in papers)))
    assert result.changed is None and "another kind" in result.reason


def test_isaiah_40_is_the_first_seam_and_both_sides_can_be_read(shared, tmp_path):
    result = scan(read(shared / "editions/osis/Isa.xml", language="he", layer="lemma"))
    assert (result.changed, result.seams[0].reference) == (None, "Isa 40:1")
    assert (result.curve[0].from_, result.curve[-1].to) == ("Isa 1:1", "Isa 66:24")
    assert len(result.seams) > 2 < len(result.leading) and "each part counts" in result.counted
    with open_page(result.save(tmp_path).as_uri()) as page:
        assert "changes most at Isa 40." in page.inner_text("#verdict")
        page.locator("#seams button").first.click()
        assert page.text_content(".edge bdi") == "Isa 40:1"
        assert "Isa 39:8" in page.inner_text("#reader")
        links = page.locator("a[href^='./']").all_inner_texts()
        assert "seams.csv" in links and all((tmp_path / name).is_file() for name in links)
        assert page.errors == page.blocked == []


def test_a_layer_of_nine_tags_can_be_scanned(shared):
    genesis = read(shared / "editions/osis/Gen.xml", language="he", layer="pos", range="Gen 1-9")
    assert scan(genesis).strongest.reference.startswith("Gen")


@pytest.fixture(scope="module")
def others(tmp_path_factory):
    folder = tmp_path_factory.mktemp("others")
    for author in "CDEFGHIJKLMN":
        write_book(folder, f"{author}_1", 6000)
    return folder


def test_others_give_a_verdict_that_names_the_chapters(others, tmp_path):
    (tmp_path / "a.txt").write_text(book("A" * 12 + "B" * 8 + "A" * 10))
    found = run_json("scan", tmp_path / "a.txt", "--others", others, "--out", tmp_path / "out")
    assert [one["name"] for one in found["stretches"]] == ["Chapter 13 to Chapter 20"]
    seams = sorted(found["seams"][:2], key=lambda seam: seam["at"])
    assert [(round(seam["at"], 2), seam["reference"]) for seam in seams] == [
        (0.4, "line 217"),
        (0.67, "line 361"),
    ]
    with open_page((tmp_path / "out/report.html").as_uri()) as page:
        assert "part of a.txt: Chapter 13 to Chapter 20." in page.inner_text(".answer")
        page.locator("#stretches button").first.click()
        assert page.inner_text(".edge .quoted") == "Chapter 13"
        assert "The edge" in page.inner_text("#reader-note")
    assert scan(text(book("A" * 30)), others=others).changed is False


def test_the_text_itself_and_short_texts_are_no_others(tmp_path):
    for name, words in {"A_1": 8000, "B_1": 8000, "C_1": 8000, "D_1": 1000}.items():
        write_book(tmp_path, name, words)
    result = scan(tmp_path / "A_1.txt", others=tmp_path)
    assert result.changed is None and "needs 3 other texts of 2,000 words" in result.reason
    assert [note[-4:] for note in result.notes if note.startswith("Left out")] == ["A_1."]


def test_others_in_another_language_give_no_verdict(others):
    foreign = text(book("A" * 30).replace("k", "x"))
    assert "lack most of this text's words" in scan(foreign, others=others).reason


def test_a_list_of_tokens_has_seams_and_takes_a_window():
    words = " ".join(lines_of("Ann_1", 3000) + lines_of("Bob_1", 2000)).split()
    for whole in (text(words), text(" ".join(words))):
        result = scan(whole, window=100)
        assert result.curve[0].words == 500
        assert result.seams[0].at == pytest.approx(0.6, abs=0.015)


def test_only_the_words_to_keep_are_counted():
    """The two halves use the words on the list alike, and a third part does not."""
    kept = ["bak", "bek", "bik", "bok", "buk", "dak", "dek", "dik"]
    swap = dict(zip(kept, kept[::-1], strict=True))
    words = " ".join(lines_of("Ann_1", 12_000)).split()
    words[:6000] = [word if word in kept else word + "s" for word in words[:6000]]
    words[9000:] = [swap.get(word, word) for word in words[9000:]]
    every, few = (scan(text(words), keep=keep) for keep in (None, kept))
    assert (every.seams[0].at, few.seams[0].at) == pytest.approx((0.5, 0.75), abs=0.03)
    assert few.strongest.start == pytest.approx(0.75, abs=0.03)


def test_one_authors_short_texts_are_joined_to_judge_a_collection():
    """Each essay has a subject of its own, so single essays would set too low a threshold."""

    def essay(author, number):
        return "\n".join(
            own + " " + subject
            for own, subject in zip(
                lines_of(f"{author}_{number}", 1000),
                lines_of(f"{author}{number}_", 1000),
                strict=True,
            )
        )

    essays = [(author, number) for author in "CDEF" for number in range(9)]
    collection = text("\n".join(essay("A", number) for number in range(3)))
    named = scan(collection, others=[text(essay(a, n), f"{a}_{n}") for a, n in essays])
    assert named.changed is False and "by 12 texts" in named.reason
    unnamed = scan(collection, others=[text(essay(a, n), f"{a}{n}") for a, n in essays[:9]])
    assert unnamed.threshold < named.threshold
    assert "does not hold if it is a collection" in unnamed.reason


@pytest.mark.parametrize(
    ("words", "options", "message"),
    [
        (900, {}, "900 words, too few.*Give more text"),
        (1500, {}, "1,500 words, too few.*window=150"),
        (3000, {"window": 20}, "100 or more"),
        (3000, {"window": 2.5}, "whole number"),
        (3000, {"metadata": "who.csv"}, "Give `candidates` too"),
        (3000, {"others": "some", "shelf": "en"}, "in place of a shelf"),
    ],
)
def test_bad_input_is_refused(words, options, message):
    with pytest.raises(InputError, match=message):
        scan(text("\n".join(lines_of("Ann_1", words))), **options)
