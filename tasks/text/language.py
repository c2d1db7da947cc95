"""Language codes, and a check that a text is in the language it is said to be in."""

from collections.abc import Sequence


def language_warning(words: Sequence[str], language: str) -> str | None:
    if language == "en" and len(words) > 200 and words.count("the") < len(words) / 200:
        return "The text does not look like English. Set the language."
    return None
