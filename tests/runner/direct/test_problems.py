"""The field's own problems, whose answers are known."""

import itertools
import re
import runpy

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from benchmarks import problems as benchmark
from runner import attribute, authorship, compare, distances, read
from tests.conftest import REPOSITORY


@pytest.fixture
def problems(shared):
    return shared / "problems"


def test_madison_comes_first_on_the_disputed_papers(problems):
    folder = problems / "federalist"
    papers = [folder / "disputed" / f"no{number}.txt" for number in (53, 55, 57, 58, 62)]
    result = attribute(papers, candidates=folder / "known")
    assert {text.ranking[0].author for text in result.texts} == {"Madison"}
    assert {text.author for text in result.texts} <= {None, "Madison"}
    assert result.texts[0].record.shares.first >= 0.97
    assert "Someone always comes first" in str(result)


def test_hamilton_and_madison_do_not_read_same(problems, tmp_path):
    for author in ("Hamilton", "Madison"):
        papers = sorted((problems / "federalist" / "known").glob(f"{author}*"))
        (tmp_path / f"{author}.txt").write_text("\n\n".join(p.read_text() for p in papers))
    found = authorship(*sorted(tmp_path.iterdir()))
    assert (found.reading, found.known_pairs) == ("unclear", None)
    assert found.distance > 0
    assert str(found).startswith("No answer on authorship was possible.")


def test_french_plays(problems):
    plays = [read(path, language="fr") for path in sorted((problems / "french-plays").iterdir())]
    found = distances(plays)
    upper, authors = np.triu_indices(24, 1), np.array(found.authors)
    two = (authors[:, None] != authors)[upper]
    assert roc_auc_score(two, found.matrix[upper]) > 0.97
    assert np.mean(found.readings[upper][two] == "same") <= 0.05
    assert np.mean(found.readings[upper][two] == "different") >= 0.6
    alone = [authorship(*pair).reading for pair in itertools.combinations(plays[::3], 2)]
    assert alone.count("same") <= 0.05 * len(alone)
    among = [
        authorship(*pair, others=plays[6:]) for pair in (plays[1:3], plays[2:0:-1], plays[2:4])
    ]
    assert [each.reading for each in among] == ["same", "same", "different"]
    assert among[0] == among[1]


def test_the_spanish_war_shares_caesars_subject_and_gets_no_name(problems):
    folder = problems / "caesar"
    found = attribute(
        folder / "anonymous" / "Hispaniense.txt",
        candidates={"Caesar": sorted((folder / "known").glob("caesar*"))},
        others=sorted((folder / "others").iterdir())[::4],
        language="la",
    ).texts[0]
    assert found.author is None
    assert found.ranking[0].likelihood_ratio <= 1


def test_hirtius_is_nearest_to_his_own_half_beside_ten_books_by_caesar(problems):
    assert next(benchmark.caesar(problems / "caesar", None))[1] == "Hirtius"


def test_the_pauline_letters_stand_in_the_scholars_order(shared):
    order = next(benchmark.pauline(shared / "editions" / "morphgnt", None))[1].split()
    places = [[order.index(n) for n in g.split()] for g in ("Ga Php", "Eph Col", "1Ti 2Ti Tit Heb")]
    assert max(places[0]) < min(places[1])
    assert max(places[1]) < min(places[2])


def test_without_a_shelf_compare_says_so_and_takes_others(problems):
    plays = sorted((problems / "french-plays").iterdir())
    options = {"language": "fr", "shelf": "none", "surrogates": 99}
    bare = compare(plays[1], plays[3], **options).authorship
    assert (bare.distance, "shelf is" in bare.caveat) == (None, False)
    assert (
        compare(plays[1], plays[3], others=plays[6:], **options).authorship.reading == "different"
    )


@pytest.mark.parametrize("roman", [False, True])
def test_the_tutorial_divides_the_federalist_among_its_authors(
    problems, tmp_path, monkeypatch, server, roman
):
    def numeral(number):
        tens, ones = (
            ["", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX"],
            ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"],
        )
        return tens[number // 10] + ones[number % 10]

    files = {
        int(re.search(r"\d+", path.name)[0]): path for path in (problems / "federalist").glob("*/*")
    }
    book = "Contents\n\nFEDERALIST No. I. General Introduction\n"
    for number in sorted([*range(1, 86), 70]):
        heading = (
            f"THE FEDERALIST.\nNo. {numeral(number)}." if roman else f"FEDERALIST No. {number}"
        )
        body = files[number].read_text() if number in files else "A joint paper."
        book += f"\n{heading}\n\nA Title\n\nTo the People of the State of New York:\n"
        book += f"{body}\n\nPUBLIUS.\n\n1. A note.\n"
    server.answers = [(200, book.replace("\n", "\r\n").encode(), {})]
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RUNNER_GUTENBERG_MIRROR", server.url)
    runpy.run_path(str(REPOSITORY / "examples/federalist.py"), run_name="__main__")
    saved = {p.relative_to(tmp_path): p.read_text() for p in tmp_path.glob("federalist/*/*")}
    assert saved == {p.relative_to(problems): p.read_text().strip() + "\n" for p in files.values()}
