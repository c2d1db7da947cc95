import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest, false_discovery_control

from runner import InputError, authorship, compare
from runner.report.direct.tables import unit_table
from runner.report.direct.wording import format_p, verdict_sentences
from tests.runner.direct.texts import lines_of, run, run_json, write_book


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("books")
    return [write_book(folder, name, 6000) for name in ("Ann_One", "Ann_Two", "Bob_One")]


@pytest.fixture(scope="module")
def two_authors(books):
    return compare(books[0], books[2])


def test_two_authors_differ_and_it_is_not_called_proof(books, two_authors):
    assert two_authors.significant
    assert two_authors.mcc > 95
    assert "no proof of two authors" in run("compare", books[0], books[2])


def test_one_author_is_not_significant_and_not_called_the_same(books):
    text = run("compare", books[0], books[1])
    assert "no significant difference" in text
    assert "no proof that they are alike" in text
    assert "perfect classifier" not in text


def test_command_and_function_agree(books, two_authors):
    assert run_json("compare", books[0], books[2]) == two_authors.to_dict()


def test_the_map_is_corrected_and_holds_the_headline(two_authors):
    cells = two_authors.map
    assert [c.p_fdr for c in cells] == pytest.approx(false_discovery_control([c.p for c in cells]))
    by_setting = {(cell.tokens, cell.n, cell.unit_length): cell.p for cell in cells}
    assert by_setting["word", 1, two_authors.unit_length] == two_authors.p


def test_listed_words_are_commoner_on_their_side(books, two_authors):
    first, second = (books[number].read_text().split() for number in (0, 2))
    for side, own, other in zip(two_authors.sides, (first, second), (second, first), strict=True):
        assert len(side.marks) == 12
        assert all(own.count(mark.name) > other.count(mark.name) for mark in side.marks)


@pytest.mark.parametrize("method", ["delta-kmeans", "tfidf-imposters"])
def test_swapping_the_texts_changes_no_number(books, method):
    one, other = (
        compare(*pair, method=method, surrogates=100) for pair in (books[:2], books[1::-1])
    )
    assert (one.mcc, one.p, one.map) == (other.mcc, other.p, other.map)


def test_a_text_against_itself(books):
    result = compare(books[0], books[0], surrogates=100)
    assert (result.mcc, result.p, result.significant) == (50, 1, False)
    assert "the same, word for word" in result.notes[0]
    assert result.sides[0].name != result.sides[1].name


def test_a_folder_is_read_whole_and_overlap_is_noted(books):
    result = compare(books[0].parent, books[2], surrogates=100)
    assert [side.words for side in result.sides] == [18_000, 6000]
    assert "100% of the shorter text" in result.notes[0]


@pytest.mark.parametrize("words", [1, 3, 250])
def test_too_little_text_is_said_with_the_best_p(tmp_path, books, words):
    short = write_book(tmp_path, "Bob_Short", words)
    result = compare(books[0], short)
    assert not result.significant
    assert result.best_possible_p > 0.05
    expected = f"too little text: the best possible p is {result.best_possible_p:.3f}"
    assert expected in run("compare", books[0], short)


def test_masks_replace_the_default_and_none_masks_nothing(tmp_path):
    for name in "ab":
        (tmp_path / name).write_text("She and Mr Cook saw the rain. " * 10)
    (tmp_path / "list.txt").write_text("rain\n")
    for flags, words in (
        ([], 50),
        (["--mask", "none"], 70),
        (["--mask", tmp_path / "list.txt"], 60),
    ):
        result = run_json("compare", tmp_path / "a", tmp_path / "b", *flags, "--surrogates", 20)
        assert result["sides"][0]["words"] == words


def test_texts_with_no_word_in_common_point_to_culling(tmp_path):
    (tmp_path / "a").write_text("alpha beta gamma " * 700)
    (tmp_path / "b").write_text("one two three " * 700)
    with pytest.raises(InputError, match=r"nothing to count in a and b\. .* `cull=0`"):
        compare(tmp_path / "a", tmp_path / "b", surrogates=200)
    assert compare(tmp_path / "a", tmp_path / "b", cull=0, surrogates=200).mcc == 100


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "neural-kmeans"}, "needs a neural model"),
        ({"method": "svm"}, "no method 'svm'"),
        ({"null": "none"}, "no null 'none'"),
        ({"cull": float("nan")}, "^`cull` is"),
        ({"seed": -1}, "^`seed` is"),
        ({"surrogates": 0}, "^`surrogates` is"),
        ({"surrogates": 10**6}, "over the limit"),
        ({"unit_length": 0}, "^`unit_length` is"),
        ({"unit_length": 10**30}, "smaller `unit_length`"),
        ({"masks": ["none", "titles"]}, "rules out"),
        ({"shelf": "absent.json"}, "absent.json"),
    ],
)
def test_bad_options_are_named(books, options, message):
    with pytest.raises(InputError, match=message):
        compare(books[0], books[1], **options)


