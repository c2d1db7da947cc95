import csv
import itertools
import logging
import shlex
import subprocess
import sys
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from sklearn.feature_extraction.text import CountVectorizer

from runner import InputError, authorship, text
from runner.direct.distances.entry import distances
from runner.direct.library import counts
from runner.report.figures import trees as distances_figures
from tests.browser import open_page
from tests.runner.direct.texts import run, run_json, write_book
from tests.tasks.authorship.invented import invented_book, write_books

NAMES = [f"{author}_{title}" for author in ("Ann", "Bob", "Cy") for title in (1, 2, 3)]


@pytest.fixture
def books(tmp_path):
    for number, name in enumerate(NAMES):
        write_book(tmp_path / "books", name, 1000 + 200 * number)
    return tmp_path / "books"


@pytest.fixture
def novels(shared, tmp_path):
    """Passages of real books, and one that is too short for the shelf."""
    folder = tmp_path / "novels"
    folder.mkdir()
    sizes = {"Austen_Emma": 90_000, "Austen_PP": 70_000, "Holmes_1": 80_000, "Holmes_2": 3_000}
    for name, size in sizes.items():
        whole = (shared / "corpus" / f"{name}.txt").read_text(errors="ignore")
        (folder / f"{name}.txt").write_text(whole[50_000 : 50_000 + size])
    return folder


@pytest.mark.parametrize(
    ("measure", "metric"), [("delta", "cityblock"), ("cosine-delta", "cosine")]
)
def test_deltas_match_a_computation_by_other_libraries(books, measure, metric):
    uses = CountVectorizer(input="filename").fit_transform(sorted(books.iterdir())).toarray()
    chosen = np.argsort(-uses.sum(axis=0), kind="stable")[:40]
    rates = pd.DataFrame(uses[:, chosen] / uses.sum(axis=1, keepdims=True))
    expected = squareform(pdist((rates - rates.mean()) / rates.std(), metric))
    found = run_json("distances", books, "--measure", measure, "--features", 40)
    assert (found["names"], found["readings"]) == (NAMES, None)
    np.testing.assert_allclose(
        found["matrix"], expected / (40 if measure == "delta" else 1), atol=1e-6
    )


def test_the_default_is_the_distance_and_reading_of_authorship(novels):
    paths = sorted(novels.iterdir(), reverse=True)
    result = distances(paths)
    assert (result.names, result.measure) == ([path.stem for path in paths], "shelf")
    for one, other in itertools.combinations(range(4), 2):
        pair = authorship(paths[one], paths[other])
        distance = np.nan if pair.distance is None else pair.distance
        np.testing.assert_allclose(result.matrix[one, other], distance, atol=1e-4)
        assert result.readings[one, other] == result.readings[other, one] == pair.reading
    assert "too short" in result.unmeasured["Holmes_2"]
    assert result.to_dict()["matrix"][0] == [0, None, None, None]
    assert sorted(result.tree.order) == [0, 1, 2]
    assert {"the", "she", "mr"} <= set(result.frequencies.words[:100])


@pytest.mark.parametrize(
    ("options", "why"),
    [({"language": "la"}, "no shelf for the language la"), ({}, "cannot measure 9 of 9")],
)
def test_where_no_shelf_fits_the_texts_set_the_scale(books, options, why):
    result = distances(books, **options)
    assert (result.measure, result.readings, result.agreement) == ("likeness", None, (9, 9))
    assert why in result.notes[0]
    with pytest.raises(InputError, match=why):
        distances(books, measure="shelf", **options)


