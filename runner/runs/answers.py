"""What a study's known pairs say: each pair's verdict and scores, and how good each method is."""

import itertools
import json
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from runner.runs.judging import ENOUGH_PAIRS, judged
from runner.runs.manifest import Manifest
from runner.study.config import AUTO, STYLE
from runner.study.plan import Cell
from tasks.arrays import BoolArray, IntArray
from tasks.authorship.measures import SHELF
from tasks.authorship.own_pairs import p_known
from tasks.leaderboard import auc_with_interval, cllr, linked
from tasks.significance import is_significant

SETTING = list(Cell._fields[1:])
FALSE_ALARMS = 0.05
_FEWEST_AUTHORS = 6
"""With fewer in either kind of pair, even an AUC of 1 has an interval that reaches chance."""
_MOST_NAMED = 3
_VALUES = ["score", "mcc", "p", "trials", "on_shelf"]
_SCORES = ["pair", *SETTING, "score", "p_known", "status", "error"]
_LEADERBOARD = [*SETTING, "auc", "auc_low", "auc_high", "found", "false_alarms"]
_LEADERBOARD += ["kind", "same_pairs", "different_pairs", "cllr"]
_NUMBERS = dict.fromkeys(["n", "unit_length", "features"], "Int64")


@dataclass(frozen=True)
class Answers:
    verdicts: pd.DataFrame
    scores: pd.DataFrame
    leaderboard: pd.DataFrame
    cllr: float
    """Of the verdicts on the known pairs: 0 is perfect, and 1 is as good as no answer."""
    rankable: bool
    cautions: list[str]


def answers_of(manifest: Manifest, cells: pd.DataFrame, pair_results: pd.DataFrame) -> Answers:
    pairs = _pair_table(manifest)
    values = [json.loads(value) for value in pair_results["value"]]
    whole = pair_results.join(pd.DataFrame(values, pair_results.index, _VALUES))
    measured, by_measure = whole[whole["name"] != STYLE], defaultdict[str, dict[str, Any]](dict)
    for pair, name, value in zip(whole["pair"], whole["name"], values, strict=True):
        by_measure[name][pair] = value
    deciding = next(iter(manifest.config.grid.measures), "")
    tables = {
        name: judged(
            pairs, by_measure[name], manifest.authorship if name in (AUTO, SHELF, "") else {}
        )
        for name in {deciding, *measured["name"]}
    }
    scores, first = _scores(pairs, cells, measured), tables[deciding]
    for name, table in tables.items():
        own = scores["method"] == name
        scores.loc[own, "p_known"] = table["p_known"][scores["pair"][own]].to_numpy()
    leaderboard = _leaderboard(manifest, pairs, scores)
    costs = {name: _cllr(pairs, table) for name, table in tables.items()}
    leaderboard["cllr"] = leaderboard["method"].map(costs).astype(float)
    verdicts = _verdicts(manifest, pairs, first, whole[whole["name"] == STYLE])
    rankable = _fewest_authors(pairs) >= _FEWEST_AUTHORS and leaderboard["auc"].notna().any()
    cautions = _rival_authors(manifest, verdicts) + _cautions(
        pairs, leaderboard, rankable, measured
    )
    return Answers(verdicts, scores, leaderboard, _cllr(pairs, first), bool(rankable), cautions)


def author_groups(manifest: Manifest) -> IntArray:
    """For each pair, a number for the author of each side, as far as the study tells.

    Texts have one author if `known_authors` says so, if their content is the same, or if they
    stand on one side. Where it names no author for a text, a `same` pair says so too.
    """
    books = dict.fromkeys(book for pair in manifest.pairs.values() for book in pair.books)
    place = {book: number for number, book in enumerate(books)}
    named = {book for group in manifest.config.known_authors.values() for book in group}
    copies: dict[str, list[str]] = {}
    for book, text in manifest.texts.items():
        copies.setdefault(text.sha256, []).append(book)
    groups = [*manifest.config.known_authors.values(), *copies.values()]
    for pair in manifest.pairs.values():
        joined = pair.authors == "same" and not named.issuperset(pair.books)
        groups += [pair.books] if joined else [pair.text_1, pair.text_2]
    numbered = ([place[book] for book in group if book in place] for group in groups)
    author = linked(len(place), [(group[0], other) for group in numbered for other in group[1:]])
    sides = [(place[pair.text_1[0]], place[pair.text_2[0]]) for pair in manifest.pairs.values()]
    return author[np.array(sides, dtype=np.int64).reshape(-1, 2)]