def test_a_fresh_process_warns_of_the_language_and_loads_no_heavy_library(tmp_path):
    path = tmp_path / "de.txt"
    path.write_text("Der Hund und die Katze sind nicht in dem Haus, das er mit ihr baut. " * 30)
    script = (
        "import sys; from runner import compare; compare(sys.argv[1], sys.argv[1], surrogates=20);"
        "print(*{'ray', 'mlflow', 'torch', 'spacy'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, "")
    assert "de.txt: The text looks like German" in done.stderr


def test_real_books_of_very_unequal_length(shared):
    paths = [shared / "corpus" / f"{n}.txt" for n in ("Dickens_Copperfield", "Kipling_JungleBook")]
    result = compare(*paths)
    assert result.significant
    assert result.authorship == authorship(*paths)
    assert result.authorship.reading == "different"


def test_real_books_by_one_author(shared):
    result = compare(shared / "corpus/Holmes_1.txt", shared / "corpus/Holmes_2.txt")
    assert (result.significant, result.authorship.reading) == (False, "same")
    # The released numbers, with room for another processor's rounding.
    assert (result.mcc, result.p) == pytest.approx((57.902, 0.288), abs=0.02)
    shortest = [cell.mcc for cell in result.map[:4]]
    assert shortest == pytest.approx([56.529, 54.132, 56.252, 56.743], abs=0.1)
    assert [mark.name for mark in result.sides[0].marks[:3]] == ["do", "said", "not"]


@pytest.mark.parametrize("surrogates", [1, 5, 50])
@pytest.mark.parametrize("other", [1, 2])
def test_words_and_numbers_agree_with_few_surrogates(books, surrogates, other):
    result = compare(books[0], books[other], surrogates=surrogates)
    opening = verdict_sentences(result)[0]
    draws = surrogates * result.to_dict()["batches"]
    interval = binomtest(round(result.p * draws), draws).proportion_ci(method="wilson")
    assert result.p_wilson_high == pytest.approx(interval.high, abs=0.01)
    assert opening.startswith("There is a significant") == (result.p_wilson_high < 0.05)
    assert opening.startswith("The test found no") == (result.p >= 0.05)
    assert result.best_possible_p <= result.p


def test_rounding_never_carries_p_across_the_level():
    assert [format_p(p) for p in (0.04996, 0.05004, 0.0123)] == ["0.04996", "0.050", "0.012"]


def test_both_names_of_an_option_or_result_work(books):
    one = compare(books[0], books[1], seed=3, surrogates=20)
    other = compare(books[0], books[1], rng=3, n_resamples=20)
    assert (one.p, one.seed, one.surrogates) == (other.pvalue, 3, 20)
    assert compare(books[0], books[1], rng=np.random.default_rng(0), surrogates=20).p != one.p
    with pytest.raises(InputError, match="two names of one option"):
        compare(books[0], books[1], seed=1, rng=1)


def test_a_mask_file_is_read_in_the_texts_encoding(tmp_path):
    for name, text in {
        "a": "мама мыла раму " * 99,
        "b": "мама ела кашу " * 99,
        "m": "мама",
    }.items():
        (tmp_path / name).write_text(text, encoding="cp1251")
    options = {"encoding": "cp1251", "language": "ru", "masks": tmp_path / "m", "surrogates": 20}
    result = compare(tmp_path / "a", tmp_path / "b", cull=0, **options)
    assert [side.words for side in result.sides] == [198, 198]


def test_units_are_cited_in_their_own_files(books, two_authors):
    units = pd.DataFrame(unit_table(two_authors)).groupby("source")["passage"].nth(1)
    assert (two_authors.unit_length, units.tolist()) == (250, ["lines 13–25"] * 2)


def test_two_speakers_of_one_play_are_two_sides(tmp_path):
    speeches = (
        f"<sp><speaker>{who}</speaker><p>{' '.join(lines_of(f'{who}_{turn}', 300))}</p></sp>"
        for turn in range(10)
        for who in ("Ann", "Bob", "Cy")
    )
    play = tmp_path / "play.xml"
    play.write_text(f"<TEI><text><body>{''.join(speeches)}</body></text></TEI>")
    result = compare(play, play, speaker=["Ann", "Bob"], surrogates=50)
    assert [(side.name, side.words) for side in result.sides] == [("Ann", 3000), ("Bob", 3000)]
    assert result.significant


def test_a_difference_of_edition_is_said_beside_the_verdict(tmp_path, books):
    accented = tmp_path / "accented.txt"
    accented.write_text(books[1].read_text().replace("a", "á"))
    options = {"surrogates": 20, "language": "eo", "masks": ()}
    assert any("accented.txt" in note for note in compare(books[0], accented, **options).notes)
    assert compare(books[0], accented, diacritics="strip", **options).notes == ()
