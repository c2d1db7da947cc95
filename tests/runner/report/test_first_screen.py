import re

import pytest
from sklearn.metrics import roc_auc_score

from runner.report.study.build import build_report
from runner.report.study.methods_paragraph import methods_paragraph
from runner.report.study.overview import verdict_lines
from runner.runs.encoders import IMPLIED, REVISION
from tests.browser import open_page
from tests.runner.report.made_up import (
    SMALL_GRID,
    known_pairs_run,
    made_up_run,
    page_of,
    pair,
    scores,
    words_of,
)


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    results = known_pairs_run(tmp_path_factory.mktemp("known"))
    build_report(results)
    return results


def test_the_terminal_leads_with_the_closest_disputed_pair(known):
    answer, _, *rows = verdict_lines(known)[:5]
    assert answer == (
        "Of 3 disputed pairs: probably one author for 1, anon against Cedar (2 texts); "
        "probably two authors for 2."
    )
    assert [row.split()[2] for row in rows] == ["Cedar", "Birch", "Ash"]
    ratios = known.answers.verdicts.set_index("pair")["likelihood_ratio"]
    shown = [re.search(r"([\d.]+)× for (one|two)", row).groups() for row in rows]
    assert [float(times) ** (1 if side == "one" else -1) for times, side in shown] == pytest.approx(
        ratios[["U2", "U1", "U0"]].tolist(), rel=0.05
    )


def test_the_record_counts_the_rows_of_verdicts_csv(known):
    text, verdicts = " ".join(verdict_lines(known)), known.answers.verdicts
    for authors, whose, other in (
        ("same", "one author", "different"),
        ("different", "two authors", "same"),
    ):
        counts = verdicts[verdicts["authors"] == authors]["reading"].value_counts()
        right, wrong, unclear = (counts.get(key, 0) for key in (authors, other, "unclear"))
        tally = f"right for {right}, wrong for {wrong}, and undecided for {unclear}."
        assert f"{whose}, the verdict is {tally}" in text
    assert "S0a against S0b" in words_of(page_of(known).select_one("#misread"))


def test_the_best_method_is_not_the_one_that_flags_every_pair(known):
    assert "is tf-idf 2-means on word 1-grams, units of 500 words" in " ".join(verdict_lines(known))
    rows = [row.select("td") for row in page_of(known).select("#leaderboard table > tr")]
    assert [words_of(row[0]).split(" on ")[0] for row in rows] == [
        "tf-idf 2-means",
        "likeness (auto)",
        "tf-idf imposters",
    ]
    verdicts = known.answers.verdicts.query("authors != 'unknown'")
    auc = roc_auc_score(verdicts["authors"] == "different", verdicts["score"])
    assert words_of(rows[1][2]) == f"{auc:.2f}"


def test_the_page_says_it_all_without_scrolling(known):
    lines = verdict_lines(known)
    with open_page((known.folder / "report.html").as_uri(), width=1366, height=768) as page:
        assert page.locator("#verdict p").all_inner_texts() == [lines[0], *lines[5:]]
        table = page.locator("#disputed").bounding_box()
        assert table["y"] + table["height"] < 768
        page.locator("#disputed a").first.click()
        assert "Cedar_1 + Cedar_2" in page.inner_text(".pair[open] summary")
        assert page.errors == []


def test_the_methods_paragraph_names_the_steps_that_were_taken(known):
    paragraph = words_of(page_of(known).select_one(".paste"))
    assert "For 47 pairs, authorship was judged by likeness" in paragraph
    assert "known pairs that share no text" in paragraph
    for untaken in ("shelf", "runner compare", "neural"):
        assert untaken not in paragraph


def test_the_methods_paragraph_has_kept_words_marks_and_every_encoder(tmp_path):
    used = IMPLIED | {"neural.pooling": "cls", REVISION: "abc"}
    stored = {"settings": {"keep": ["of", "the"]}, "neural_settings": used}
    stored["rival_settings"] = {"two": used | {"neural.pooling": "mean"}}
    neural = {"model": "lab/one", "rivals": ["lab/two"]}
    settings = {"manifest": stored, "punctuation": True, "neural": neural, "grid": SMALL_GRID}
    results = made_up_run(tmp_path, [pair("P")], lambda *_: scores(55, 0.5), **settings)
    paragraph = methods_paragraph(results)
    assert re.search(r"lab/one \(.*cls pooling.* or lab/two \(.*mean pooling", paragraph)
    assert "a list of 2 words" in paragraph
    assert "punctuation marks counted as words" in paragraph
    assert "authorship" not in paragraph
