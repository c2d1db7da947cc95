"""Which of the user's other texts can set a scan's threshold."""

import itertools
import logging

from runner.direct.library.gathering import gather
from runner.direct.library.measuring import Measuring
from runner.io.authors import group_by_author
from runner.io.texts import Texts
from runner.progress import showing_progress
from tasks.authorship.books import Book
from tasks.authorship.fingerprints import find_copies, overlaps
from tasks.authorship.scan import finding, lengths
from tasks.phrases import listed

log = logging.getLogger(__name__)

PROMISE = "It is set so that under 5% of single-author texts of this length pass it"
_MOST, _ENOUGH, _MOST_WORDS = 40, 12, 3_000_000
_LEAST_KNOWN = 0.5  # of the text's words; one language shares far more


def scan_with_others(
    book: Book, others: Texts, how: Measuring, window: int
) -> tuple[finding.Finding | None, str]:
    """What was found and on what it rests; or None, and why."""
    books = gather(group_by_author(others).works, how).books
    prints = [other.fingerprint for other in books]
    out = overlaps(book.fingerprint, prints)
    out[[copy for _, copy in find_copies(prints)]] = True
    if out.any():
        names = listed([other.name for other in itertools.compress(books, out)])
        log.warning(
            "Left out of the others, as they repeat the scanned text or another: %s.", names
        )
    usable = lengths.of_length(list(itertools.compress(books, ~out)), book.words, window)
    if len(usable) < lengths.FEWEST_OTHERS:
        return None, (
            f"A verdict needs {lengths.FEWEST_OTHERS} other texts of "
            f"{lengths.shortest_other(book.words, window):,} words or more, and has {len(usable)}. "
            "Add some, or name their authors, so that one author's short texts can be joined."
        )
    most = min(max(_MOST_WORDS // book.words, _ENOUGH), _MOST)
    usable = sorted(usable, key=lambda other: -other.words)[:most]
    if book.plain.among(w for other in usable for w in other.plain.kinds).mean() < _LEAST_KNOWN:
        return None, "The other texts lack most of this text's words. Give some in its language."
    with showing_progress("Scanning the other texts", 1):
        (found,) = finding.scan_among([book], usable, how.open, window, how.vocabulary.keep)
    basis = f"{PROMISE}, judging by {len(usable)} texts from your others."
    if len(usable) < _ENOUGH:
        basis = (
            f"It rests on only {len(usable)} texts from your others, so it may be too high or too "
            f"low. Give {_ENOUGH} or more, by several authors."
        )
    if usable[len(usable) // 2].words < lengths.NEARLY_AS_LONG * book.words:
        basis += " Most are shorter than this text, so it does not hold if it is a collection."
    return found, basis
