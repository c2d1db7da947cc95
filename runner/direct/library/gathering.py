"""Gather what the workers found in each file, and tell the user of it once."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from runner.direct.library.counts import Counted, Piece, count_files
from runner.direct.library.measuring import Measuring
from runner.direct.quoting import counting_sentence
from runner.io.account import log_accounts
from runner.io.authors import Work
from runner.io.selection import NothingSelectedError
from runner.progress import showing_progress
from tasks.authorship.books import Book
from tasks.authorship.fingerprints import Fingerprint
from tasks.authorship.texts import Profile
from tasks.errors import InputError
from tasks.phrases import listed
from tasks.text.conventions import convention_warnings, conventions

log = logging.getLogger(__name__)

_MOST_NAMED = 5
_MOST_EDITIONS_COMPARED = 100


@dataclass(frozen=True)
class Library:
    """Each list has an entry for each text, or for each sample of one."""

    works: list[Work]
    names: list[str]
    books: list[Book]
    profiles: list[Profile]
    """Empty without a shelf."""
    fingerprints: list[Fingerprint]
    edition_notes: list[str]
    counted: str
    """A sentence on what the counts of words are counts of."""


def gather(
    works: Sequence[Work], how: Measuring, sample: int | None = None, address: str | None = None
) -> Library:
    """With `sample`, each text is cut into pieces of so many words. A shorter one stays whole."""
    counted, errors = dict[int, Counted](), dict[int, InputError]()
    with showing_progress("Reading the texts", len(works)) as advance:
        for done in count_files([work.text for work in works], how, sample, address):
            for warning in done.warnings:
                log.warning("%s", warning)
            if isinstance(done.counted, InputError):
                errors[done.place] = done.counted
            else:
                counted[done.place] = done.counted
                for piece in done.counted.pieces:
                    piece.book.share_words()
            advance(1)
    _refuse([error for _, error in sorted(errors.items())], anything_read=bool(counted))
    kept = [(works[place], counted[place]) for place in sorted(counted)]
    log_accounts([text.account for _, text in kept])
    _warn_of_language(kept)
    if errors:  # a speaker need not be in every play
        empty = listed([works[place].name for place in sorted(errors)], _MOST_NAMED)
        log.warning("Left out, as they have nothing that is selected: %s.", empty)
    pieces = [(work, piece) for work, text in kept for piece in text.pieces]
    compared = kept[:: -(-len(kept) // _MOST_EDITIONS_COMPARED)]
    editions = [conventions(w.name, list(t.spread), t.account.format) for w, t in compared]
    return Library(
        [work for work, _ in pieces],
        [name for work, text in kept for name in _names(work, text.pieces)],
        [replace(p.book, author=work.author or "", title=work.title) for work, p in pieces],
        [piece.profile for _, piece in pieces if piece.profile],
        [piece.fingerprint for _, piece in pieces],
        convention_warnings(editions),
        counting_sentence(
            how.options.layer, how.cleaning, morphemes=any(t.account.morphemes for _, t in kept)
        ),
    )


def _names(work: Work, pieces: Sequence[Piece]) -> list[str]:
    """Samples that lie in one long paragraph have one reference, and are numbered."""
    numbered = max(Counter(piece.reference for piece in pieces).values()) > 1
    return [
        work.name + f" {number}" * numbered + f" ({piece.reference})" * bool(piece.reference)
        for number, piece in enumerate(pieces, 1)
    ]


def _refuse(errors: list[InputError], *, anything_read: bool) -> None:
    """All faults at once, so that a large folder is not read again for each."""
    faults = [error for error in errors if not isinstance(error, NothingSelectedError)]
    if faults or not anything_read:
        said = list(dict.fromkeys(map(str, faults or errors[:1])))
        more = [f"And {len(said) - _MOST_NAMED:,} more."] if len(said) > _MOST_NAMED else []
        raise InputError("\n".join(said[:_MOST_NAMED] + more))


def _warn_of_language(texts: Sequence[tuple[Work, Counted]]) -> None:
    doubts: dict[str, list[str]] = {}
    for work, text in texts:
        if text.language_warning:
            doubts.setdefault(text.language_warning, []).append(work.name)
    for warning, names in list(doubts.items())[:_MOST_NAMED]:
        log.warning("%s: %s", listed(names, _MOST_NAMED), warning)
