"""What a worker does for a whole pair: the style test, and the scores of measures."""

from runner.execution.scoring import PairWords
from runner.study.plan import PairOutcome
from tasks.comparison.analysis import headline
from tasks.comparison.pooling import Procedure
from tasks.comparison.units import Division
from tasks.errors import InputError


def score_style(words: PairWords, procedure: Procedure) -> PairOutcome:
    """The test of `compare`. Its draws follow from the seed and the words, and from no name."""
    sides = [" ".join(side).split() for side in (words.text_1, words.text_2)]
    names = ("text_1", "text_2")
    try:
        division = Division.of(sides, [False, True], list(names), names, separate=True)
        result = headline(division, procedure).result
    except InputError:
        return PairOutcome("too_short")
    trials = len(result.null_distribution)
    return PairOutcome("ok", {"mcc": result.mcc, "p": result.pvalue, "trials": trials})
