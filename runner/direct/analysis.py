"""From divided words to the result of `compare` or `partition`."""

import logging
from collections.abc import Sequence

from runner.direct.results import Comparison, Side, verdict_fields
from runner.direct.settings import Settings
from tasks.authorship.reading import Authorship
from tasks.comparison.analysis import headline, settings_map
from tasks.comparison.pooling import Score
from tasks.comparison.units import Division
from tasks.comparison.votes import take_vote
from tasks.significance import NULLS
from tasks.text.cleaning import Cleaning, clean
from tasks.text.language import language_warning

log = logging.getLogger(__name__)

_LANGUAGE_SAMPLE = 100_000  # characters
_FEW_FEATURES = 20


def analyse(
    division: Division, settings: Settings, authorship: Authorship, notes: Sequence[str]
) -> Comparison:
    codes = settings.check_characters(division.words)
    score = headline(division, settings.procedure())
    vote = take_vote(score)
    first, second = map(Side, division.names, division.word_counts, score.units.counts, vote.marks)
    return Comparison(
        **verdict_fields(score.result, score.perfect, score.procedure.test),
        notes=(*notes, *_cautions(score, settings)),
        authorship=authorship,
        unit_length=score.units.length,
        sides=(first, second),
        map=settings_map(score, codes=codes),
        settings=settings,
        score=score,
        vote=vote,
    )


def null_cautions(null: str) -> list[str]:
    return [caution] if (caution := NULLS[null].caution) else []


def warn_of_language(name: str, text: str, language: str) -> None:
    # From the middle, past any title page, and unmasked: pronouns help to tell a language.
    start = max(len(text) - _LANGUAGE_SAMPLE, 0) // 2
    words = clean(text[start : start + _LANGUAGE_SAMPLE], Cleaning(language=language))
    if warning := language_warning(words, language):
        log.warning("%s: %s", name, warning)


def _cautions(score: Score, settings: Settings) -> list[str]:
    cautions = null_cautions(settings.null)
    if score.procedure.method.supervised:
        cautions.append(
            f"{settings.method} learns from the neighbours of the units that it labels, so it "
            "can tell apart even two parts of one book. Its p is too small, and so is that "
            "of any later test of its labels."
        )
    if (features := len(score.counts.names)) < _FEW_FEATURES:
        cautions.append(
            f"Only {features} different words were left to count, so the test sees little. If "
            "the two sides share few words, --cull 0 counts the others too."
        )
    return cautions
