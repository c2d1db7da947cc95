"""The one setting that decides on divided words, and the map of its neighbours."""

from dataclasses import dataclass, replace

import numpy as np

from tasks.comparison.pooling import Procedure, Score, passes, score_setting
from tasks.comparison.units import UNIT_LENGTHS, Division, choose_unit_length, cut_units
from tasks.errors import InputError
from tasks.significance import benjamini_hochberg

MAP_NGRAMS = (("word", 1), ("word", 2), ("char", 3), ("char", 4))
MAX_UNITS = 500_000

_MAP_BATCHES = 20


@dataclass(frozen=True)
class MapCell:
    tokens: str
    n: int
    unit_length: int
    mcc: float
    p: float
    p_fdr: float
    significant: bool

    @property
    def pvalue(self) -> float:
        return self.p


def headline(division: Division, procedure: Procedure) -> Score:
    """The setting that is fixed beforehand, and decides."""
    for name, words in zip(division.names, division.word_counts, strict=True):
        if not words:
            raise InputError(
                f"{name} has no words once punctuation, names and masked words are gone. "
                "Give more text, or try --mask none."
            )
    supervised = procedure.method.supervised
    length = int(procedure.unit_length or choose_unit_length(division, supervised=supervised))
    units = cut_units(division, length)
    if not procedure.has_enough(units):
        side = int(np.argmin(units.counts))
        raise InputError(
            f"{division.names[side]} fills {units.counts[side]} units of {length:,} words, too "
            "few for this method. Give more text, or a smaller --unit-length."
        )
    if len(units.starts) > MAX_UNITS:
        raise InputError(
            f"{len(units.starts):,} units are over the limit of {MAX_UNITS:,}. "
            "Give a larger --unit-length."
        )
    return score_setting(units, procedure)


def settings_map(score: Score, *, codes: bool = False) -> tuple[MapCell, ...]:
    """The headline's unit length and its two neighbours, with its n-grams and the usual ones.

    Where the words are `codes`, their characters mean nothing, and are not counted.
    """
    procedure, length = score.procedure, score.units.length
    shorter = [other for other in UNIT_LENGTHS if other < length][-1:]
    longer = [other for other in UNIT_LENGTHS if other > length][:1]
    cuts = [
        score.units if other == length else cut_units(score.units.division, other)
        for other in (*shorter, length, *longer)
    ]
    cuts = [cut for cut in cuts if procedure.has_enough(cut) and len(cut.starts) <= MAX_UNITS]
    own = procedure.vocabulary.tokens, procedure.vocabulary.n
    usual = [ngram for ngram in MAP_NGRAMS if not (codes and ngram[0] == "char")]
    found = {}
    # By n-gram first, since a corpus keeps the codes of the latest one.
    for tokens, n in dict.fromkeys([own, *usual]):
        other = replace(procedure, vocabulary=replace(procedure.vocabulary, tokens=tokens, n=n))
        for units in cuts:
            is_headline = (tokens, n) == own and units is score.units
            cell = score if is_headline else score_setting(units, other, batches=_MAP_BATCHES)
            found[tokens, n, units.length] = cell.result
    results = dict(sorted(found.items(), key=lambda item: item[0][2]))
    corrected = benjamini_hochberg([result.pvalue for result in results.values()]).tolist()
    return tuple(
        MapCell(*key, result.mcc, result.pvalue, p, passes(result, corrected=p))
        for (key, result), p in zip(results.items(), corrected, strict=True)
    )
