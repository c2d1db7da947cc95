"""The sentences, tables and page of `compare`."""

from dataclasses import asdict, fields
from pathlib import Path

from runner.direct.concordance import Example
from runner.direct.pair import TwoTexts, Use
from runner.direct.quoting import Line, quote, what_was_counted
from runner.io.document import Document
from runner.report.direct import wording
from runner.report.direct.tables import tables as shared_tables
from runner.spreadsheets import Columns
from tasks.comparison.zeta import Preference
from tasks.text.marks import is_mark

OUT_FILES = wording.OUT_FILES

_AUTHORS = {
    "different": "Probably two authors.",
    "same": "Probably one author.",
    "unclear": "It is unclear whether they have one author or two.",
}
_WORDS_LISTED = 8
_AROUND = 3  # passages on either side of an example
_LONGEST_EXCERPT = 4000  # characters


def answer(result: TwoTexts) -> str:
    """Style and authorship in everyday words. They are separate measurements."""
    authors = _AUTHORS[result.authorship.reading]
    if result.significant:
        style = "The texts differ in style"
        style += ", as one author's often do." if result.authorship.reading == "same" else "."
    elif not result.can_be_significant:
        return f"Their style cannot be tested. {authors}"
    else:
        style = "No clear difference in style was found."
    return f"{style} {authors}" if result.authorship.reading == "unclear" else f"{authors} {style}"


def paragraphs(result: TwoTexts) -> list[list[str]]:
    return [
        [answer(result), *wording.verdict_sentences(result)],
        _method(result),
        _marking_lines(result),
        _zeta_lines(result),
        wording.map_lines(result),
        result.authorship.sentences(),
    ]


def tables(result: TwoTexts) -> dict[str, Columns]:
    words, names = result.zeta.words, [side.name for side in result.sides]
    examples = [
        {"side": name, "word": word, **asdict(use.example)}
        for name, uses in zip(names, result.uses, strict=True)
        for word, some in uses.items()
        for use in some
    ]
    zeta = {key: [getattr(word, key) for word in words] for key in Preference._fields}
    keys = ["side", "word", *(field.name for field in fields(Example))]
    return shared_tables(result) | {
        "zeta": zeta | {"preferred_by": [names[word.zeta < 1] for word in words]},
        "examples": {key: [row[key] for row in examples] for key in keys},
    }


def render(result: TwoTexts, folder: Path) -> str:
    from runner.report.direct import page  # It brings the figures, which the terminal can spare.
    from runner.report.page import render_page

    excerpts = {
        f"{side}:{word}": [_excerpt(result.texts[side].document, use) for use in uses]
        for side in (0, 1)
        for word, uses in result.uses[side].items()
    }
    own = {"result": result, "answer": answer(result), "method": _method(result), "shown": _shown}
    context = page.context(result, folder) | own
    title = " and ".join(side.name for side in result.sides)
    return render_page("compare.html", title=title, excerpts=excerpts, **context)


def _method(result: TwoTexts) -> list[str]:
    sentences = wording.method_sentences(result)
    sentences.insert(2, what_was_counted([t.document for t in result.texts], result.cleaning))
    return sentences


def _marking_lines(result: TwoTexts) -> list[str]:
    def rated(side: int, name: str) -> str:
        rates = result.rates[name]
        return f"{_shown(result, side, name)} ({rates[side]:.0f}, {rates[1 - side]:.0f})"

    lines = [
        f"  {side.name}: {', '.join(rated(at, mark.name) for mark in side.marks[:_WORDS_LISTED])}"
        for at, side in enumerate(result.sides)
        if side.marks
    ]
    if lines and not result.significant:
        lines.append("These words mark the two clusters, which need not be the two texts.")
    lead = "Words that mark each text, with their uses per 10,000 in it and in the other."
    return lines and [lead, *lines]


def _zeta_lines(result: TwoTexts) -> list[str]:
    lines = [
        f"  {side.name}: {', '.join(_shown(result, at, word.word) for word in words)}"
        for at, side in enumerate(result.sides)
        if (words := result.preferred(at)[:_WORDS_LISTED])
    ]
    return lines and ["Words that one text prefers and the other avoids (Craig's Zeta).", *lines]


def _shown(result: TwoTexts, side: int, name: str) -> str:
    """A code comes with a word that has it, and spaces and marks come in quotation marks."""
    if result.codes and (uses := result.uses[side][name]) and uses[0].example.form:
        return f"{name} [{uses[0].example.form}]"
    return f"“{name}”" if result.settings.tokens == "char" or is_mark(name.split()[-1]) else name


def _excerpt(document: Document, use: Use) -> dict[str, object]:
    example = use.example
    lines = quote(document, max(use.passage - _AROUND, 0), use.passage + _AROUND)
    if sum(len(line.text) for line in lines) > _LONGEST_EXCERPT:
        lines = quote(document, use.passage, use.passage)
    if len(lines[0].text) > _LONGEST_EXCERPT:
        lines = [Line(lines[0].number, example.before + example.form + example.after)]
    return {"title": document.name, "note": example.reference, "lines": lines}
