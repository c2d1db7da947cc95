"""Punctuation marks as tokens, in one spelling whatever the printer chose."""

import regex

# Underscores and asterisks are plain text's italics and ornaments.
_MARK = regex.compile(r"-{2,}|\.{3,}|[\p{P}--[_*]]", regex.V1)
_SPELLINGS = {**dict.fromkeys("“”„‟«»‹›「」『』", '"'), **dict.fromkeys("–―‒", "—"), "‚": "'"}


def marks_in(gap: str) -> list[str]:
    """The marks in what stands between two words."""
    return [
        _SPELLINGS.get(mark, mark) if len(mark) == 1 else "—" if mark[0] == "-" else "…"
        for mark in _MARK.findall(gap)
    ]


def is_mark(token: str) -> bool:
    return bool(_MARK.fullmatch(token))
