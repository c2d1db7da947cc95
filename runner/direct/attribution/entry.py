"""Rank candidate authors for questioned texts."""

import os
from collections import Counter
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from runner.direct.attribution.lineup import known_works, line_up
from runner.direct.door import entry_point
from runner.direct.library.gathering import gather
from runner.direct.library.measuring import Measuring
from runner.direct.result import Result
from runner.io.authors import Work
from runner.io.counting import Counting
from runner.io.document import Document
from runner.io.texts import Texts, as_texts, name_of
from tasks.authorship.attribution.answers import Attributed
from tasks.authorship.measures.frequent import Distance
from tasks.errors import InputError


@dataclass(frozen=True)
class Attribution(Result):
    REPORT = "runner.report.direct.attribution"

    texts: list[Attributed]
    candidates: dict[str, list[str]]
    """Each author's titles."""
    scope: str | None
    """What the shelf holds. None where the known texts set the scale."""
    others: list[str]
    counted: str

    def to_dict(self) -> dict[str, Any]:
        texts = [asdict(replace(text, tried={})) for text in self.texts]
        for text in texts:
            del text["tried"]
        given = {"candidates": self.candidates, "others": self.others, "scope": self.scope}
        return {"texts": texts} | given | super().to_dict()


@entry_point(Counting)
def attribute(
    texts: Texts,
    *,
    candidates: Texts,
    others: Texts | None = None,
    measure: str | Distance | None = None,
    metadata: str | Path | None = None,
    shelf: str | Path | None = None,
    **reading: Any,
) -> Attribution:
    """Rank the candidates for each text, and name one only where the evidence allows.

    Args:
        texts: The questioned texts. Each is a Document, a file, or a folder that is one text.
        candidates: A folder, or a list, of books named `Author_Title` or in authors' folders; or
            a dict of each author's books. One author is enough.
        others: Texts of the same kind by other people, named or not. They are never an answer.
        measure: As for `distances`.
        metadata: A table with the columns `file` and `author`, in place of such names.
        shelf: A shipped shelf's name, a file, or `none`. If not given, `language` chooses it.
        **reading: The options of `read`, and what is counted, such as `features`.

    Returns:
        An Attribution. Each of its `texts` has `ranking`, `answer` (named, unclear or none of
        these), `author` (None unless one is named), `reason`, and the `record` of the same
        procedure on the known books.

    Example:
        >>> from runner import attribute
        >>> text = attribute(["books/Ash_1.txt"], candidates="books").texts[0]
        >>> text.ranking[0].author, text.left_out
        ('Ash', ['Ash_1'])
    """
    if not (given := as_texts(texts)):
        raise InputError("There is no questioned text. Give at least one file.")
    for path in given:
        if isinstance(path, Path) and not os.path.lexists(path):
            raise InputError(f"{path} does not exist. Check the path.")
    every = [*given, *as_texts(candidates), *as_texts(others or ())]
    how = Measuring.choose(Counting.of(**reading), every, measure, shelf)
    works, rest = known_works(candidates, others, metadata, apart=given)
    questioned = _questioned(given)
    library = gather([*questioned, *works, *rest], how)
    count = sum(work in questioned for work in library.works)
    if not count:
        raise InputError("No questioned text has anything that is selected.")
    lineup = line_up(library.books[count:], works, how)
    titles: dict[str, list[str]] = {}
    for book in lineup.candidates.books:
        titles.setdefault(book.author, []).append(book.title)
    return Attribution(
        lineup.attribute_books(library.books[:count]),
        titles,
        lineup.how.shelf.scope if lineup.how.shelf else None,
        [book.name for book in lineup.candidates.others],
        library.counted,
        notes=(*lineup.notes, *library.edition_notes),
    )


def _questioned(texts: list[Path | Document]) -> list[Work]:
    """Files of one name in several folders go by their paths."""
    names = [name_of(text.name or text) for text in texts]
    counts, works = Counter(names), []
    for text, name in zip(texts, names, strict=True):
        name = name if counts[name] == 1 else name_of(text)
        document = text if isinstance(text, Document) else None
        works.append(
            Work(text if isinstance(text, Path) else Path(name), name, None, name, document)
        )
    return works
