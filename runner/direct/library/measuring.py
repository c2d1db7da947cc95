"""From a caller's options to the way that texts are counted and measured."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from runner.direct.fitting_shelf import NO_SHELF, fitting_shelf, warn_of_spelling
from runner.io.counting import Counting
from runner.io.document import Document
from runner.io.passage import TOKENS, Passage
from runner.io.texts import Text, as_read
from tasks import defaults
from tasks.authorship.books import Book
from tasks.authorship.measures import LIKENESS, MEASURES, SHELF, open_measure
from tasks.authorship.measures.frequent import Distance
from tasks.authorship.measures.on_shelf import misfit, unmeasurable
from tasks.authorship.measures.protocol import Measure
from tasks.authorship.shelf import Shelf
from tasks.authorship.texts import Profile
from tasks.authorship.tokens import CLASSES, MARKS, TOKENS_VERSION
from tasks.coded import Coded
from tasks.errors import InputError
from tasks.features.vocabulary import Vocabulary
from tasks.registry import check_choice
from tasks.text.cleaning import Cleaning, clean

AUTO = "auto"


@dataclass(frozen=True)
class Measuring:
    options: Counting
    cleaning: Cleaning
    vocabulary: Vocabulary
    measure: str | Distance
    """As it was asked for. `auto` is the shelf's while there is a `shelf`, and else likeness."""
    shelf: Shelf | None
    no_shelf: str
    """Why there is none, where one might have been expected."""
    shelf_named: bool
    as_written: bool
    """Whether the running text is counted, with its marks, and its names as one class."""
    centred: bool = False
    """Whether the texts, being of another kind than the shelf's, give it their own centre."""

    @classmethod
    def choose(
        cls,
        options: Counting,
        texts: Sequence[Text] = (),
        measure: str | Distance | None = None,
        shelf: str | Path | None = None,
    ) -> Self:
        options, measure = as_read(texts, options), AUTO if measure is None else measure
        if not callable(measure):
            check_choice([AUTO, *MEASURES], measure, "measure")
        if options.features == 1:
            raise InputError("--features is 1. Give a whole number from 2 up.")
        chosen, no_shelf, named = None, "", bool(shelf) and str(shelf) != NO_SHELF
        if measure in (AUTO, SHELF):
            chosen, no_shelf = fitting_shelf(shelf, vars(options))
        elif named:
            raise InputError("That --measure uses no shelf. Leave --shelf out.")
        if measure == SHELF and not chosen:
            raise InputError(f"{no_shelf} Leave --measure out.")
        options = replace(options, language=chosen.language) if chosen else options
        cleaning, vocabulary = options.cleaning(), options.vocabulary()
        as_written = bool(chosen) or (
            measure in (AUTO, LIKENESS)
            and (options.layer, options.boundaries) == ("word", defaults.BOUNDARIES)
            and not (cleaning.masked or cleaning.lemmas or cleaning.entities != "none")
            and not any(isinstance(text, Document) and text.format == TOKENS for text in texts)
        )
        return cls(options, cleaning, vocabulary, measure, chosen, no_shelf, named, as_written)

    def suited_to(self, profiles: Sequence[Profile]) -> Self:
        """Once the texts are known: the shelf is kept, centred on them, or given up."""
        if not self.shelf:
            return self
        if fault := unmeasurable(profiles):
            return self.without_shelf(fault)
        reason = misfit(profiles)
        if reason and not (self.shelf_named or self.measure == SHELF):
            return self.without_shelf(reason)
        warn_of_spelling(self.options)
        return replace(self, centred=bool(reason), no_shelf=reason or "")

    def without_shelf(self, reason: str) -> Self:
        if self.measure == SHELF:
            raise InputError(f"{reason} Leave --measure out.")
        return replace(self, shelf=None, no_shelf=reason)

    @property
    def off_shelf(self) -> str | Distance:
        """The measure for texts that no shelf measures."""
        return LIKENESS if self.measure in (AUTO, SHELF) else self.measure

    def open(self, books: Sequence[Book], features: int | None = None) -> Measure:
        """The measure `off_shelf`, made with these books."""
        books = list(map(self.spelt, books))
        vocabulary = replace(self.vocabulary, features=features or self.vocabulary.features)
        return open_measure(self.off_shelf, books, self.options.language, vocabulary)

    def book(self, document: Document, text: str = "", words: Sequence[str] = ()) -> Book:
        """Of the whole document, or of the passage that has this `text` and these `words`."""
        if not self.as_written:
            words = words or document.words(self.cleaning)
            return Book.of_words("", "", words, not self.options.check_characters(words))
        version = self.shelf.tokens_version if self.shelf else TOKENS_VERSION
        book = Book.of("", "", text or document.text, self.options.language, version)
        if words or self._respells or self.options.punctuation:
            return replace(book, plain=Coded.of(words or document.words(self.cleaning)))
        return book

    def book_of_text(self, text: str, title: str = "") -> Book:
        """Of a running text, as `Document.text` gives it."""
        document = Document(title, "text", [Passage("1", text)], text, self.options)
        return replace(self.book(document), title=title)

    @property
    def _respells(self) -> bool:
        asked = self.options.spelling, self.options.diacritics
        return asked != (defaults.SPELLING, defaults.DIACRITICS)

    def spelt(self, book: Book) -> Book:
        """With its tokens spelt as the options ask. A shelf has its own spelling."""
        if not (self.as_written and self._respells):
            return book
        spellings = [_spelling(token, self.cleaning) for token in book.tokens.kinds]
        return replace(book, tokens=book.tokens.expand(spellings))


@functools.lru_cache(500_000)
def _spelling(token: str, cleaning: Cleaning) -> list[str]:
    return [token] if token in MARKS or token in CLASSES else clean(token, cleaning)
