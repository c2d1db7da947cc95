"""Verdicts, p_known and the leaderboard, from invented scores."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import log_loss

from runner.runs.answers import answers_of
from runner.runs.ledger import PAIR_COLUMNS
from runner.runs.manifest import Manifest
from runner.runs.summary import CELL_COLUMNS
from runner.study.config import Config

NO_CELLS = pd.DataFrame(columns=CELL_COLUMNS)


def invented(seed, authors=10, gap=3.0):
    """Three books an author, and as many pairs by two as by one: {books: (label, score)}."""
    rng, pairs = np.random.default_rng(seed), {}
    for author, (one, two) in itertools.product(range(authors), [(0, 1), (0, 2), (1, 2)]):
        other = (author + rng.integers(1, authors)) % authors
        pairs[f"{author}_{one}", f"{author}_{two}"] = "same", rng.normal()
        pairs[f"{author}_{one}", f"{other}_{two}"] = "different", gap + rng.normal()
    return pairs


def answers(pairs, *, named=False, values=None, readings=None):
    listed = [
        {"name": f"{a}-{b}", "text_1": a, "text_2": b, "authors": label}
        for (a, b), (label, _) in pairs.items()
    ]
    books = itertools.groupby(sorted({*itertools.chain(*pairs)}), lambda b: b.partition("_")[0])
    authors = {author: list(own) for author, own in books} if named else {}
    config = Config(name="x", pairs=listed, known_authors=authors)
    manifest = Manifest(config=config, pairs={p.name: p for p in config.pairs})
    manifest.authorship = readings or {}
    rows = []
    for pair, (_, score) in zip(config.pairs, pairs.values(), strict=True):
        value = {"measure": "shelf" if readings else "likeness", "score": score, "words": [99, 99]}
        rows.append(
            (pair.name, "auto", "ok", "", json.dumps(value | (values or {}).get(pair.name, {})))
        )
    return answers_of(manifest, NO_CELLS, pd.DataFrame(rows, columns=PAIR_COLUMNS))


def row(found, pair):
    return found.verdicts.set_index("pair").drop(columns="authors").loc["-".join(pair)]


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("label", ["same", "different", "unknown"])
def test_a_pairs_own_label_does_not_touch_its_row(named, label):
    pairs = invented(0)
    before = answers(pairs, named=named)
    for pair in list(pairs)[:4]:
        after = answers(pairs | {pair: (label, pairs[pair][1])}, named=named)
        assert row(before, pair)["calibration"] == "study"
        pd.testing.assert_series_equal(row(before, pair), row(after, pair))


@pytest.mark.parametrize("named", [False, True])
def test_only_pairs_of_other_authors_judge_a_pair(named):
    pairs = invented(1)
    asked = list(pairs)[1]
    authors = {book.partition("_")[0] for book in asked}
    kin = {pair for pair in pairs if authors & {book.partition("_")[0] for book in pair}}

    def with_moved(moved):
        changed = {pair: (pairs[pair][0], pairs[pair][1] + 5) for pair in moved}
        return row(answers(pairs | changed, named=named), asked)

    assert with_moved(kin - {asked}).equals(with_moved([]))
    assert not with_moved(set(pairs) - kin).equals(with_moved([]))


def test_p_known_the_shares_and_cllr_are_their_definitions():
    pairs = invented(2)
    found, expected = answers(pairs), []
    for pair, (_, score) in pairs.items():
        own = {book.partition("_")[0] for book in pair}
        null = [s for (a, _), (k, s) in pairs.items() if k == "same" and a.split("_")[0] not in own]
        expected.append((1 + sum(other >= score for other in null)) / (1 + len(null)))
    assert found.scores["p_known"].tolist() == pytest.approx(expected)
    same, best = found.verdicts["authors"] == "same", found.leaderboard.iloc[0]
    flagged = np.array(expected) <= 0.05
    assert (best["found"], best["false_alarms"]) == (flagged[~same].mean(), flagged[same].mean())
    ratios = found.verdicts["likelihood_ratio"]
    cost = log_loss(
        same, ratios / (1 + ratios), sample_weight=np.where(same, 1 / same.sum(), 1 / (~same).sum())
    )
    assert found.cllr == best["cllr"] == pytest.approx(cost / np.log(2))
    assert found.cllr < 0.5


def test_a_score_that_knows_nothing_gives_few_verdicts():
    found = [answers(invented(seed, gap=0)) for seed in range(8)]
    verdicts = pd.concat([each.verdicts for each in found])
    assert (verdicts["reading"] == "different").mean() <= 0.05
    assert (verdicts["reading"] == "same").mean() <= 0.05
    assert 0.95 < np.mean([each.cllr for each in found]) < 1.1


def test_too_few_pairs_give_no_verdict_and_no_share():
    found = answers(invented(0, authors=3))
    assert set(found.verdicts["reading"]) == {"unclear"}
    assert found.verdicts["likelihood_ratio"].isna().all()
    assert found.verdicts["reason"].str.startswith("Too few known pairs").all()
    assert found.leaderboard[["found", "false_alarms"]].isna().all(axis=None)
    assert "too few to rank" in found.cautions[0]


@pytest.mark.parametrize(
    ("shelf_books", "limits", "on_shelf", "calibration"),
    [
        (60, (0, 3), False, "shelf"),
        (21, (0, 3), False, "study"),
        (60, (0, 0), False, "study"),
        (60, (3, 3), False, "study"),
        (21, (0, 0), True, "shelf"),
    ],
)
def test_the_shelf_decides_unless_pairs_that_are_new_to_it_outnumber_or_refute_it(
    shelf_books, limits, on_shelf, calibration
):
    pairs = invented(0)
    names = ["-".join(pair) for pair in pairs]
    reading = {"reading": "same", "likelihood_ratio": 7.0, "shelf_books": shelf_books}
    reading["known_pairs"] = dict(zip(("same_below", "different_above"), limits, strict=True))
    values = {name: {"on_shelf": on_shelf} for name in names[1:]}
    first = answers(pairs, values=values, readings=dict.fromkeys(names, reading)).verdicts.iloc[0]
    assert first["calibration"] == calibration
    assert (first["likelihood_ratio"] == 7) == (calibration == "shelf")


def test_labels_that_contradict_each_other_are_named():
    pairs = invented(0) | {("0_2", "0_0"): ("different", 1.0)}
    assert "0_2-0_0 is by two authors" in answers(pairs).cautions[-1]


def test_a_text_that_two_authors_claim_is_named():
    pairs = invented(0) | {("X_0", "1_0"): ("unknown", -2.0), ("2_0", "X_0"): ("unknown", 5.0)}
    assert not any("X_0" in caution for caution in answers(pairs, named=True).cautions)
    pairs["2_0", "X_0"] = "unknown", -2.0
    assert "X_0 reads `same` with 1 and with 2" in answers(pairs, named=True).cautions[0]


@pytest.mark.parametrize("books", range(4, 12))
def test_nineteen_pairs_reach_five_percent_however_they_are_weighted(books):
    pairs = {("Y_0", "Y_1"): ("same", 0.0), ("A_0", "B_0"): ("different", 1.0)}
    for author, (a, b) in itertools.product(range(6), itertools.combinations(range(books), 2)):
        pairs[f"{author}_{a}", f"{author}_{b}"] = "same", 0.0
    assert answers(pairs).leaderboard["found"][0] == 1
