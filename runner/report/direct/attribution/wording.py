"""An attribution in sentences, for the terminal and the page alike."""

from runner.direct.attribution.entry import Attribution
from runner.out_folder import figure_files
from tasks.authorship.attribution.answers import Attributed, Rank
from tasks.authorship.reading import odds

FIGURES = tuple(f"ranking-{number}" for number in range(1, 31))
OUT_FILES = (
    *("report.html", "result.json", "answers.csv", "ranking.csv", "record.csv"),
    *figure_files(*FIGURES),
)
_MOST_PRINTED = 5


def paragraphs(result: Attribution) -> list[list[str]]:
    """What holds for several texts is said once."""
    blocks, said = [], set[object]()
    for text in result.texts:
        own = [line for line in answer_sentences(text) if line == text.reason or line not in said]
        record = tuple(record_sentences(text))
        blocks.append([headline(text), *own, *_ranking_lines(text), *record * (record not in said)])
        said |= {*own, record}
    return [*blocks, [*result.notes, caveat(result)]]


def headline(text: Attributed) -> str:
    return f"{text.name} ({text.words:,} words): {answer(text)}."


def answer(text: Attributed) -> str:
    if text.author:
        return f"probably by {text.author}"
    if text.answer == "none of these":
        return "probably by none of these"
    return "unclear, and no name was within reach" if text.obstacle else "unclear"


def answer_sentences(text: Attributed) -> list[str]:
    sentences = list(dict.fromkeys(filter(None, [text.obstacle, text.reason])))
    if text.ranking and (ratio := text.ranking[0].likelihood_ratio):
        nearest = text.ranking[0].author
        evidence = odds(ratio, "a candidate's own texts", "a stranger's")
        sentences.append(f"The distance to {nearest} is {evidence}.")
    if text.record and text.answer == "unclear":
        sentences.append(_first_place(text))
    if text.left_out:
        sentences.append(f"Left out, for sharing its wording: {', '.join(text.left_out)}.")
    limits = [
        f"{what} {limit:.3f}"
        for what, limit in (
            ("a name needs a distance below", text.name_below),
            ('"none of these" needs one above', text.none_above),
        )
        if limit is not None
    ]
    return sentences + [f"At this length, {'; '.join(limits)}."] * bool(limits)


def record_sentences(text: Attributed) -> list[str]:
    if (record := text.record) is None:
        return []
    shares, count = record.shares, record.books_with_another
    sentences = [
        "No candidate has a second book, so the ranking could not be tried on known texts."
    ]
    if shares.first is not None:
        first = f"that author came first in {shares.first:.0%}, and " * (len(text.ranking) > 1)
        sentences = [
            f"Tried on {count} of the candidates' own books, each held out whole, in passages of "
            f"up to {record.words:,} words.",
            f"With the true author among the candidates, {first}the right name was given in "
            f"{shares.named_rightly:.0%}, a wrong one in {shares.named_wrongly:.0%}, unclear in "
            f'{shares.unclear:.0%} and "none of these" in {shares.none_of_these:.0%}.',
        ]
    if shares.named_when_absent is not None and text.name_below is not None:
        sentences.append(
            f"With the true author absent, a name was given in {shares.named_when_absent:.0%}."
        )
    return sentences


def caveat(result: Attribution) -> str:
    measures = dict.fromkeys(text.measure for text in result.texts if text.measure)
    measure = f"The measure is {next(iter(measures))}. " if len(measures) == 1 else ""
    return f"{measure}An attribution is evidence, never proof."


def ratio(rank: Rank) -> str:
    if (value := rank.likelihood_ratio) is None:
        return ""
    if 1 / 1.5 < value < 1.5:
        return "even"
    return f"{value:.0f} to 1 for" if value > 1 else f"{1 / value:.0f} to 1 against"


def _first_place(text: Attributed) -> str:
    said = "Someone always comes first, even when the true author is no candidate"
    if len(text.ranking) < 2:
        said = "The true author may be someone else"
    if not text.record or (share := text.record.shares.unclear_when_absent) is None:
        return f"{said}."
    return f"{said}: of known passages whose author was absent, {share:.0%} were unclear too."


def _ranking_lines(text: Attributed) -> list[str]:
    shown, rest = text.ranking[:_MOST_PRINTED], text.ranking[_MOST_PRINTED:]
    width = max((len(rank.author) for rank in shown), default=0)
    lines = [
        f"  {place}. {rank.distance:.3f}  {rank.author:{width}}  {ratio(rank)}".rstrip()
        for place, rank in enumerate(shown, 1)
    ]
    if rest:
        lines.append(f"  and {len(rest)} more, from {rest[0].distance:.3f}")
    return lines
