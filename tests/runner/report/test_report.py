import dataclasses
import re
import shutil
import threading

import filelock
import pandas as pd
import pytest
from defusedxml import ElementTree

from runner.io.masks import resolve_masks
from runner.report.study.build import build_report
from runner.report.study.caveats import FEW_BOUNDARIES, SHUFFLED, hard_lengths, pair_caveats
from runner.report.study.confusion import confusion_table
from runner.report.study.latex import escape
from runner.report.study.looks import cells_to_show
from runner.report.study.methods_paragraph import methods_paragraph
from runner.report.study.naming import with_kinds
from runner.report.study.overview import rate_lines
from runner.report.study.overview_figure import significant_shares
from runner.report.study.power import power_table
from runner.report.study.published import differences, papers_pairs
from runner.runs.encoders import REVISION
from runner.runs.reach import held_back
from runner.runs.store import RunFolder
from runner.runs.summary import load_results
from runner.study.views import rebuild_views
from tasks.authorship.reading import Authorship, Placement
from tasks.text.synthetic import synthetic_text
from tests.browser import open_page
from tests.runner.report.made_up import (
    HOSTILE,
    SMALL_GRID,
    made_up_run,
    page_of,
    pair,
    scores,
    words_of,
)

D10 = pair("D10", "different", "Austen_Emma", "Kipling_JungleBook")


def nothing_found(cell, null):
    return scores(55, 0.5)


def cells_of(results):
    return with_kinds(results.cells, results.manifest)


def test_the_papers_test_opens_with_the_counts(mixed_run):
    page = page_of(mixed_run)
    finding = words_of(page.select_one("#finding .finding"))
    # The pair with only a failed and a pending cell is in no denominator, and is named.
    assert finding.startswith(
        "In 1 of 2 different-author pairs, 0 of 5 same-author pairs and 0 of 1 pair of unknown"
    )
    assert f"No cell was scored under that null for {HOSTILE[1]}." in finding
    assert page.select_one("#finding img")["src"].startswith("data:image/png")
    nulls, maps = (words_of(page.select_one(section)) for section in ("#nulls", "#maps"))
    assert "disagree on 1 of 15 cells: 1 significant only under paper, 0 only under" in nulls
    assert "tiny smaller cluster, under 5% of the units (1 under paper)" in maps
    assert "1 cell has too few units" in maps
    warnings = [words_of(warning) for warning in page.select("main > .warning")]
    assert "1 cell is pending" in warnings[0]
    assert "1 cell failed" in warnings[1]
    assert "MemoryError: <u>" in words_of(page.select_one("#errors"))


def test_the_headline_counts_clustering_apart_from_supervised_methods(tmp_path):
    def outcome(cell, null):
        found = cell.pair == "D10" or cell.method == "tfidf-imposters"
        return scores(95, 0.001) if found else scores(55, 0.5)

    grid = SMALL_GRID | {"methods": ["tfidf-kmeans", "tfidf-imposters"]}
    results = made_up_run(tmp_path, [D10, pair("S", "same")], outcome, grid=grid)
    build_report(results)
    page = page_of(results)
    clustering, supervised = map(words_of, page.select("#finding .finding, #finding .caveat"))
    assert "1 of 1 different-author pair and 0 of 1 same-author pair, clustering" in clustering
    assert "flag 1 of 1 different-author pair and 1 of 1 same-author pair" in supervised
    shares = significant_shares(cells_of(results), results.manifest.config.pairs, "calibrated")
    assert shares[["clustering", "supervised"]].to_numpy().tolist() == [[100, 100], [0, 100]]
    sentence = words_of(page.select("#details li")[1])
    assert sentence.endswith("in 0 of 2 clustering cells, and in 2 of 2 supervised cells.")


def test_names_stay_text_in_the_page_the_figures_and_the_tables(mixed_run):
    page = page_of(mixed_run)
    assert words_of(page.h1) == "<i>run</i>"
    assert [name.string for name in page.select(".pair summary b")][:7] == HOSTILE
    svg = ElementTree.parse(mixed_run.folder / "figures/map_tfidf-kmeans_word_f300_paper.svg")
    labels = [text.text for text in svg.iter("{http://www.w3.org/2000/svg}text")]
    assert all(f"one / two   {name}" in labels for name in HOSTILE)
    assert "'=A1" in set(pd.read_csv(mixed_run.folder / "tables/pairs.csv")["pair"])


