"""From divided words to the result of `compare` or `partition`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from runner.direct.authorship import load_shelf
from runner.direct.results import ComparedSide, Comparison, verdict_fields
from runner.direct.settings import Settings
from tasks import defaults
from tasks.authorship.reading import Authorship
from tasks.comparison.analysis import headline, settings_map
from tasks.comparison.pooling import Score
from tasks.comparison.units import Division
from tasks.comparison.votes import take_vote
from tasks.errors import InputError
from tasks.phrases import listed
from tasks.significance import NULLS

_FEW_FEATURES = 20


def analyse(
    division: Division, settings: Settings, authorship: Authorship, notes: Sequence[str]
) -> Comparison:
    codes = settings.check_characters(division.words)
    score = headline(division, settings.procedure())
    if not score.counts.names:
        raise InputError(
            f"There is nothing to count in {' and '.join(division.names)}. {_remedy(settings)}"
        )
    vote = take_vote(score)
    first, second = map(
        ComparedSide, division.names, division.word_counts, score.units.counts, vote.marks
    )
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


def in_shelf_language(settings: Settings, shelf: str | Path | None) -> Settings:
    """A shelf that is named brings its language, unless the caller has chosen one."""
    if shelf is None or str(shelf) == "none" or settings.language != defaults.LANGUAGE:
        return settings
    return replace(settings, language=load_shelf(shelf).language)


def null_cautions(null: str) -> list[str]:
    return [caution] if (caution := NULLS[null].caution) else []


def _cautions(score: Score, settings: Settings) -> list[str]:
    cautions = null_cautions(settings.null)
    if score.procedure.method.supervised:
        cautions.append(
            f"{settings.method_name} learns from the neighbours of the units that it labels, so it "
            "can tell apart even two parts of one book. Its p is too small, and so is that "
            "of any later test of its labels."
        )
    vocabulary, names = score.procedure.vocabulary, score.counts.names
    if absent := sorted((vocabulary.keep or set()) - set(score.units.division.corpus.kinds)):
        cautions.append(f"Of the words to keep, {len(absent):,} never occur: {listed(absent, 8)}.")
    if len(names) < _FEW_FEATURES:
        limited = len(names) == vocabulary.features or settings.keep
        cautions.append(
            f"Of all {vocabulary.noun}, only {len(names)} could be counted, so the test sees "
            f"little.{'' if limited else ' ' + _remedy(settings)}"
        )
    return cautions


def _remedy(settings: Settings) -> str:
    if settings.keep:
        return "Check that --keep lists the words as `runner corpus words` shows them."
    if settings.cull:
        return "If the two sides share few words, --cull 0 counts the others too."
    return "Give more text, or a smaller --n."
