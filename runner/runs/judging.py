"""What one measure says of each pair's authors, by the study's known pairs or by the shelf."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tasks.authorship.measures import SHELF
from tasks.authorship.own_pairs import FEWEST_AUTHORS, Standard, p_known, standards
from tasks.authorship.reading import READINGS, REASONS, decide

ENOUGH_PAIRS = 19
"""With fewer pairs by one author, none can stand for 5% of them."""
_MOST_ERRORS = 15
"""In percent of either kind of known pair. With more, the shelf is not for these texts."""
_MOST_FITS = 20_000
"""Up to this many pairs, each is judged without just its own authors. It takes about 30 s."""
_TOO_FEW = (
    "Too few known pairs can judge it. That takes pairs of each kind, about as short as this one, "
    f"by {FEWEST_AUTHORS} authors who have no part in it. `runner attribute` ranks fewer."
)
ByPair = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class _Row:
    reading: str = "unclear"
    likelihood_ratio: float | None = None
    measure: str = ""
    score: float | None = None
    p_known: float | None = None
    calibration: str = ""
    """What judged it: study, shelf, or nothing."""
    same_pairs: int = 0
    different_pairs: int = 0
    """What the study's known pairs that judged it are worth, as independent ones."""
    reason: str = "No measure has scored this pair."


def judged(pairs: pd.DataFrame, values: ByPair, shelf_readings: ByPair) -> pd.DataFrame:
    """`values` is what the measure stored. `pairs` has each pair's label and its authors."""
    found = [values.get(pair, {}) for pair in pairs.index]
    rows = [_by_shelf(values.get(pair, {}), shelf_readings.get(pair)) for pair in pairs.index]
    score = np.array([value.get("score", np.nan) for value in found])
    words = np.array([value.get("words", [0, 0]) for value in found])
    seen = np.array([value.get("on_shelf", False) for value in found])
    sides, ranks = pairs[["author_1", "author_2"]].to_numpy(), np.empty(len(pairs))
    # A shelf was fitted to its own books, whose pairs would set too strict a standard for others.
    for on_shelf in np.unique(seen):
        asked, usable = seen == on_shelf, on_shelf | ~seen
        same, different = (
            (pairs["authors"] == k).to_numpy() & usable for k in ("same", "different")
        )
        ranks[asked] = p_known(score, sides, same)[asked]
        for places, standard in standards(score, sides, same, different, words, _MOST_FITS):
            places, known = places[asked[places]], standard.known
            readings = decide(score[places], known.same_below, known.different_above)
            ratios = known.likelihood_ratio(score[places], standard.one, standard.two)
            for place, reading, ratio in zip(places, readings, ratios, strict=True):
                shelved = shelf_readings[pairs.index[place]] if rows[place].calibration else None
                if not shelved or _overrules(standard, shelved):
                    rows[place] = replace(
                        rows[place],
                        reading=READINGS[reading],
                        likelihood_ratio=float(f"{ratio:.3g}"),
                        calibration="study",
                        same_pairs=round(standard.one),
                        different_pairs=round(standard.two),
                        reason=REASONS[READINGS[reading]],
                    )
    table = pd.DataFrame(map(vars, rows), pairs.index).assign(p_known=ranks)
    return table.astype({"likelihood_ratio": float, "score": float})


def _overrules(standard: Standard, shelved: Mapping[str, Any]) -> bool:
    """Whether the study's known pairs outnumber the shelf's, or show it to be often wrong."""
    limits, known = shelved["known_pairs"], standard.known
    return bool(
        standard.one >= max(ENOUGH_PAIRS, shelved["shelf_books"])
        or known.same[100 - _MOST_ERRORS] > limits["different_above"]
        or known.different[_MOST_ERRORS] < limits["same_below"]
    )


def _by_shelf(value: Mapping[str, Any], stored: Mapping[str, Any] | None) -> _Row:
    """Its reading also stands where no measure has run, as in a folder of an earlier release."""
    if stored and value.get("measure", SHELF) == SHELF:
        return _Row(
            stored.get("reading", "unclear"),
            stored.get("likelihood_ratio"),
            SHELF,
            value.get("score", stored.get("distance")),
            calibration=SHELF if stored.get("known_pairs") else "",
            reason=stored.get("reason", ""),
        )
    if not value:
        return _Row()
    reason = value.get("reason", _TOO_FEW)
    return _Row(measure=value["measure"], score=value.get("score"), reason=reason)