def test_authors_names_play_no_part_in_the_distances(books):
    before = distances(books, language="la").matrix
    for number, path in enumerate(sorted(books.iterdir())):
        path.rename(books / f"{number}.txt")
    np.testing.assert_array_equal(distances(books, language="la").matrix, before)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measure": "edda"}, "no measure 'edda'"),
        ({"features": 100, "shelf": "en"}, "none fits `features`"),
        ({"sample": 10}, "needs 50 words"),
        ({"consensus": (500, 100)}, "Give a range"),
        ({"measure": lambda a, b: np.nan}, "other than a number"),
        ({"measure": "delta", "features": 1}, "from 2 up"),
        ({"measure": "delta", "shelf": "en"}, "uses no shelf"),
        ({"layer": "lemma", "shelf": "en"}, "none fits `layer='lemma'`"),
        ({"speaker": "Nobody"}, "marks no speakers"),
    ],
)
def test_options_that_cannot_work_are_refused(books, options, message):
    with pytest.raises(InputError, match=message):
        distances(books, **options)


def test_too_few_texts_copies_and_all_bad_files_are_named(books):
    paths = sorted(books.iterdir())
    with pytest.raises(InputError, match="need 3 texts or more, and got 2"):
        distances(paths[:2])
    for path in paths[1:3]:
        path.write_text(paths[0].read_text())
    with pytest.raises(InputError, match="copies of one text"):
        distances(paths[:3], measure="delta")
    for path in paths[3:5]:
        path.write_text("")
    with pytest.raises(InputError, match=r"(?s)Bob_1.txt is empty.*Bob_2.txt is empty"):
        distances(books)


def test_workers_serve_a_script_without_a_main_guard(books, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys\n"
        "from runner import distances\n"
        "from runner.direct.library import counts\n"
        "counts._BYTES_FOR_A_CORE = counts._BATCH_BYTES = 10_000\n"
        "print('started')\n"
        f"print(distances({str(books)!r}, language='la').matrix[0, 1])\n"
        "assert 'ray' not in sys.modules\n"
    )
    started, found = subprocess.check_output([sys.executable, script], text=True).split()
    assert started == "started"
    assert float(found) == pytest.approx(distances(books, language="la").matrix[0, 1])


def test_a_cluster_needs_no_share_of_our_disk(books, monkeypatch, caplog):
    from runner import execution

    expected, count = distances(books, language="la").matrix, counts._count_batch

    def elsewhere(*arguments, **options):
        books.rename(books.with_name("gone"))
        return count(*arguments, **options)

    opened = execution.open_executor
    monkeypatch.setattr(execution, "open_executor", lambda address: opened(in_process=True))
    monkeypatch.setattr(counts, "_count_batch", elsewhere)
    with caplog.at_level(logging.INFO):
        np.testing.assert_array_equal(
            distances(books, language="la", address="auto").matrix, expected
        )
    assert not books.exists()


def test_the_page_and_its_tables(books, tmp_path, monkeypatch):
    odd = '=<b>"x"_1'
    (books / "Cy_3.txt").rename(books / f"{odd}.txt")
    monkeypatch.setattr(distances_figures, "MOST_LEAVES", 5)
    out = tmp_path / "out"
    assert "9 texts make 36 pairs" in run("distances", books, "--language", "la", "--out", out)

    header, *rows = map(shlex.split, (out / "table_with_frequencies.txt").read_text().splitlines())
    assert header == [odd, *NAMES[:-1]]
    assert [row[0] for row in rows] == (out / "wordlist.txt").read_text().split()
    uses = Counter((books / "Ann_1.txt").read_text().split())
    assert [float(row[2]) for row in rows] == pytest.approx([uses[row[0]] / 10 for row in rows])

    with (out / "distances.csv").open() as file:
        assert next(csv.reader(file))[:3] == ["", f"'{odd}", "Ann_1"]
    texts = pd.read_csv(out / "texts.csv").set_index("leaf").sort_index()
    groups = pd.read_csv(out / "groups.csv").query("texts == 3 and support > 0.9")
    found = [set(texts.text.loc[g.first_leaf : g.last_leaf]) for g in groups.itertuples()]
    assert set(NAMES[:3]) in found

    with open_page((out / "report.html").as_uri()) as page:
        assert page.locator("#texts td").first.inner_text() == odd
        assert page.evaluate("[...document.images].filter(i => i.naturalWidth).length") == 4
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert page.errors == page.blocked == []


