"""What GRETIL and other libraries of Sanskrit add to a text in any format: references, a header."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from runner.io.passage import TEXT, Passage

DANDAS = r"(?:\|\||//|॥|।।)"
_NUMBER = (
    r"\d+(?:[.,:/]\[?\d+\]?)*(?:[*@]\d*(?:[_:]\d+)?|[a-z]{1,4}\b|\.[a-f]{1,2}\b)?"
    r"(?:-\d+(?:[.,]\d+)*)?"
)
# // SatvT_1.3, (manu_1.1) or RV_1,001.01a; a bare number after the strokes; one that opens a line.
_SIGLUM = re.compile(
    rf"(?<!\w)(?P<work>[^\W\d_][^\W_]{{0,15}})_(?P<number>{_NUMBER})(?!\w)"
    rf"|(?P<strokes>{DANDAS})[ \xa0]?"
    r"(?:[^\W\d]{1,12}[ \xa0](?=\d+[.,]\d)|[A-Z]\w{0,11}[ \xa0])?"
    rf"(?P<bare>{_NUMBER})(?=[ \xa0]*(?:{DANDAS}|$))"
    rf"|^[ \t]*[<(\[]?(?=\d+[.,]\[?\d)(?P<opening>{_NUMBER})[>)\]:]?(?!\S)",
    re.M,
)
_OPENS_A_LINE = "^"
# Apart, each is found far sooner in a long novel.
_HINTS = [re.compile(hint) for hint in (r"_\d", r"//(?<!://)", r"\|\|", "॥", "।।")]
_HEADER_END = re.compile(r"^# Text[ \t\r]*$|gretil\.sub\.uni-goettingen\.de/gretil\.htm\b", re.M)
_HEADER_SIGN = re.compile("GRETIL TEXT FILE|transformation of.{0,40}(?i:gretil)")
_LONGEST_HEADER = 10_000  # characters
_FEWEST_SIGLA = 3
_LONGEST_VERSE = 2_500  # characters, on average


def without_sigla(passages: list[Passage], language: str) -> list[Passage]:
    """A verse's siglum and number become its reference, unless the file has references already."""
    is_indic = language in ("sa", "pi")
    texts = [p.text for p in passages if p.kind == TEXT and not p.layers]
    hinted = [text for text in texts if is_indic or any(hint.search(text) for hint in _HINTS)]
    works = Counter(_work(found) for text in hinted for found in _SIGLUM.finditer(text))
    # Elsewhere a siglum must run all through the text, and not look like a program's `step_1`.
    is_sure = is_indic or sum(len(re.findall(rf"(?<!:){DANDAS}", text)) for text in hinted) > 1
    fewest = max(_FEWEST_SIGLA, sum(map(len, texts)) // _LONGEST_VERSE)
    sigla = {
        work
        for work, count in works.items()
        if is_indic
        or (is_sure and work != _OPENS_A_LINE)
        or (count >= fewest and work != work.lower())
    }
    passages = _without_header(passages)
    if not sigla:
        return passages
    is_cited = any(p.reference for p in passages) or sum(p.kind == TEXT for p in passages) < 2
    return [part for passage in passages for part in _apart(passage, sigla, is_cited)]


def _work(found: re.Match[str]) -> str:
    return found["work"] or (_OPENS_A_LINE if found["opening"] else "")


def _without_header(passages: list[Passage]) -> list[Passage]:
    """The header of GRETIL's plain text and web pages. Lines keep their numbers."""
    above = ""
    for at, passage in enumerate(passages):
        if len(above) > _LONGEST_HEADER:
            break
        ends = list(_HEADER_END.finditer(passage.text, 0, _LONGEST_HEADER))
        header = passage.text[: ends[-1].end()] if ends else ""
        if header and _HEADER_SIGN.search(above + header):
            rest = "\n" * header.count("\n") + passage.text[len(header) :]
            earlier = [replace(p, kind="metadata") if p.kind == TEXT else p for p in passages[:at]]
            earlier += [Passage(header, kind="metadata"), replace(passage, text=rest)]
            return earlier + passages[at + 1 :]
        above += passage.text
    return passages


def _apart(passage: Passage, sigla: set[str], is_cited: bool) -> Iterator[Passage]:
    marks = [found for found in _SIGLUM.finditer(passage.text) if _work(found) in sigla]
    if passage.kind != TEXT or passage.layers or not marks:
        yield passage
        return
    text = _SIGLUM.sub(lambda m: m["strokes"] or "" if _work(m) in sigla else m[0], passage.text)
    first = marks[0]
    reference = f"{first['work'] or ''} {first['number'] or first['bare'] or first['opening']}"
    yield replace(
        passage, text=text, reference=passage.reference if is_cited else reference.strip()
    )
    yield Passage(" ".join(mark[0].replace(" ", "") for mark in marks), kind="verse number")
