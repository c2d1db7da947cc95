"""Bring a TEI tree to its final text before it is read: revisions made, and Greek in Greek."""

from collections.abc import Iterator

from lxml import etree

from runner.io.formats.editions.elements import XML_ID, take_between
from runner.io.formats.trees import Element
from tasks.text.beta_code import from_beta_code, is_beta_code

_LANGUAGE = ("{http://www.w3.org/XML/1998/namespace}lang", "lang")
_GREEK = ("greek", "grc", "gr", "el")


def revise(root: Element) -> Iterator[str]:
    """Restore what was restored, and take out what a span deletes. It yields the deleted text."""
    if next(root.iter("restore", "undo", "delSpan"), None) is None:
        return
    by_id = {e.get(XML_ID) or e.get("id"): e for e in root.iter(etree.Element)}
    undone = [key for undo in root.iter("undo") for key in undo.get("target", "").split()]
    restored = [by_id.get(key.removeprefix("#")) for key in undone]
    for restore in root.iter("restore"):
        restored += restore.xpath("(. | subst)/*[self::del or self::delSpan]")
        if (around := restore.getparent()).tag == "del":  # only this part of it is restored
            around.tag = "seg"
            for child in around:
                yield child.tail or ""
                child.tail = " "
                if child.tag not in ("restore", etree.Entity):
                    child.tag = "del"
            yield around.text or ""
            around.text = " " if around.text else None
    for deletion in restored:
        if deletion is not None and deletion.tag in ("del", "delSpan"):
            deletion.tag = "seg"
            for addition in deletion.xpath("parent::subst/add"):
                addition.tag = "del"
    for span in root.iter("delSpan"):
        if target := span.get("spanTo") or span.get("to"):
            yield take_between(span, by_id.get(target.removeprefix("#")))


def convert_beta_code(root: Element) -> None:
    """Perseus's older files have Beta Code in their Greek, and plain letters in their Latin."""
    for text in root.iter("text"):
        whole = is_beta_code(" ".join(text.itertext()))
        if not (whole or text.xpath("descendant-or-self::*[@lang or @xml:lang][1]")):
            continue
        greek = list(_greek_elements(text, whole))
        if whole or is_beta_code(" ".join(" ".join(_own_texts(element)) for element in greek)):
            for element in greek:
                element.text, *tails = map(from_beta_code, _own_texts(element))
                for child, tail in zip(element, tails, strict=True):
                    child.tail = tail
                if lemma := element.get("lemma"):
                    element.set("lemma", from_beta_code(lemma))


def _greek_elements(element: Element, is_greek: bool) -> Iterator[Element]:
    if language := next(filter(None, map(element.get, _LANGUAGE)), ""):
        is_greek = language.lower().partition("-")[0] in _GREEK
    if is_greek:
        yield element
    for child in element.iterchildren(etree.Element):
        yield from _greek_elements(child, is_greek)


def _own_texts(element: Element) -> list[str]:
    return [element.text or "", *(child.tail or "" for child in element)]
