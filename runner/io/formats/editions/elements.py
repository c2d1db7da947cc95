"""A walk through an XML edition in reading order, within what `--select` chooses."""

import functools
import re
from collections import Counter

from lxml import etree

from runner.io.formats.editions.collector import Collector
from runner.io.formats.trees import (
    APART,
    INLINE,
    Element,
    local_name,
    running_text,
    source_xml,
)
from runner.io.passage import Passage
from runner.io.source import Source
from tasks.errors import InputError

UNCOUNTED = ""
"""The kind of what is left out, and is no text worth telling of."""
XML_ID = "{http://www.w3.org/XML/1998/namespace}id"

_QUOTED_OR_PREFIX = re.compile(r"""("[^"]*"|'[^']*')|(?<![\w:-])(?!xml:)[A-Za-z][\w-]*:(?=[\w*])""")


def parse(source: Source) -> Element:
    """The file's root, with no namespace in any element's name. The parser limits the depth."""
    root = source_xml(source)
    etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction)
    for element in root.iter(etree.Element):
        element.tag = local_name(element)
    return root


def take_between(start: Element, end: Element | None) -> str:
    """Take out the text from a milestone to the end of a later element. Their tags stay."""
    places: list[tuple[Element, str]] = []
    node = start
    while end is not None and node is not None:
        places.append((node, "tail"))
        if (following := node.getnext()) is None:
            node = node.getparent()
        else:
            # Down to its first leaf; the way back up passes every tail.
            node = following
            while isinstance(node.tag, str):
                places.append((node, "text"))
                if not len(node):
                    break
                node = node[0]
        if node is end:
            taken = [getattr(element, side) or "" for element, side in places]
            for (element, side), text in zip(places, taken, strict=True):
                setattr(element, side, " " if re.search(r"\s", text) else None)
            return "".join(taken)
    return ""


def read(source: Source) -> list[Passage]:
    """XML of any other kind, in which only the user knows where the text is."""
    root = parse(source)
    if not source.read_as.select:
        raise InputError(
            f"{source.name} is XML, but not TEI or OSIS: its root element is <{root.tag}>. "
            + _remedy(root)
        )
    return Walk(source, root).passages()


def _remedy(root: Element) -> str:
    letters: Counter[str] = Counter()
    for element in root.iter(etree.Element):
        own = "".join(filter(None, [element.text, *(child.tail for child in element)]))
        letters[element.tag] += len(own.strip())
        letters["@form"] += len(element.get("form", ""))
    richest = letters.most_common(1)[0][0]
    if richest == "@form":
        return "Its words are in attributes, as in a treebank. Convert it to CoNLL-U."
    return f"Name the elements that hold its text with --select, such as //{richest}."


class Walk:
    """Each kind of edition says what it leaves out, and what an element's start and end mean."""

    def __init__(self, source: Source, root: Element) -> None:
        self.source, self.root, self.out = source, root, Collector()
        self.wanted = True  # whether the element at hand is within the selection
        self.chosen: set[Element] = set()
        self._above_chosen: set[Element] = set()
        self._entities: dict[str, str] = {}

    def left_out(self, element: Element) -> str | None:
        """The kind of passage that the element is, if it is not read."""
        return None

    def enter(self, element: Element) -> None:
        """In unknown XML, elements that touch are apart, unless they stand within running text."""
        parent = element.getparent()
        if parent is not None and not _has_own_text(parent):
            self.out.add(" ")

    def leave(self, element: Element) -> None:
        pass

    def write(self, text: str, parent: Element, wanted: bool) -> None:
        if wanted:
            self.out.add(text)
        elif text.strip():
            self.out.set_aside("unselected text", text)

    def passages(self) -> list[Passage]:
        if xpath := self.source.read_as.select:
            self._choose(_find(self.root, xpath, self.source.name))
        self._visit(self.root, wanted=not xpath)
        return self.out.passages()

    def text_of(self, element: Element) -> str:
        """The element's text, without what is left out within it."""
        if not len(element):
            return (element.text or "").strip()
        return running_text(
            element,
            lambda inner: INLINE if inner is element or self.left_out(inner) is None else None,
            self.source.name,
        )

    def _choose(self, found: list[Element]) -> None:
        # `//p` means the text's paragraphs and not the header's; `//note/p` can only mean notes.
        asked = set(found)
        in_text = [
            element
            for element in found
            if all(a in asked or self.left_out(a) is None for a in element.iterancestors())
        ]
        self.chosen = set(in_text or found)
        self._above_chosen = {above for e in self.chosen for above in e.iterancestors()}

    def _visit(self, element: Element, wanted: bool) -> None:
        opens = not wanted and element in self.chosen
        kind = self.left_out(element)
        if kind is not None and element not in self.chosen and element not in self._above_chosen:
            if kind:
                self.out.set_aside(kind, " ".join(element.itertext()))
            if kind in APART or (kind == "note" and self._parts_words(element)):
                self.out.add(" ")
            return
        if opens:
            self.out.end()
        wanted = wanted or opens
        self.wanted = wanted
        self.enter(element)
        if element.text:
            self.write(element.text, element, wanted)
        for child in element:
            if child.tag is etree.Entity:
                self.write(self._entity(child), element, wanted)
            else:
                self._visit(child, wanted)
            if child.tail:
                self.write(child.tail, element, wanted)
        self.wanted = wanted
        self.leave(element)
        if opens:
            self.out.end()

    def _parts_words(self, note: Element) -> bool:
        """A note with no space around it stands between two words, unless the text shows one."""
        before, after = self.out.last_word(), re.match(r"\w*", note.tail or "")
        if not after or note.getparent().tag == "w" or before.endswith(("-", "\xad")):
            return False
        head, tail = re.split(r"\W", before)[-1].lower(), after[0].lower()
        if not (head and tail):
            return bool(tail or not note.tail)
        return not self._words[head + tail] or min(self._words[head], self._words[tail]) > 1

    @functools.cached_property
    def _words(self) -> Counter[str]:
        return Counter(re.findall(r"\w+", " ".join(self.root.itertext()).lower()))

    def _entity(self, entity: Element) -> str:
        if entity.name not in self._entities:
            text = running_text(entity, lambda _: INLINE, self.source.name)
            self._entities[entity.name] = text or " "
        return self._entities[entity.name]


def _has_own_text(element: Element) -> bool:
    return bool((element.text or "").strip() or (len(element) and (element[0].tail or "").strip()))


def _find(root: Element, xpath: str, name: str) -> list[Element]:
    path = _QUOTED_OR_PREFIX.sub(lambda match: match[1] or "", xpath.strip())
    path = re.sub(r"/+text\(\)$", "", path)
    try:
        found = root.xpath(f"//{path}" if re.match(r"[^\W\d][\w-]*(?:$|[\[/])", path) else path)
    except (etree.XPathError, ValueError) as error:
        raise InputError(
            f"--select {xpath} is no valid XPath ({error}). "
            "Write it as in //l or //div[@type='letter']."
        ) from None
    if not isinstance(found, list) or not all(isinstance(item, Element) for item in found):
        raise InputError(
            f"--select {xpath} gives values, not elements of {name}. "
            "Choose elements, as in //l or //div[@type='letter']."
        )
    return found
