"""Remove Project Gutenberg's header, credits and licence."""

import re

_START = re.compile(r"^\W*START OF TH(E|IS) PROJECT GUTENBERG.*|^\*END\*THE SMALL PRINT.*", re.M)
_END = re.compile(r"^\W*END OF (TH(E|IS) )?PROJECT GUTENBERG", re.M | re.I)


def blank_boilerplate(text: str) -> str:
    start, end = _START.search(text), _END.search(text)
    first, last = start.end() if start else 0, end.start() if end else len(text)
    return "\n" * text.count("\n", 0, first) + text[first:last] + "\n" * text.count("\n", last)


def is_whole_book(text: str) -> bool:
    return bool(_START.search(text) and _END.search(text))