def test_latex_has_the_rates_and_no_live_character_of_a_name(mixed_run):
    latex = (mixed_run.folder / "tables/confusion_binary_paper.tex").read_text()
    assert r"20.0\% \\ 1/5 \\ 3.6--62.4 \\ published: 29.1\%" in latex
    assert r"cells: 1 too short \\ 1 failed \\ 1 pending" in latex
    caption = re.search(r"\\caption\{(.*)\}\n", latex)[1]
    assert r"\$x\_1\$, 50\%" in caption
    assert not re.search(r"[\\{}$&#^_%~<>]", re.sub(r"\\text[a-z]+\{\}|\\[{}$&#_%]", "", caption))
    assert escape("a\\b{\n\n~") == r"a\textbackslash{}b\{ \textasciitilde{}"


def test_a_replay_that_fails_is_reported_in_its_place(mixed_run):
    assert "there is no close look" in words_of(page_of(mixed_run).select_one("#pair-0"))


def test_the_disputed_cell_is_listed(mixed_run):
    nulls = page_of(mixed_run).select_one("#nulls")
    assert "1 of 15 cells: 1 significant only under paper, 0 only" in words_of(nulls)
    assert [td.text for td in nulls.select("td.number")] == ["15", "1", "0", "1", "1", "1"]
    (row,) = pd.read_csv(mixed_run.folder / "tables/null_disagreements.csv").itertuples()
    assert (row.pair, row.unit_length) == ("$x_1$", 500)
    assert (row.null, row.significant, row.p) == ("calibrated", False, 0.6)
    assert (row.other_null, row.other_significant, row.other_p) == ("paper", True, 0.003)


def test_a_real_run_has_a_close_look_and_writes_only_inside_its_folders(real_run):
    entry = page_of(real_run).select_one("#pair-0")
    assert entry.select_one("img")["src"].startswith("data:image/png")
    assert "whose MCC is the median of the cell" in words_of(entry)
    looks = list(real_run.folder.parent.rglob("close_look_*"))
    assert {path.parent for path in looks} == {real_run.folder / "figures"}
    assert {path.suffix for path in looks} == {".png", ".svg"}


def test_rebuilding_removes_our_stale_files_and_none_of_the_users(mixed_run, tmp_path):
    folder = shutil.copytree(mixed_run.folder, tmp_path / "run")
    edited = folder / "figures/map_tfidf-kmeans_word_f300_paper.svg"
    edited.write_text("retouched")
    shutil.copy(edited.with_suffix(".png"), folder / "figures/map_mine.png")
    build_report(made_up_run(folder, [pair("P")], nothing_found, nulls=["shift"]))
    assert {path.name for path in (folder / "figures").iterdir()} == {
        edited.name,
        "map_mine.png",
        "overview.png",
        "overview.svg",
        "map_tfidf-kmeans_word_f300_shift.png",
        "map_tfidf-kmeans_word_f300_shift.svg",
    }
    assert not list(folder.glob("tables/*paper*"))


def test_an_edited_file_survives_a_rebuild_and_the_current_one_is_at_hand(tmp_path, caplog):
    results = made_up_run(tmp_path, [pair("P")], nothing_found, nulls=["shift"])
    names = ("tables/confusion_total_shift.tex", "cells.csv", "report.html")
    rebuild_views(RunFolder(tmp_path), None)
    ours = [(tmp_path / name).read_text() for name in names]
    for name in names:
        (tmp_path / name).write_text(f"my {name}")
    rebuild_views(RunFolder(results.folder), None)
    kept = [tmp_path / names[0], *sorted(tmp_path.glob("*.edited-*"))]
    assert [path.read_text() for path in kept] == [f"my {name}" for name in names]
    current = ("tables/confusion_total_shift.new.tex", *names[1:])
    assert [(tmp_path / name).read_text() for name in current] == ours
    assert caplog.text.count("has been edited") == 3