def _pair_table(manifest: Manifest) -> pd.DataFrame:
    rows = [
        (p.name, p.authors, "+".join(p.text_1), "+".join(p.text_2)) for p in manifest.pairs.values()
    ]
    pairs = pd.DataFrame(rows, columns=["pair", "authors", "text_1", "text_2"]).set_index("pair")
    pairs[["author_1", "author_2"]] = author_groups(manifest)
    return pairs


def _authors(pairs: pd.DataFrame) -> IntArray:
    return pairs[["author_1", "author_2"]].to_numpy()


def _are(pairs: pd.DataFrame, kind: str) -> BoolArray:
    return np.asarray(pairs["authors"] == kind)


def _scores(pairs: pd.DataFrame, cells: pd.DataFrame, measured: pd.DataFrame) -> pd.DataFrame:
    # A cell's MCC is the same under every null that has finished.
    once = cells.sort_values("mcc", kind="stable").drop_duplicates(list(Cell._fields)).sort_index()
    parts = [measured.assign(method=measured["name"], tokens=""), once.assign(score=once["mcc"])]
    shaped = [part.reindex(columns=_SCORES).astype(_NUMBERS | {"score": float}) for part in parts]
    scores = pd.concat([part for part in shaped if len(part)] or shaped[:1])
    order = np.argsort(pairs.index.get_indexer(scores["pair"]), kind="stable")
    scores = scores.iloc[order].reset_index(drop=True)
    place, score = pairs.index.get_indexer(scores["pair"]), scores["score"].to_numpy()
    sides, same, p = _authors(pairs)[place], _are(pairs, "same")[place], np.empty(len(scores))
    for rows in scores.groupby(SETTING, dropna=False).indices.values():
        p[rows] = p_known(score[rows], sides[rows], same[rows])
    return scores.assign(p_known=p)


def _cllr(pairs: pd.DataFrame, found: pd.DataFrame) -> float:
    ratios = found["likelihood_ratio"].to_numpy(float)
    return cllr(ratios[_are(pairs, "same")], ratios[_are(pairs, "different")])


def _verdicts(
    manifest: Manifest, pairs: pd.DataFrame, found: pd.DataFrame, style: pd.DataFrame
) -> pd.DataFrame:
    style = style.set_index("pair").reindex(pairs.index)
    p, trials = style["p"].astype(float), style["trials"].astype(float)
    significant = is_significant(p, p, trials, manifest.config.alpha)
    leading = ["reading", "likelihood_ratio"]
    verdicts = pairs[["authors"]].assign(
        **found[leading],
        style_mcc=style["mcc"].astype(float),
        style_p=p,
        style_significant=pd.Series(significant, pairs.index, "boolean").mask(p.isna()),
        **pairs[["text_1", "text_2"]],
        **found.drop(columns=leading),
    )
    return verdicts.reset_index()


