"""Read the candidates' books, and decide how texts are measured against them."""

import functools
import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from runner.direct.library.gathering import gather
from runner.direct.library.measuring import Measuring
from runner.io.authors import HOW_TO_NAME, Work, group_by_author
from runner.io.counting import Counting
from runner.io.read_as import ReadAs
from runner.io.texts import Text, Texts, as_texts, same_text
from runner.progress import showing_progress
from tasks.authorship.attribution.answers import Attributed, attribute_texts
from tasks.authorship.attribution.candidates import Candidates
from tasks.authorship.books import FEWEST_TO_MEASURE, Book, refuse_copies
from tasks.authorship.measures.on_shelf import OnShelf, unmeasurable
from tasks.authorship.measures.protocol import Measure
from tasks.authorship.texts import Profile, profile_counted
from tasks.errors import InputError
from tasks.phrases import listed

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Lineup:
    """The known books as they were read, for any number of questioned texts."""

    candidates: Candidates
    how: Measuring
    profiles: dict[Book, Profile]
    notes: list[str]

    def attribute_all(
        self, texts: Sequence[tuple[str, str]], *, record: bool = True
    ) -> list[Attributed]:
        """Each of `texts` is a name and a running text."""
        books = [self.how.book_of_text(text, name) for name, text in texts]
        return self.attribute_books(books, record=record)

    def attribute_books(self, texts: Sequence[Book], *, record: bool = True) -> list[Attributed]:
        """Likeness takes the texts that are too short for the shelf."""
        block = self.how.shelf.block_words if self.how.shelf else 0
        attribute = functools.partial(attribute_texts, candidates=self.candidates, record=record)
        on_shelf = [text for text in texts if 0 < block <= text.words]
        off_shelf = [text for text in texts if text not in on_shelf]
        found = {}
        with showing_progress("Attributing", len(texts)) as advance:
            for group, answers in (
                (on_shelf, attribute(on_shelf, open_measure=self._on_shelf, fewest=block)),
                (off_shelf, attribute(off_shelf, open_measure=self.how.open)),
            ):
                for place, answer in answers:
                    found[group[place]] = answer
                    advance(1)
        return [found[text] for text in texts]

    def _on_shelf(self, books: Sequence[Book]) -> Measure:
        assert self.how.shelf
        profiles = [self.profiles.get(book) or _profile(book, self.how) for book in books]
        return OnShelf(self.how.shelf, profiles, self.how.centred)


def open_lineup(
    candidates: Texts,
    read_as: ReadAs,
    *,
    metadata: str | Path | None = None,
    shelf: str | Path | None = None,
) -> Lineup:
    how = Measuring.choose(Counting(**vars(read_as)), as_texts(candidates), shelf=shelf)
    works, _ = known_works(candidates, None, metadata)
    return line_up(gather(works, how).books, works, how)


def known_works(
    candidates: Texts, others: Texts | None, metadata: str | Path | None, apart: Sequence[Text] = ()
) -> tuple[list[Work], list[Work]]:
    """The texts `apart` are questioned, so it is no fault if they have no author."""
    grouping = group_by_author(candidates, metadata=Path(metadata) if metadata else None)
    unnamed = [w.name for w in grouping.anonymous if not any(same_text(w.text, t) for t in apart)]
    if unnamed:
        log.warning("Left out, for want of an author: %s. %s", listed(unnamed), HOW_TO_NAME)
    if not (works := [work for work in grouping.works if work.author is not None]):
        raise InputError(f"--candidates: no file has an author. {HOW_TO_NAME}")
    names = {str(work.author).casefold() for work in works}
    rest = group_by_author(others).works if others else ()
    if twice := [work.name for work in rest if (work.author or "").casefold() in names]:
        log.warning("Left out of the others, as a candidate's: %s.", listed(twice))
    return works, [work for work in rest if work.name not in twice]


def line_up(books: Sequence[Book], works: Sequence[Work], how: Measuring) -> Lineup:
    """`works` are the candidates'. The rest of the `books` are by others."""
    names, notes = {work.author for work in works}, list[str]()
    profiles = {book: _profile(book, how) for book in books} if how.shelf else {}
    suited = how.suited_to(list(profiles.values()))
    # One author gives no centre. The shelf then measures, and names nobody of another kind.
    alone = len({book.author for book in books}) == 1 and books[0].author
    how = how if alone and not unmeasurable(list(profiles.values())) else suited
    fewest = how.shelf.block_words if how.shelf else FEWEST_TO_MEASURE
    if short := [book for book in books if book.shortfall or (how.shelf and book.words < fewest)]:
        notes.append(f"Left out, with under {fewest:,} words: {listed([b.name for b in short])}.")
    books = [book for book in books if book not in short]
    candidates = Candidates(
        [book for book in books if book.author in names],
        [book for book in books if book.author not in names],
    )
    if not candidates.books:
        raise InputError(
            f"--candidates: no book has the {fewest:,} words needed. Join short texts."
        )
    refuse_copies(books)
    if not candidates.author.max() and not how.shelf:
        raise InputError(
            f"{how.no_shelf} One candidate alone cannot show how near a stranger comes. Give two "
            "authors or more, or give --others: texts of the same kind by other people.".strip()
        )
    notes += _scale_notes(how, [(book.name, profiles[book]) for book in books if how.shelf])
    counts = Counter(book.author for book in candidates.books)
    if single := [author for author, count in counts.items() if count == 1]:
        notes.append(
            f"Candidates with one book: {listed(single)}. One book shows its subject as well as "
            "its author, and leaves none to hold out."
        )
    return Lineup(candidates, how, profiles, notes)


def _profile(book: Book, how: Measuring) -> Profile:
    assert how.shelf
    return profile_counted(book.tokens, book.verse, how.shelf, how.shelf.block_words)


def _scale_notes(how: Measuring, profiles: Sequence[tuple[str, Profile]]) -> list[str]:
    notes = []
    if how.no_shelf:
        notes.append(
            f"{how.no_shelf} The known texts set the scale, so distances hold for this set alone."
        )
    if unlike := [name for name, profile in profiles if profile.fault]:
        notes.append(f"These books are unlike the shelf, and may mislead: {listed(unlike)}.")
    if held := [name for name, profile in profiles if profile.on_shelf]:
        notes.append(
            f"The shelf itself holds {listed(held, 6)}. It helped to weigh the words, so the "
            "record on such books is a little flattering."
        )
    return notes
