"""TEI: one reading of the text, without header and notes. Of a play, the speeches alone."""

import re

from runner.io.formats.editions.collector import Token
from runner.io.formats.editions.elements import UNCOUNTED, Walk, parse
from runner.io.formats.editions.tei_edits import convert_beta_code, revise
from runner.io.formats.editions.tei_places import Cast, Places, is_division
from runner.io.formats.trees import Element
from runner.io.passage import Passage
from runner.io.source import Source
from tasks.errors import InputError

_KINDS = {
    UNCOUNTED: "teiHeader facsimile standOff figDesc desc index am metamark certainty interp "
    "interpGrp spanGrp linkGrp fs listPerson listPlace listOrg timeline binaryObject docNumber",
    "contents": "mulu",  # CBETA's labels
    "formula": "formula math",
    "note": "note noteGrp listBibl",
    "running head": "fw",
    "deletion": "del surplus",
    "variant": "listApp witDetail wit listWit",
    "ruby": "rt",
    "stage direction": "stage",
    "speaker's name": "speaker",
    "cast list": "castList",
}
_LEFT_OUT = {tag: kind for kind, tags in _KINDS.items() for tag in tags.split()}
_EDITORS_DIVISIONS = re.compile(
    r"apparatus|(?:foot|end|\w+-)?notes|tt|bibliography|index|toc|(?:table_of_)?contents", re.I
)
_BLOCKS = re.compile(
    r"p|ab|div\d?|head|lg|sp|speaker|stage|item|list|row|cell|text|body|front|back|u|castItem"
    "|titlePart|docAuthor|docImprint|docDate|byline|dateline|salute|signed|opener|closer|trailer"
    "|epigraph|argument|label|figure|surface|zone|addrLine|juan"
)
_PARTS_OF_NAMES = re.compile(
    r"(?:fore|sur)?name|(?:role|add|gen|pers|place|org|geog)Name|nameLink|geogFeat|offset|street"
    "|post(?:Code|Box)|settlement|district|region|country|bloc|address|date|time"
)
_BREAKS = ("lb", "pb", "cb", "milestone")
_ALTERNATIVES = ("choice", "app", "rdgGrp", "subst")
_PREFERRED = ("lem", "corr", "reg", "expan")
_ANNOTATED_BY = {"expan": ("abbr",), "reg": ("name", "placeName", "persName")}
_SPOKEN = ("sp", "u", "said", "q")
_NOTE_MARK = re.compile(r"[\d\s\[\]()*†‡]+")
_CLITIC = re.compile(r"n['’]t|['’](?:ll|ve|re|s|d|m)")
_HYPHENS = "-¬\xad⸗"
_LAYER_ATTRIBUTES = (("lemma", "hw"), ("pos", "ctag", "type", "ana"), ("msd", "morph", "feats"))


def read(source: Source) -> list[Passage]:
    root = parse(source)
    for include in root.iter("include"):
        if next(include.iterancestors("teiHeader"), None) is None:
            raise InputError(
                f"{source.name} includes {include.get('href')!r}, and other files are never "
                "fetched. Merge them first, for example with `xmllint --xinclude`."
            )
    convert_beta_code(root)
    deleted = Passage(" ".join(revise(root)), kind="deletion")
    return [*_Tei(source, root).passages(), deleted]


