"""Units as strings, for an encoder."""

from collections.abc import Sequence


def unit_texts(words: Sequence[str], unit_length: int) -> list[str]:
    """Each run of `unit_length` words, joined by spaces. The remainder is dropped."""
    starts = range(0, len(words) - unit_length + 1, unit_length)
    return [" ".join(words[start : start + unit_length]) for start in starts]
