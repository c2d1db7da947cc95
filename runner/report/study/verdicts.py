"""The first screen: the verdicts, how often they were right, and the best method."""

import json
from dataclasses import dataclass
from typing import Any

import pandas as pd

from runner.report.study.naming import setting_name
from runner.report.wording import p_text, side_name
from runner.runs.explain import cell_of
from runner.runs.summary import Results
from runner.study.config import AUTO, Pair
from tasks.phrases import counted, listed

ANSWERS = {
    "same": "probably one author",
    "unclear": "cannot tell",
    "different": "probably two authors",
    "none": "no answer was possible",
}
STYLE_MEANS = (
    "Style says only whether two texts differ by more than one text drifts. Two books by one "
    "author often do, so it does not say who wrote them."
)
_KNOWN = {"same": "by one author", "different": "by two authors"}
_MOST_NAMED = 3


@dataclass(frozen=True)
class PairVerdict:
    pair: Pair
    row: Any
    """Its row of verdicts.csv."""
    books: str
    """Several texts of a known author go by that author's name."""

    @property
    def outcome(self) -> str:
        return self.row.reading if self.row.calibration else "none"

    @property
    def answer(self) -> str:
        return ANSWERS[self.outcome]

    @property
    def is_wrong(self) -> bool:
        return {self.outcome, self.pair.authors} == set(_KNOWN)

    @property
    def evidence(self) -> str:
        """The likelihood ratio, turned to the side that it favours."""
        ratio = self.row.likelihood_ratio
        if pd.isna(ratio):
            return ""
        times = float(f"{max(ratio, 1 / ratio):.2g}")
        side = "one author" if ratio > 1 else "two authors"
        return "favours neither" if times == 1 else f"{times:,g}× for {side}"

    @property
    def style(self) -> str:
        if pd.isna(self.row.style_significant):
            return ""
        found = "differs" if self.row.style_significant else "no clear difference"
        return f"{found} (MCC {self.row.style_mcc:.0f}, p = {p_text(self.row.style_p, decimals=3)})"


@dataclass(frozen=True)
class FirstScreen:
    answer: str
    sentences: list[str]
    """Why no answer was possible, and how often the known pairs' verdicts were right."""
    best: list[str]
    verdicts: dict[str, PairVerdict]
    """By pair: the disputed ones from most alike to least, those read wrongly, and the rest."""

    @property
    def disputed(self) -> list[PairVerdict]:
        return [each for each in self.verdicts.values() if each.pair.authors == "unknown"]

    @property
    def wrong(self) -> list[PairVerdict]:
        return [each for each in self.verdicts.values() if each.is_wrong]


def first_screen(results: Results) -> FirstScreen:
    manifest, disputed, known = results.manifest, list[PairVerdict](), list[PairVerdict]()
    writers = {b: name for name, books in manifest.config.known_authors.items() for b in books}
    for row in results.answers.verdicts.itertuples(index=False):
        pair = manifest.pairs[row.pair]
        books = " against ".join(_side(side, writers) for side in (pair.text_1, pair.text_2))
        (disputed if pair.authors == "unknown" else known).append(PairVerdict(pair, row, books))
    disputed.sort(key=_remoteness)
    known.sort(key=lambda each: not each.is_wrong)
    verdicts = disputed + known
    sentences = _why_none(disputed or known)
    if any(each.outcome != "none" for each in verdicts):
        sentences += [*_track_record(known, results.answers.cllr), *_basis(verdicts)]
    by_pair = {each.pair.name: each for each in verdicts}
    return FirstScreen(_answer(disputed, known), sentences, _best(results), by_pair)


def _side(books: list[str], writers: dict[str, str]) -> str:
    author, *others = {writers.get(book) for book in books}
    if author and books[1:] and not others:
        return f"{author} ({len(books)} texts)"
    return side_name(books)


def _remoteness(verdict: PairVerdict) -> tuple[int, float]:
    ratio = verdict.row.likelihood_ratio
    return list(ANSWERS).index(verdict.outcome), 0 if pd.isna(ratio) else -ratio


def _count(verdicts: list[PairVerdict], outcome: str) -> int:
    return sum(each.outcome == outcome for each in verdicts)