def test_views_are_written_by_one_process_at_a_time(tmp_path):
    made_up_run(tmp_path, [pair("P")], nothing_found, nulls=["shift"])
    writer = threading.Thread(target=rebuild_views, args=(RunFolder(tmp_path), None))
    with filelock.FileLock(tmp_path / ".views.lock"):
        writer.start()
        writer.join(0.5)
        assert not (tmp_path / "cells.csv").exists()
    writer.join()
    assert (tmp_path / "cells.csv").exists()


@pytest.mark.parametrize(("commingle", "held"), [("once", 2), ("each-batch", 0)])
def test_cells_that_their_one_draw_held_back_are_marked(tmp_path, commingle, held):
    settings = {"blocks": 1, "sample_share": 0.02, "nulls": ["calibrated"], "commingle": commingle}
    results = made_up_run(tmp_path, [pair("P")], lambda *_: scores(99, 0.2, m=10), **settings)
    build_report(results)
    with open_page((tmp_path / "report.html").as_uri()) as page:
        assert page.locator(".map td.held-back").count() == held
        assert ("2 cells are held back" in page.inner_text("#maps")) == bool(held)


def test_the_closing_table_has_each_method_at_its_own_largest_f(tmp_path):
    grid = SMALL_GRID | {"methods": ["tfidf-kmeans", "zscore-kmeans"], "features": [100, 300]}
    results = made_up_run(tmp_path, [pair("P")], nothing_found, grid=grid, nulls=["paper"])
    rates = results.rates.query("method == 'tfidf-kmeans' or features == 100")
    lines = rate_lines(dataclasses.replace(results, rates=rates))
    assert [line.split()[0:5:4] for line in lines[2:]] == [
        ["tfidf-kmeans", "300"],
        ["zscore-kmeans", "100"],
    ]


def test_no_local_folder_gets_into_text_for_an_article(tmp_path):
    grid = SMALL_GRID | {"methods": ["tfidf-kmeans", "neural-cosine"]}
    places = {"masks": ["/home/ann/names.txt"], "spacy_model": "/home/ann/latin"}
    settings = places | {"entities": "spacy", "neural": {"model": "/home/ann/star"}}
    settings["manifest"] = {"neural_settings": {"neural.pooling": "pooler", REVISION: "abc"}}
    results = made_up_run(tmp_path, [D10], nothing_found, grid=grid, **settings)
    text = methods_paragraph(results) + differences(results.manifest, results.cells)
    assert all(name in text for name in ("(names.txt)", "(latin)", "through star", "model star"))
    assert "/home" not in text


@pytest.mark.parametrize("status", ["pending", "failed", "too_short", "no cells"])
def test_a_run_without_a_score_claims_nothing(tmp_path, status):
    results = made_up_run(tmp_path, [D10], lambda *_: status.replace("no cells", "pending"))
    if status == "no cells":
        (tmp_path / "ledger.sqlite").unlink()
        results = load_results(tmp_path)
    build_report(results)
    page = page_of(results)
    assert words_of(page.select_one("#verdict")).startswith("No verdict on authorship was possible")
    findings = [words_of(finding) for finding in page.select("#finding .finding")]
    assert findings == ["No cell has been scored, so there is no finding."] * (status != "no cells")


def test_synthetic_texts_a_liberal_null_and_too_few_surrogates_are_announced(tmp_path):
    settings = {"nulls": ["permutation"], "surrogates": 50, "manifest": {"synthetic": True}}
    results = made_up_run(tmp_path, [D10], nothing_found, **settings)
    build_report(results)
    text = words_of(page_of(results).main)
    assert "These texts are synthetic" in text
    assert "With 50 surrogates, no cell can be significant" in text
    assert "rest on the permutation null" in text
    assert "fooled by passages that only share a theme" in text
    assert page_of(results).select(".published") == []


