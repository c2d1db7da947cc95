"""A text's own boundaries, by kind: files, acts, scenes, chapters, paragraphs or rows."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from runner.io.document import Document
from runner.io.passage import Lines

_NUMERAL = r"(?:\d{1,3}|(?=[IVXLCХІ])C{0,3}(?:XC|XL|L?[XХ]{0,3})(?:[IІ][XХV]|V?[IІ]{0,3}))"
_DIVISION = (
    "chapter|chap|book|part|volume|canto|letter|scene|act|stave|essay|chapitre|livre|partie|lettre"
    "|scène|acte|kapitel|capitel|buch|teil|theil|brief|szene|auftritt|aufzug|abschnitt|capítulo"
    "|capitolo|capítol|libro|parte|escena|scena|caput|liber|hoofdstuk|rozdział|kapitola|fejezet"
    "|luku|bölüm|глава|часть|книга|явление|действие|розділ|κεφάλαιον?|פרק|الفصل|الباب|فصل|अध्याय"
)
_NAMED = re.compile(
    rf"(?![a-zа-я])(?i:{_DIVISION})\b\W+(?:{_NUMERAL}\b.*|\w+(?:[ -]\w+)?(?:\s*[.:—–-].*)?)"
    r"|(?:Das |Der )?[\w.]+(?: und \w+)? (?:Kapitel|Capitel|Buch|Auftritt|Szene|fejezet|luku)\b\.?"
    r"|[第제]\s*\w{1,8}\s*[回章卷節节话話장].*|[卷巻]\s*\w{1,6}"
)
_NUMBERED = re.compile(
    rf"[-–—§ ]*(?:No\. ?|\w+ (?:No\. )?)?{_NUMERAL}[-–—. ]*|{_NUMERAL}(?:[.:]| [-–—]+) +\w.*"
    r"|[一二三四五六七八九十百]{1,5}"
)
_LONGEST_HEADING = 80  # characters, as are the next two
_SHORTEST_CHAPTER = 200  # less is a subtitle, or a line in a table of contents
_LONGEST_PAGE = 3500
_ENOUGH_HEADINGS, _FEWEST_HEADINGS = 8, 3


class Boundaries(NamedTuple):
    kind: str
    """What they divide, such as `chapter`."""
    names: dict[int, str]
    """For the first passage after each, what starts there. It is empty where nothing has a name."""
    marked: bool = True
    """False for rows, verses and paragraphs, most of which end nothing larger than themselves."""


def find_boundaries(document: Document) -> list[Boundaries]:
    """Every kind that the text has, the largest first. Each includes the larger ones."""
    if not document.parts:
        return _of_file(document)
    firsts = [0, *itertools.accumulate(len(part.passages) for part in document.parts)]
    files = {first: part.name for first, part in zip(firsts, document.parts, strict=False)}
    divisions, passages = dict(files), dict(files)
    kinds = {True: "file", False: ""}
    for first, part in zip(firsts, document.parts, strict=False):
        # Of each file's marked kinds and of its others, the smallest.
        for found in {found.marked: found for found in _of_file(part)}.values():
            kinds[found.marked] = found.kind
            for at, name in found.names.items():
                named = name and (f"{part.name}, {name}" if part.unit else name)
                (divisions if found.marked else passages).setdefault(first + at, named)
    return [
        Boundaries("file", files),
        Boundaries(kinds[True], divisions),
        Boundaries(kinds[False], passages | divisions, marked=False),
    ]


def _of_file(document: Document) -> list[Boundaries]:
    passages = document.passages
    every = dict.fromkeys(range(len(passages)), "")
    smallest = [Boundaries(document.unit or "passage", every, marked=False)]
    if not document.unit and (found := _by_references(document)):
        return [*found, *smallest]
    if isinstance(passages, Lines):
        texts = passages.texts()
        opening = [0, *(at for at, text in enumerate(texts[:-1], 1) if text.endswith("\n"))]
        # With few blank lines, a line is a paragraph.
        if len(opening) < len(texts) / 20:
            opening = list(every)
        smallest.insert(0, Boundaries("paragraph", dict.fromkeys(opening, ""), marked=False))
    else:
        texts, opening = [passage.text for passage in passages], list(every)
    return [*(_by_headings(texts, opening) if document.unit != "row" else ()), *smallest]


def _by_references(document: Document) -> list[Boundaries]:
    references = [passage.reference for passage in document.passages]
    # A verse has a reference of its own, and the lines of a scene share the scene's.
    if len(set(references)) > len(references) / 2:
        references = [re.sub(r"[.:]?[^.:]*$", "", reference) for reference in references]
    is_play = any("speaker" in passage.attributes for passage in document.passages[:200])
    larger = [re.split(r"\.(?! )", reference)[0] for reference in references]
    kinds = ("act", "scene") if is_play else ("book", "chapter")
    found = []
    for kind, keys in zip(kinds, (larger, references), strict=True):
        starts = [at for at, key in enumerate(keys) if not at or key != keys[at - 1]]
        if len(starts) > 1 and (keys is references or keys != references):
            found.append(Boundaries(kind, {at: _named(kind, keys[at]) for at in starts}))
    return found


def _named(kind: str, key: str) -> str:
    """`scene 3.1`, or `Isa 40`."""
    book = re.fullmatch(r"(\d?[^\W\d_][^.]*)\.(\d+)", key)
    return " ".join(book.groups()) if book else f"{kind} {key}".strip()


def _by_headings(texts: Sequence[str], opening: Sequence[int]) -> list[Boundaries]:
    """Headings such as `Chapter 3`, then bare numbers, and failing both, lines in capitals."""
    lines = {at: line for at in opening if len(line := texts[at].strip()) <= _LONGEST_HEADING}
    before = [0, *itertools.accumulate(map(len, texts))]

    def apart(places: set[int]) -> dict[int, str]:
        """Headings that follow each other closely are one, which the last of them names."""
        headings: dict[int, str] = {}
        for last, at in itertools.pairwise([-1, *sorted(places)]):
            if last < 0 or before[at] - before[last] > _SHORTEST_CHAPTER:
                first = at
            bare = re.fullmatch(rf"\W*({_NUMERAL})\W*", lines[at])
            headings[first] = f"chapter {bare[1]}" if bare else " ".join(lines[at].split())
        return headings

    named = {at for at, line in lines.items() if _NAMED.fullmatch(line)}
    numbered = named | {at for at, line in lines.items() if _NUMBERED.fullmatch(line)}
    chapters, sections = apart(named), apart(numbered)
    if len(chapters) >= _ENOUGH_HEADINGS:
        # Numbers that come as often as pages do are those of pages.
        nested = 1.5 * len(chapters) < len(sections) < before[-1] / _LONGEST_PAGE
        return [Boundaries("chapter", chapters), *[Boundaries("section", sections)] * nested]
    if len(sections) < _ENOUGH_HEADINGS:
        # A title stands once, and a speaker's name often.
        uses = Counter(line for line in lines.values() if line.isupper() and line[0].isalpha())
        titles = apart(numbered | {at for at, line in lines.items() if uses[line] == 1})
        sections = titles if len(titles) >= _ENOUGH_HEADINGS else sections
    return [Boundaries("chapter", sections)] if len(sections) >= _FEWEST_HEADINGS else []