def _answer(disputed: list[PairVerdict], known: list[PairVerdict]) -> str:
    asked = disputed or known
    if _count(asked, "none") == len(asked):
        return f"No verdict on authorship was possible{' for the disputed pairs' * bool(disputed)}."
    if len(disputed) == 1:
        return f"{disputed[0].books}: {disputed[0].answer}."
    if disputed:
        counts = {outcome: _count(disputed, outcome) for outcome in ("none", *ANSWERS)}
        parts = {outcome: f"{ANSWERS[outcome]} for {n:,}" for outcome, n in counts.items() if n}
        if 0 < counts["same"] <= _MOST_NAMED:
            parts["same"] += f", {listed(each.books for each in disputed[: counts['same']])}"
        return f"Of {len(disputed):,} disputed pairs: {'; '.join(parts.values())}."
    return f"No pair is in dispute. Of {counted(len(known), 'known pair')}, {_tally(known)}."


def _tally(known: list[PairVerdict]) -> str:
    right = sum(each.outcome == each.pair.authors for each in known)
    wrong = sum(each.is_wrong for each in known)
    return (
        f"the verdict is right for {right:,}, wrong for {wrong:,}, and undecided for "
        f"{len(known) - right - wrong:,}"
    )


def _why_none(verdicts: list[PairVerdict]) -> list[str]:
    lacking = [each for each in verdicts if each.outcome == "none"]
    reasons = list(dict.fromkeys(each.row.reason for each in lacking))
    if not lacking or (len(lacking) == len(verdicts) and len(reasons) == 1):
        return reasons
    first = lacking[0]
    names = listed((each.pair.name for each in lacking), 3)
    which = f" For {first.pair.name}:" if len(reasons) > 1 else ""
    return [f"No answer was possible for {names}.{which} {first.row.reason}"]


def _track_record(known: list[PairVerdict], cllr: float) -> list[str]:
    if not known:
        return ["The study has no pair of known authors, so it cannot show how often it is right."]
    sentences = []
    for authors, whose in _KNOWN.items():
        group = [each for each in known if each.pair.authors == authors]
        sentences.append(
            f"Of {counted(len(group), 'pair')} known to be {whose}, {_tally(group)}."
            if group
            else f"No pair is known to be {whose}, so errors on such pairs would go unseen."
        )
    if not pd.isna(cllr):
        sentences.append(f"Their Cllr, a cost of errors, is {cllr:.2f}: 0 is perfect, 1 no help.")
    return [" ".join(sentences)]


def _basis(verdicts: list[PairVerdict]) -> list[str]:
    sources = {
        "study": "the study's known pairs that share no text or author with it",
        "shelf": "the books of a reference shelf",
    }
    used = [
        source for key, source in sources.items() if key in {v.row.calibration for v in verdicts}
    ]
    return [f"Each pair was judged against {', or '.join(used)}. That is evidence, never proof."]


def _best(results: Results) -> list[str]:
    answers = results.answers
    ranked = answers.leaderboard.dropna(subset="auc")
    cautions = [" ".join(answers.cautions)] if answers.cautions else []
    if len(ranked) < 2 or not answers.rankable:
        return cautions
    row = ranked.iloc[0]
    sentence = (
        f"The best method on the known pairs is {_row_name(results, row)}, with an AUC of "
        f"{row['auc']:.2f} ({row['auc_low']:.2f}–{row['auc_high']:.2f})."
    )
    if equals := int((ranked["auc"] == row["auc"]).sum()) - 1:
        sentence += f" {counted(equals, 'other setting does', 'other settings do')} as well."
    if not pd.isna(row["found"]):
        sentence += (
            f" It finds {row['found']:.0%} of the pairs by two authors, and wrongly flags "
            f"{row['false_alarms']:.0%} of those by one."
        )
    return [sentence, *cautions]


def _row_name(results: Results, row: pd.Series) -> str:
    """Of a row of the leaderboard. `auto` goes by the measure that it chose."""
    cell = cell_of(pd.Series({"pair": "", **row}))
    if cell.method != AUTO:
        return setting_name(cell)
    value = results.pair_results.query("name == @AUTO and status == 'ok'")["value"].iloc[0]
    return f"{setting_name(cell._replace(method=json.loads(value)['measure']))} ({AUTO})"


def best_settings(results: Results) -> list[dict[str, Any]]:
    """Each method's and measure's best row, with its `name` and the number of its `settings`."""
    leaderboard = results.answers.leaderboard
    counts = leaderboard["method"].value_counts()
    best = leaderboard.dropna(subset="auc").drop_duplicates("method")
    return [
        {**row.dropna(), "name": _row_name(results, row), "settings": counts[row["method"]]}
        for _, row in best.iterrows()
    ]
