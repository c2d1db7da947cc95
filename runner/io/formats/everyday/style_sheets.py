"""Which of a page's inline elements its style sheets set on lines of their own."""

import contextlib
import functools
import re
from collections.abc import Iterable

from cssselect import HTMLTranslator, SelectorError
from lxml import etree

from runner.io.formats.trees import Element

_COMMENT_OR_STATEMENT = re.compile(r"/\*.*?(?:\*/|\Z)|@(?:namespace|import|charset)[^;{}]*;", re.S)
_BLOCK = re.compile(r"display\s*:\s*(?:block|list-item|table(?:-row|-cell)?|flex|grid)\b", re.I)
# A drop cap is a block too, but one that floats beside the rest of its word.
_FLOATS = re.compile(r"float\s*:\s*(?:left|right)", re.I)
_MOST_SELECTORS = 500


def styled_blocks(root: Element, sheets: Iterable[str] = ()) -> set[Element]:
    found = {e for e in root.iterfind(".//*[@style]") if _makes_block(e.get("style"))}
    own = (style.text or "" for style in root.iter("style"))
    for sheet in (*sheets, *own):
        found.update(element for find in _block_finders(sheet) for element in find(root))
    return {e for e in found if sum(map(str.isalpha, "".join(e.itertext()))) != 1}


def _makes_block(declarations: str) -> bool:
    return bool(_BLOCK.search(declarations)) and not _FLOATS.search(declarations)


@functools.lru_cache(8)
def _block_finders(sheet: str) -> list[etree.XPath]:
    rules = (rule.split("{")[-2:] for rule in _COMMENT_OR_STATEMENT.sub("", sheet).split("}"))
    selectors = [
        s for *names, body in rules if _makes_block(body) for s in "".join(names).split(",")
    ]
    finders = []
    for selector in selectors[:_MOST_SELECTORS]:
        with contextlib.suppress(SelectorError, etree.XPathError):  # browsers skip these too
            # The HTML parser keeps a prefix in an attribute's name.
            path = HTMLTranslator().css_to_xpath(re.sub(r"(?<=\w)\|(?=\w)", r"\\:", selector))
            finders.append(etree.XPath(path))
    return finders
