"""A reading on the authorship of two texts, against known pairs: a shelf's, or the user's own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from runner.direct.door import entry_point
from runner.direct.fitting_shelf import (
    NO_SHELF,
    SHIPPED_SHELVES,
    as_for_shelf,
    choose_shelf,
    language_of_texts,
    load_shelf,
)
from runner.direct.library.gathering import gather
from runner.direct.library.measuring import Measuring
from runner.direct.result import Result
from runner.io.authors import group_by_author
from runner.io.counting import Counting
from runner.io.documents import open_document
from runner.io.read_as import ReadAs
from runner.io.texts import Text, Texts, as_read, as_texts
from tasks import defaults
from tasks.authorship.among_others import read_among
from tasks.authorship.books import Book
from tasks.authorship.reading import Authorship, read_pair

__all__ = ["Authorship", "authorship", "choose_shelf", "load_shelf", "read_authorship"]

_REMEDY = "Give others: texts of the same kind by other people, with their authors named."
# The two texts are counted as written, and the others have other speakers.
_READ_ALIKE = ("encoding", "format", "field", "select", "spelling", "boundaries")


@dataclass(frozen=True, eq=False)
class AuthorshipResult(Authorship, Result):
    REPORT = "runner.report.direct.authorship"

    def to_dict(self) -> dict[str, Any]:
        return Authorship.to_dict(self) | Result.to_dict(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Authorship) and _bare(self) == _bare(other)

    __hash__ = Authorship.__hash__


@entry_point(ReadAs)
def authorship(
    a: Text,
    b: Text,
    *,
    shelf: str | Path | None = None,
    others: Texts | None = None,
    language: str = defaults.LANGUAGE,
    encoding: str | None = None,
    **reading: Any,
) -> AuthorshipResult:
    """Read whether two texts are by one author. A reading is evidence, never proof.

    Args:
        a: A Document, a file, or a folder whose files are one text.
        b: The other text. The order makes no difference.
        shelf: A shipped shelf's name, a file from `runner shelf build`, or `none`. A shelf brings
            its own language. If it is not given, `language` chooses it.
        others: Texts of the same kind by other people. Where no shelf fits, they take its place.
        language: The texts' language. English, French and German have a shipped shelf.
        encoding: Detected if not given.
        **reading: The options of `read`. Any `layer` but words needs `others`.

    Returns:
        A result with `reading` (same, different or unclear), `distance`, `likelihood_ratio`,
        `reason`, `on_shelf` and `sentences()`.

    Example:
        >>> from runner import authorship
        >>> result = authorship("books/Ash_1.txt", "books/Birch_1.txt", language="eo")
        >>> result.reading, result.distance  # Esperanto has no shelf
        ('unclear', None)
    """
    options = as_read([a, b], ReadAs(language=language, encoding=encoding, **reading))
    if others:
        how = Measuring.choose(Counting(**vars(options)), [a, b, *as_texts(others)], shelf=shelf)
        found = _among([how.book(open_document(text, how.options)) for text in (a, b)], others, how)
    else:
        options = as_for_shelf(options, choose_shelf(shelf, language) if shelf else None)
        one, two = (open_document(text, options).text for text in (a, b))
        found = read_authorship(one, two, shelf=shelf, language=options.language)
    return AuthorshipResult(**vars(found))


def read_authorship(
    text_1: str,
    text_2: str,
    *,
    shelf: str | Path | None = None,
    language: str = defaults.LANGUAGE,
    others: Texts | None = None,
    read_as: ReadAs | None = None,
) -> Authorship:
    """The same for two cased, punctuated texts. `read_as` says how the `others` are read."""
    if others:
        given = {key: getattr(read_as or ReadAs(), key) for key in _READ_ALIKE}
        how = Measuring.choose(Counting(language=language, **given), shelf=shelf)
        return _among([how.book_of_text(text) for text in (text_1, text_2)], others, how)
    if str(shelf) == NO_SHELF:
        return Authorship(None, "unclear", f"No shelf is used, as was asked. {_REMEDY}")
    loaded = load_shelf(shelf or SHIPPED_SHELVES.get(language))
    if language_of_texts(language, loaded) != loaded.language:
        fault = f"There is no shelf for the language {language}."
        if shelf:
            fault = f"The texts' language is {language} and the shelf's is {loaded.language}."
        return Authorship(None, "unclear", f"{fault} {_REMEDY}")
    found = read_pair(text_1, text_2, loaded)
    return found if found.known_pairs else replace(found, reason=f"{found.reason} {_REMEDY}")


def _among(pair: Sequence[Book], others: Texts, how: Measuring) -> Authorship:
    library = gather(group_by_author(others).works, how)
    return read_among(pair, library.books, how.open, how.shelf)


def _bare(found: Authorship) -> Authorship:
    return Authorship.from_dict(Authorship.to_dict(found))
