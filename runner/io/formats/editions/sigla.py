"""The references that Sanskrit texts, GRETIL's among them, carry in their lines in any format."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from runner.io.passage import TEXT, Passage

DANDAS = r"(?:\|\||//|॥|।।)"
_NUMBER = r"\d+(?:[.,:]\d+)*(?:[*@]\d+(?:[_:]\d+)?|[a-z]{1,4}\b|\*)?(?:-\d+(?:[.,]\d+)*)?"
# // SatvT_1.3, (Manu_1.1), RV_1,001.01a, and a bare number after the strokes: || 1.3 ||
_SIGLUM = re.compile(
    rf"(?<!\w)(?P<work>[^\W\d_][^\W_]{{0,15}})_(?P<number>{_NUMBER})(?!\w)"
    rf"|(?P<strokes>{DANDAS})[ \xa0]?(?:[A-Z]\w{{0,11}}[ \xa0])?(?P<bare>{_NUMBER})"
    rf"(?=[ \xa0]*(?:{DANDAS}|$))",
    re.M,
)
_HINT = re.compile(rf"_\d|{DANDAS}")
_FEWEST_SIGLA = 3
_LONGEST_VERSE = 2_500  # characters, on average


def without_sigla(passages: list[Passage]) -> list[Passage]:
    """A verse's siglum and number become its reference, unless the file has references already."""
    texts = [p.text for p in passages if p.kind == TEXT and not p.layers and _HINT.search(p.text)]
    works = Counter(found["work"] for text in texts for found in _SIGLUM.finditer(text))
    # Without strokes, only a siglum that runs all through the text is sure to be one.
    has_strokes = any(re.search(DANDAS, text) for text in texts)
    fewest = 1 if has_strokes else max(_FEWEST_SIGLA, sum(map(len, texts)) // _LONGEST_VERSE)
    sigla = {
        work for work, count in works.items() if count >= fewest and not (work or "").islower()
    }
    if not sigla:
        return passages
    is_cited = any(p.reference for p in passages) or sum(p.kind == TEXT for p in passages) < 2
    return [part for passage in passages for part in _apart(passage, sigla, is_cited)]


def _apart(passage: Passage, sigla: set[str | None], is_cited: bool) -> Iterator[Passage]:
    marks = [found for found in _SIGLUM.finditer(passage.text) if found["work"] in sigla]
    if passage.kind != TEXT or passage.layers or not marks:
        yield passage
        return
    text = _SIGLUM.sub(lambda m: m["strokes"] or "" if m["work"] in sigla else m[0], passage.text)
    reference = f"{marks[0]['work'] or ''} {marks[0]['number'] or marks[0]['bare']}".strip()
    yield replace(passage, text=text, reference=passage.reference if is_cited else reference)
    yield Passage(" ".join(mark[0].replace(" ", "") for mark in marks), kind="verse number")
