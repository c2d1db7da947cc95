"""OSIS Bibles: verses as elements or as milestones, and words with their morphemes."""

import itertools
import re

from runner.io.formats.editions.collector import Token
from runner.io.formats.editions.elements import UNCOUNTED, Walk, parse, take_between
from runner.io.formats.trees import Element
from runner.io.passage import NO_VALUE, Passage
from runner.io.source import Source

_LEFT_OUT = {
    "header": UNCOUNTED,
    "index": UNCOUNTED,
    "note": "note",
    "title": "heading",
    "head": "heading",
    "speaker": "speaker's name",
    "figure": "caption",
    "titlePage": "front matter",
}
_EDITORS_DIVISIONS = re.compile(
    "introduction|preface|front|back|titlePage|tableofContents|glossary|concordance|index|outline"
    "|commentary|bibliography|publicationData|coverPage"
)
_PARAGRAPH_MARKS = ("x-pe", "x-samekh", "x-reversednun")
_LINES = ("p", "l", "lg", "lb", "div", "item", "row", "cell", "title")


def read(source: Source) -> list[Passage]:
    root, editors = parse(source), []
    ends = {div.get("eID"): div for div in root.iterfind(".//div[@eID]")}
    for div in root.iterfind(".//div[@sID]"):
        if _EDITORS_DIVISIONS.fullmatch(div.get("type", "")):
            editors.append(take_between(div, ends.get(div.get("sID"))))
    return [*_Osis(source, root).passages(), Passage(" ".join(editors), kind="editor's text")]


class _Osis(Walk):
    def left_out(self, element: Element) -> str | None:
        tag, kind = element.tag, element.get("type", "")
        if tag == "title" and element.get("canonical") == "true":  # a psalm's own title
            return None
        if tag == "seg":
            is_variant = kind == "x-variant" and element.get("subType", "x-1") != "x-1"
            return "variant" if is_variant else UNCOUNTED if kind in _PARAGRAPH_MARKS else None
        is_introduction = element.get("subType") == "x-introduction"
        if is_introduction or (tag == "div" and _EDITORS_DIVISIONS.fullmatch(kind)):
            return "editor's text"
        if kind == "x-qere":
            return "variant"
        return _LEFT_OUT.get(tag)

    def enter(self, element: Element) -> None:
        tag, place = element.tag, element.get("osisID") or element.get("sID")
        if tag in ("verse", "chapter") and place and not element.get("eID"):
            place = place.split()[0].rpartition(":")[2].partition("!")[0]
            self.out.move(place if tag == "verse" else f"{place}.0")
        elif tag in _LINES:
            self.out.break_line()
        elif tag in ("q", "speech") and self.source.read_as.speaker:
            if element.get("eID") and element.get("eID") == self.out.attributes.get("quotation"):
                self.out.move(speaker="", quotation="")
            elif who := element.get("who"):
                self.out.move(speaker=who, quotation=element.get("sID", ""))
        elif tag == "w" and self.wanted:
            before = element.getprevious()
            if before is not None and before.tag == "w" and not before.tail:
                self.out.add(" ")
            self.out.tokens += _tokens(self.text_of(element).replace("/", ""), element)

    def leave(self, element: Element) -> None:
        if element.tag in _LINES:
            self.out.break_line()
        elif element.get("who") and not element.get("sID") and self.source.read_as.speaker:
            self.out.move(speaker="")

    def write(self, text: str, parent: Element, wanted: bool) -> None:
        # Inside a word, slashes divide the morphemes.
        super().write(text.replace("/", "") if parent.tag == "w" else text, parent, wanted)


def _tokens(word: str, element: Element) -> list[Token]:
    """One token for each morpheme. A pronoun's suffix has a parsing, but no lemma."""
    lemmas, morphs = _values(element.get("lemma", "")), _values(element.get("morph", ""))
    if morphs and re.match(r"[HA][A-Z](?:[a-z]|$)", morphs[0]):  # the language, Hebrew or Aramaic
        morphs[0] = morphs[0][1:]
        parts = [morph[0] for morph in morphs]
    else:
        parts = [morph.partition("-")[0] for morph in morphs]
    rows = itertools.zip_longest(lemmas, parts, morphs, fillvalue="")
    return [
        Token(word, lemma or (NO_VALUE if lemmas else ""), pos, morph) for lemma, pos, morph in rows
    ] or [Token(word)]


def _values(attribute: str) -> list[str]:
    """`d/5612 a` gives d and 5612a. Of `strong:G25 lemma.TR:ἀγαπάω`, the first scheme counts."""
    values = re.sub(r"(?<=\d) (?=[a-z]\b)", "", attribute).split()
    schemes = [value.rpartition(":") for value in values]
    kept = [value for scheme, _, value in schemes if scheme == schemes[0][0]]
    return [morpheme for value in kept for morpheme in value.split("/") if morpheme]