def test_each_pair_has_its_own_authorship_reading(tmp_path):
    same, different = (
        {rank: start + int(rank) / 500 for rank in ("1", "5", "25", "50", "75", "95", "99")}
        for start in (0.2, 0.6)
    )
    placed = Placement(0.4, 0.6, 0.0, 0.5, same, different)
    readings = {
        "P": Authorship(0.7, "different", "Far.", "old prose", 40, 10, placed),
        "Q": Authorship(None, "unclear", "Text 1 is too short.", "old prose", 40, 10),
    }
    stored = {name: reading.to_dict() for name, reading in readings.items()} | {"R": {"x": 1}}
    del stored["P"]["on_shelf"]  # as in a folder of format 1
    pairs = [pair(name, text_1="Austen_Emma") for name in stored]
    results = made_up_run(tmp_path, pairs, nothing_found, manifest={"authorship": stored})
    build_report(results)
    p, q, r = page_of(results).select(".pair")
    assert all(sentence in words_of(p) for sentence in readings["P"].sentences())
    assert "this pair: 0.700" in words_of(p.svg)
    assert "no answer was possible. Text 1 is too short." in words_of(q)
    assert q.svg is None
    assert "built with Austen_Emma, so this reading is no independent test" in words_of(p)
    assert "independent" not in words_of(q)
    assert "no answer was possible" in words_of(r)


def test_published_rates_stand_beside_the_papers_null_at_300_features(tmp_path):
    pairs = [D10, pair("S44", "same", "Holmes_1", "Holmes_2"), pair("S34", "same")]
    grid = SMALL_GRID | {"features": [100, 300], "methods": ["tfidf-kmeans", "neural-cosine"]}
    results = made_up_run(tmp_path, pairs, nothing_found, grid=grid)
    table = confusion_table(results).dropna(subset="published_rate")
    assert set(table["null"]) == {"paper"}
    assert set(table["features"].dropna()) == {300}
    rates = table.set_index(["method", "measure", "group"])["published_rate"]
    assert rates["tfidf-kmeans", "total", "different"] == 44.0
    assert rates["tfidf-kmeans", "binary", "same_genre"] == 25.5
    assert rates["neural-cosine", "binary", "same"] == 30.9
    line = differences(results.manifest, results.cells)
    assert "2 of the paper's 105 pairs (D10 and S44), and 1 other (S34)" in line
    assert "unit lengths 500, 1000 (paper: 10, 50, 100, 250, 500, 750, 1000, 2000)" in line
    assert "entities capitals (paper: spacy)" in line
    assert "surrogates" not in line
    results.manifest.config.surrogates = 500
    assert "surrogates 500 (paper: 1000)" in differences(results.manifest, results.cells)


def test_a_pair_with_a_published_name_but_other_books_is_not_the_papers(tmp_path):
    results = made_up_run(tmp_path, [pair("D10")], nothing_found)
    assert papers_pairs(results.manifest) == []
    assert confusion_table(results)["published_rate"].isna().all()


def test_power_is_over_significant_different_author_pairs_alone(tmp_path):
    found = {"A": scores(80, 0.001), "B": scores(90, 0.001), "C": scores(99, 0.4)}
    pairs = [*map(pair, found), pair("S", "same")]
    results = made_up_run(tmp_path, pairs, lambda cell, _: found.get(cell.pair, scores(60, 0.001)))
    row = power_table(cells_of(results)).iloc[0]
    assert (row["true_positives"], row["pairs"], row["mcc_mean"]) == (2, 3, 85)
    assert (row["false_positives"], row["same_author_pairs"]) == (1, 1)
    assert row["mcc_sd"] == pytest.approx(50**0.5)


def test_the_close_look_is_at_clustering_under_the_most_trusted_null(tmp_path):
    def outcome(cell, null):
        if cell.pair == "none":
            return scores(99, 0.5)
        if cell.method == "tfidf-imposters":
            return scores(100, 0.001)
        if cell.unit_length == 500:
            return scores(95, 0.001 if (cell.pair, null) == ("both", "paper") else 0.3)
        return scores(80, 0.001 if cell.pair == "both" else 0.2)

    grid = SMALL_GRID | {"methods": ["tfidf-imposters", "tfidf-kmeans"]}
    results = made_up_run(
        tmp_path, [*map(pair, ["both", "supervised", "none"])], outcome, grid=grid
    )
    shown = cells_to_show(cells_of(results), results.manifest)
    assert shown[["pair", "method", "unit_length", "null", "significant"]].to_numpy().tolist() == [
        ["both", "tfidf-kmeans", 1000, "calibrated", True],
        ["supervised", "tfidf-kmeans", 1000, "calibrated", False],
    ]