class _Tei(Walk):
    def __init__(self, source: Source, root: Element) -> None:
        super().__init__(source, root)
        self._is_play = 2 * _length(root, "sp") > _length(root, "text") - _length(root, "stage")
        self._places, self._cast = Places(root), Cast(root)
        self._has_edition = root.find(".//div[@type='edition']") is not None
        self._speakers: list[dict[str, str]] = [{"speaker": "", "who": ""}]
        self._kept = 0  # the depth in speeches, and in what was selected for its own sake
        self._after_word = False

    def left_out(self, element: Element) -> str | None:
        tag, parent = element.tag, element.getparent()
        if tag in _LEFT_OUT:
            return _LEFT_OUT[tag]
        if parent is None:
            return None
        if tag == "sourceDoc":  # the same text again, as it stands on the pages
            return "variant" if _length(parent, "text") else None
        if tag == "t" and element.get("place") == "foot":  # CBETA's Sanskrit for a term
            return "note"
        if parent.tag in _ALTERNATIVES[:3] and element is not _reading(parent):
            return "variant"
        if tag == "app" and element.get("from"):  # its lemma repeats the text that it points to
            return "variant"
        if is_division(element):
            kind = element.get("type", "")
            beside_edition = self._has_edition and kind in ("translation", "commentary")
            return "editor's text" if beside_edition or _EDITORS_DIVISIONS.fullmatch(kind) else None
        if _is_second_reading(element, parent):
            return "variant"
        if tag == "bibl" and (parent.tag == "cit" or _is_source_of_quotation(element)):
            return "note"
        if tag == "label" and _is_spoken(parent):
            return "speaker's name"
        if tag in ("ref", "label") and _NOTE_MARK.fullmatch("".join(element.itertext())):
            return UNCOUNTED
        return "heading" if self._is_play and tag in ("head", "label") else None

    def write(self, text: str, parent: Element, wanted: bool) -> None:
        if text.isspace():
            # Space between alternatives is layout: they may stand in the middle of a word.
            if parent.tag not in _ALTERNATIVES and not (parent.tag == "w" and "\n" in text):
                super().write(text, parent, wanted)
        elif wanted and self._is_play and not self._kept:
            self.out.set_aside("unspoken text", text)
        else:
            self._after_word = False
            super().write(text, parent, wanted)

    def enter(self, element: Element) -> None:
        tag = element.tag
        self._kept += self._keeps(element)
        if tag in _BREAKS and element.get("break") == "no":
            self.out.join(_HYPHENS)
        elif place := self._places.enter(element):
            self.out.move(place[0], place=place[1])
        elif _BLOCKS.fullmatch(tag):
            self.out.end()
        elif tag in ("l", "line", "lb", "pb", "cb"):
            self.out.break_line()
        elif tag == "g" and element.get("ref", "").endswith(("EOLhyphen", "EOLunhyphen")):
            element.text = None
            self.out.join(_HYPHENS)
        elif tag in ("w", "pc"):
            self._enter_token(element)
        elif _follows_part_of_name(element) and self.out.last_word()[-1:] not in "-'’":
            self.out.add(" ")
        if _is_spoken(element):
            self._speakers.append(self._cast.speaker(element))
            self.out.move(None, **self._speakers[-1])

    def leave(self, element: Element) -> None:
        tag = element.tag
        self._kept -= self._keeps(element)
        if _is_spoken(element):
            self._speakers.pop()
            self.out.move(None, **self._speakers[-1])
        if place := self._places.leave(element):
            self.out.move(place[0], place=place[1])
        elif _BLOCKS.fullmatch(tag):
            self.out.end()
        elif tag in ("l", "line"):
            self.out.break_line()
        elif tag in ("s", "space") or (tag == "gap" and not _is_within_a_word(element)):
            self.out.add(" ")
        elif tag == "w":
            glued = element.get("join") in ("right", "both") or element.get("part") in ("I", "M")
            self._after_word = not glued
            if glued:
                self.out.join()
        elif tag == "pc" and (element.text or "").strip() not in ("-", "'", "’"):
            self._after_word = True

    def _keeps(self, element: Element) -> bool:
        """Early prints leave a prologue's lines, or a speech after a direction, without <sp>."""
        if element.tag == "l" and next(element.iterancestors("front", "back"), None) is None:
            return True
        return element.tag == "sp" or (element in self.chosen and element.find(".//sp") is None)

    def _enter_token(self, element: Element) -> None:
        if element.get("join") in ("left", "both"):
            self.out.join()
        elif element.tag == "w" and self._after_word and element.getparent().tag != "w":
            # Tokenised editions may leave the spaces out.
            self.out.add("" if _CLITIC.fullmatch((element.text or "").strip()) else " ")
        is_read = self.wanted and (self._kept or not self._is_play)
        if element.tag == "w" and is_read and element.find(".//w[@lemma]") is None:
            values = (
                next(filter(None, map(element.get, names)), "").removeprefix("#")
                for names in _LAYER_ATTRIBUTES
            )
            self.out.tokens.append(Token(self.text_of(element) or element.get("norm", ""), *values))


def _length(root: Element, tag: str) -> int:
    """How many characters other than spaces the elements of this name hold."""
    outermost = (e for e in root.iter(tag) if next(e.iterancestors(tag), None) is None)
    return sum(len("".join("".join(element.itertext()).split())) for element in outermost)


def _reading(alternatives: Element) -> Element | None:
    """The lemma, correction or expansion among them, or else the first."""
    readings = [e for e in alternatives if isinstance(e.tag, str) and e.tag not in _LEFT_OUT]
    preferred = [
        e for e in readings if e.tag in _PREFERRED or (e.tag == "rdgGrp" and e.findall(".//lem"))
    ]
    return next(iter(preferred or readings), None)


def _is_second_reading(element: Element, parent: Element) -> bool:
    """Older editions, Perseus's among them, give two readings with no <choice> around them."""
    if element.tag == "sic":
        after = element.getnext()
        return after is not None and after.tag == "corr" and not (element.tail or "").strip()
    if parent.tag in _ANNOTATED_BY.get(element.tag, ()):
        return "".join(parent.itertext()).strip() != "".join(element.itertext()).strip()
    return False


def _is_source_of_quotation(bibl: Element) -> bool:
    before = bibl.getprevious()
    if before is None or before.tag not in ("quote", "q"):
        return False
    return not any(map(str.isalpha, before.tail or ""))


def _follows_part_of_name(element: Element) -> bool:
    """Many editions leave the spaces between such elements to their style sheet."""
    before = element.getprevious() if _PARTS_OF_NAMES.fullmatch(element.tag) else None
    if before is None or before.tail or not isinstance(before.tag, str):
        return False
    return bool(_PARTS_OF_NAMES.fullmatch(before.tag))


def _is_spoken(element: Element) -> bool:
    return element.tag == "sp" or (element.tag in _SPOKEN and "who" in element.attrib)


def _is_within_a_word(gap: Element) -> bool:
    return bool(re.search("letter|char", f"{gap.get('extent')} {gap.get('unit')}"))