def test_eders_delta_and_min_max_follow_their_published_formulas(books):
    rates = distances(books, measure="delta").frequencies.rates[:, :40]
    scores = (rates - rates.mean(axis=0)) / rates.std(axis=0, ddof=1)
    # As stylo's dist.eder and dist.minmax have them.
    weights = 1 + (1 - np.arange(40)) / 40
    expected = {
        "eder": pdist(scores * weights, "cityblock"),
        "min-max": pdist(rates, lambda a, b: 1 - np.minimum(a, b).sum() / np.maximum(a, b).sum()),
    }
    for measure, pairs in expected.items():
        found = distances(books, measure=measure, features=40)
        np.testing.assert_allclose(found.matrix, squareform(pairs), atol=1e-6)


def test_a_function_gets_the_frequencies_of_the_kept_words():
    texts = [text(["a"] * n + ["b"] * 10 + ["c"] * (90 - n)) for n in (20, 30, 60)]
    found = distances(texts, keep=["a", "b"], measure=lambda x, y: abs(x - y).sum())
    np.testing.assert_allclose(found.matrix[0], [0, 0.1, 0.4], atol=1e-6)
    assert "on the 2 commonest words" in found.description


@pytest.mark.parametrize("measure", [None, "delta"])
def test_samples_of_one_text_show_where_it_changes(measure):
    halves = [invented_book(author, 0, 3100).replace(". ", ".\n") for author in (0, 1)]
    whole = text("\n".join(halves), "Joint")
    found = distances(whole, sample=1000, language="eo", measure=measure, consensus=(20, 90))
    assert found.words == [1000] * 6
    assert found.names[0].startswith("Joint (lines 1–")
    assert [near // 3 for near in found.nearest] == [0, 0, 0, 1, 1, 1]
    assert found.consensus.support[found.consensus.linkage[:, 3] == 3].tolist() == [1, 1]


@pytest.mark.parametrize("measure", [None, "delta", "corpus"])
def test_a_scrap_gets_no_distance_and_a_copy_is_noted(books, measure):
    (books / "Dan_1.txt").write_text("Only five words stand here.")
    (books / "Eve_1.txt").write_text((books / "Ann_1.txt").read_text())
    found = distances(books, language="la", measure=measure)
    assert list(found.unmeasured) == ["Dan_1"]
    assert np.isnan(found.matrix[found.names.index("Dan_1"), 0])
    assert "These are largely the same text: Ann_1 and Eve_1." in found.notes


@pytest.mark.parametrize(
    ("option", "variant"), [({"spelling": "merge"}, "æ"), ({"diacritics": "strip"}, "aé")]
)
def test_an_option_holds_where_the_shelf_is_given_up(option, variant):
    def measured(last):
        texts = [text(invented_book(n, 0, 600).replace("e", last if n else "ae")) for n in range(4)]
        return distances(texts, **option)

    one, other = measured(variant), measured("ae")
    assert (one.measure, one.frequencies.words) == ("likeness", other.frequencies.words)
    np.testing.assert_allclose(one.matrix, other.matrix)


def test_a_misfiled_book_is_listed_and_can_be_found_on_the_map(tmp_path):
    books = write_books(tmp_path / "books", authors=7, titles=3)
    (books / "A0_T2.txt").rename(books / "A1_Misfiled.txt")
    found = distances(books, language="eo")
    assert "A1_Misfiled" in found.to_dict()["strays"]
    assert {"A1_Misfiled"} == set.intersection(*map(set, found.to_dict()["contradictions"]))
    with open_page(found.save(tmp_path / "out").as_uri()) as page:
        assert "A1_Misfiled" in page.locator("#against").inner_text()
        page.fill("#find", "misf")
        assert page.locator("#map .found").get_attribute("data-name") == "A1_Misfiled"
        assert page.errors == []