@pytest.mark.parametrize(
    ("book", "blocks", "share", "topics", "phrase"),
    [
        ("two", 4, 0.2, [], ""),
        ("spooky_EAP", 4, 0.2, [SHUFFLED], "spooky_EAP is shuffled sentences"),
        ("two", 1, 0.4, [FEW_BOUNDARIES], "as one block"),
        ("two", 2, 0.012, [FEW_BOUNDARIES], "even a perfect classifier"),
    ],
)
def test_caveats_appear_where_they_apply(tmp_path, book, blocks, share, topics, phrase):
    pairs = [pair("P", text_2=book)]
    results = made_up_run(tmp_path, pairs, nothing_found, blocks=blocks, sample_share=share)
    cells = results.cells.assign(held_back=held_back(results.manifest, results.cells))
    caveats = pair_caveats(
        results.manifest.pairs["P"], "calibrated", hard_lengths(results.manifest, cells)
    )
    assert [caveat.topic for caveat in caveats] == topics
    assert all(phrase in caveat.text for caveat in caveats)


def test_the_methods_paragraph_covers_the_folder_and_not_just_the_latest_launch(tmp_path):
    settings = {"fdr": "within", "alpha": 0.01, "seed": 7, "sample_share": 0.25, "blocks": 2}
    results = made_up_run(tmp_path, [pair("P")], nothing_found, **settings)
    results.manifest.config.grid.unit_lengths = [500]
    results.manifest.config.nulls = ["paper"]
    paragraph = methods_paragraph(results)
    for phrase in ("500 or 1000 words", "2 consecutive blocks", "25%", "under 0.01", "seed 7"):
        assert phrase in paragraph
    assert "calibrated" in paragraph
    assert "then averaged" in paragraph
    assert re.findall(r"For ([\w-]+) \(", paragraph) == ["2-means"]
    assert "Not every pair" not in paragraph


@pytest.mark.parametrize(
    ("language", "phrase"),
    [("en", "were masked (pronouns, titles)"), ("fi", "no list of pronouns or titles was applied")],
)
def test_the_methods_paragraph_says_what_was_masked(tmp_path, language, phrase):
    masks = ["pronouns", "titles"]
    stored = {"settings": {"masks": resolve_masks(masks, language=language)}}
    settings = {"language": language, "masks": masks, "cull": 1, "manifest": stored}
    results = made_up_run(tmp_path, [pair("P")], nothing_found, **settings)
    paragraph = methods_paragraph(results)
    assert phrase in paragraph
    assert ("masked" in paragraph) == (language == "en")
    assert "at least once per 10,000" in paragraph


def test_the_methods_paragraph_owns_up_to_gaps(mixed_run):
    paragraph = methods_paragraph(dataclasses.replace(mixed_run, cells=mixed_run.cells.iloc[:-1]))
    for phrase in ("Not every pair", "1 had too few units", "1 failed", "1 had not been finished"):
        assert phrase in paragraph


def test_texts_that_were_edited_differently_are_named_under_the_finding(launched, tmp_path):
    (tmp_path / "plain.txt").write_text(synthetic_text("Ash_1", 5000))
    (tmp_path / "accented.txt").write_text(synthetic_text("Ash_2", 5000).replace("a", "á"))
    pairs = [pair("P", "same", "plain", "accented")]
    results = launched(tmp_path, name="edited", pairs=pairs, grid=SMALL_GRID, nulls=["shift"])
    page = page_of(results)
    assert "In P, the two texts were encoded or edited" in words_of(
        page.select_one("main > .caveat")
    )
    assert "--diacritics strip" in words_of(page.select_one("#pair-0 .warning"))
