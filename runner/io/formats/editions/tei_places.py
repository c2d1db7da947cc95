"""Where a passage of a TEI text stands, and who speaks it."""

import re
from collections import Counter

from runner.io.formats.editions.elements import XML_ID
from runner.io.formats.trees import Element

_DIVISION = re.compile(r"div\d?")
_WRAPPERS = ("edition", "translation", "textpart")
_NAMED = re.compile(r"prolog|epilog|chorus|induction|preface|dedication|argument|title", re.I)
_CITED_MILESTONES = ("book", "chapter", "section", "verse")
_PAGE_AND_LETTER = re.compile(r"(\d{1,4})\.(\d{1,4})[a-f]")

Place = tuple[str, str]  # the reference, and in a play the finer one of the line


def is_division(element: Element) -> bool:
    return isinstance(element.tag, str) and bool(_DIVISION.fullmatch(element.tag))


class Places:
    """Follows the divisions and numbered lines. `enter` and `leave` give a new place, or None."""

    def __init__(self, root: Element) -> None:
        acts = [e for e in root.iter() if is_division(e) and _kind(e) == "act"]
        self._plays = list(dict.fromkeys(act.getparent() for act in acts))
        self._above_acts = {above for act in acts for above in act.iterancestors()}
        self._in_scenes = any(is_division(e) and _kind(e) in ("act", "scene") for e in root.iter())
        self._has_divisions = any(map(is_division, root.iter()))
        self._has_pages = root.find(".//milestone[@unit='page']") is not None
        self._seen: Counter[tuple[Element | None, str]] = Counter()
        self._path: list[str] = []
        self._milestones: dict[str, str] = {}
        self._line = ""

    def enter(self, element: Element) -> Place | None:
        tag, number = element.tag, element.get("n", "").strip()
        if self._is_level(element):
            self._path.append(self._name(element))
            self._milestones, self._line = {}, ""
        elif tag == "milestone" and number and element.get("unit") in _CITED_MILESTONES:
            units = list(self._milestones)
            unit = element.get("unit", "")
            above = units[: units.index(unit)] if unit in units else units
            self._milestones = {name: self._milestones[name] for name in above} | {unit: number}
        elif number and (tag in ("l", "p", "ab") or (tag == "lb" and self._in_scenes)):
            self._line = number
        elif tag == "l" and self._line.isdecimal() and element.get("part") not in ("M", "F"):
            self._line = str(int(self._line) + 1)  # editions often number every fifth line
        else:
            return None
        return self._place()

    def leave(self, element: Element) -> Place | None:
        if not self._is_level(element):
            return None
        self._path.pop()
        self._milestones, self._line = {}, ""
        return self._place()

    def _is_level(self, element: Element) -> bool:
        is_part = element.tag in ("front", "back") and self._has_divisions
        is_stanza = element.tag == "lg" and "n" in element.attrib and not self._in_scenes
        return is_part or is_stanza or element in self._plays or is_division(element)

    def _place(self) -> Place:
        levels = list(filter(None, [*self._path, *self._milestones.values()]))
        page = self._has_pages and _PAGE_AND_LETTER.fullmatch(".".join(levels[-2:]))
        # Plato is cited as 43a. The division of that page may run on into the next.
        if page and abs(int(page[1]) - int(page[2])) <= 1:
            del levels[-2]
        reference = ".".join(levels)
        line = self._line
        if line and reference and not line.startswith(f"{reference}."):
            line = f"{reference}.{line.rpartition('.')[2]}"
        return (reference, line) if self._in_scenes else (line or reference, "")

    def _name(self, element: Element) -> str:
        if element in self._above_acts:  # only a file of several plays needs to say which
            several = len(self._plays) > 1 and element in self._plays
            return str(self._plays.index(element) + 1) if several else ""
        if not is_division(element):
            return str(element.get("n", element.tag))
        kind, parent, given = _kind(element), element.getparent(), element.get("n", "")
        self._seen[parent, kind] += 1
        if (number := re.search(r"\w+(?:\.\w+)*", given)) and not given.startswith("urn:"):
            # A scene may have its act in its number already.
            return number[0].removeprefix(".".join(filter(None, self._path)) + ".")
        if _NAMED.match(kind):
            return kind
        is_alone = not any(map(is_division, element.itersiblings())) and not any(
            map(is_division, element.itersiblings(preceding=True))
        )
        if element.get("type") in _WRAPPERS or (is_alone and kind not in ("act", "scene")):
            return ""
        return str(self._seen[parent, kind])


def _kind(division: Element) -> str:
    kind = division.get("type", "")
    kind = (division.get("subtype", kind) if kind == "textpart" else kind).lower()
    return {"acte": "act", "akt": "act", "scène": "scene", "szene": "scene"}.get(kind, kind)


class Cast:
    """The names that go with each speaker's id."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str, list[str]] = {}
        for person in root.iter("person", "personGrp", "role", "castItem"):
            if key := person.get(XML_ID) or person.get("id"):
                named = list(person.iter("persName", "name", "role", "surname"))
                self._names[key] = [_words(name) for name in named]
        # The Folger's ids all end in the play's own mark, as in Claudius_Ham.
        endings = {key.rpartition("_")[2] if "_" in key else "" for key in self._names}
        self._ending = f"_{endings.pop()}" if len(endings) == 1 else ""

    def speaker(self, speech: Element) -> dict[str, str]:
        """A passage's attributes `speaker` and `who`."""
        ids = [key.removeprefix("#") for key in speech.get("who", "").split()]
        names = [name for key in ids for name in self._names.get(key, ())]
        printed = speech.iterchildren("speaker" if speech.tag == "sp" else "label")
        labels = [_words(label).rstrip(".:, ") for label in printed]
        short = [key.removesuffix(self._ending) for key in ids]
        known = (
            [*names, *labels, *short, *ids] if len(ids) == 1 else [*labels, *names, *short, *ids]
        )
        if "#" not in speech.get("who", "#"):  # older files write the name itself
            known.append(speech.get("who", ""))
        known = list(dict.fromkeys(filter(None, known)))
        return {"speaker": "".join(known[:1]), "who": "|".join(known[1:])}


def _words(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())