def _leaderboard(manifest: Manifest, pairs: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame:
    methods, rows = manifest.methods, []
    labels, authors = pairs["authors"].to_numpy(), _authors(pairs)
    place = pairs.index.get_indexer(scores["pair"])
    reachable = _can_find(pairs)
    score, ranks = (scores[column].to_numpy(float) for column in ("score", "p_known"))
    usable = ~np.isnan(score) & (labels[place] != "unknown")
    for setting in scores.groupby(SETTING, dropna=False, sort=False).indices.values():
        known = setting[usable[setting]]
        different = labels[place[known]] == "different"
        row: dict[str, Any] = scores.iloc[setting[0]][SETTING].to_dict()
        auc = auc_with_interval(score[known], different, authors[place[known]])
        row |= dict(zip(("auc", "auc_low", "auc_high"), auc, strict=True))
        for column, kind in (("found", different), ("false_alarms", ~different)):
            p = ranks[known][kind]
            row[column] = np.mean(p <= FALSE_ALARMS) if reachable and any(p > 0) else np.nan
        method = methods.get(row["method"])
        row["kind"] = ("clustering", "supervised")[method.supervised] if method else "measure"
        rows.append(row | {"same_pairs": (~different).sum(), "different_pairs": different.sum()})
    table = pd.DataFrame(rows, columns=_LEADERBOARD).astype(_NUMBERS)
    return table.sort_values("auc", ascending=False, kind="stable", ignore_index=True)


def _can_find(pairs: pd.DataFrame) -> bool:
    """Whether a pair that scores above all those by one author can get a small enough p_known."""
    same = _are(pairs, "same")
    return bool((p_known(np.where(same, 0.0, 1.0), _authors(pairs), same) <= FALSE_ALARMS).any())


def _fewest_authors(pairs: pd.DataFrame) -> int:
    kinds = (pairs[pairs["authors"] == kind] for kind in ("same", "different"))
    return min(min(len(kind), len(np.unique(_authors(kind)))) for kind in kinds)


def _rival_authors(manifest: Manifest, verdicts: pd.DataFrame) -> list[str]:
    """A text that reads as one author's and as another's shows that `same` is too easily said."""
    author = {book: name for name, own in manifest.config.known_authors.items() for book in own}
    claimed: dict[str, set[str]] = defaultdict(set)
    for name in verdicts.query("authors == 'unknown' and reading == 'same'")["pair"]:
        pair = manifest.pairs[name]
        for asked, known in itertools.permutations([pair.text_1, pair.text_2]):
            claimed["+".join(asked)] |= {author[book] for book in known[:1] if book in author}
    return [
        f"{text} reads `same` with {' and with '.join(sorted(names))}, which cannot all be right. "
        "A shared genre or subject may be the cause, so trust none of these."
        for text, names in claimed.items()
        if len(names) > 1
    ][:_MOST_NAMED]


def _cautions(
    pairs: pd.DataFrame, leaderboard: pd.DataFrame, rankable: bool, measured: pd.DataFrame
) -> list[str]:
    same, different = ((pairs["authors"] == kind).sum() for kind in ("same", "different"))
    ranked, cautions = leaderboard.dropna(subset="auc"), []
    if not rankable:
        cautions.append(
            f"The known pairs are too few to rank anything: {same:,} by one author and "
            f"{different:,} by two. Each kind needs scored pairs of {_FEWEST_AUTHORS} authors."
        )
    elif not _can_find(pairs):
        cautions.append(
            f"No p_known can reach {FALSE_ALARMS}. That takes {ENOUGH_PAIRS} pairs by one author "
            "besides those of the pair's own authors, and at most 3 count for an author."
        )
    if rankable and len(ranked) > 1:
        close = int((ranked["auc"].iloc[1:] >= ranked["auc_low"].iloc[0]).sum())
        cautions.append(
            f"The best of {len(ranked):,} methods and settings is flattered by having been picked, "
            f"so expect less of it on new texts. Its interval holds the AUC of {close:,} of the "
            "others."
        )
    if len(ranked[["same_pairs", "different_pairs"]].drop_duplicates()) > 1:
        cautions.append(
            "Some rows lack the pairs that were too short for them, so not all were judged on the "
            "same pairs."
        )
    if seen := measured.loc[measured["on_shelf"].eq(True), "pair"].nunique():
        cautions.append(
            f"The shelf was built with a text of {seen:,} of the pairs, which flatters its figures."
        )
    if len(odd := pairs.query("authors == 'different' and author_1 == author_2")):
        cautions.append(
            f"Check the labels: {odd.index[0]} is by two authors, but `known_authors` or other "
            "pairs give its texts to one."
        )
    return cautions
