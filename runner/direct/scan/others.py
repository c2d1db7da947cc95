"""Which of the user's other texts can set a scan's threshold."""

import logging
import math

from runner.direct.library.gathering import gather
from runner.direct.library.measuring import Measuring
from runner.io.authors import group_by_author
from runner.io.texts import Texts
from runner.progress import showing_progress
from tasks.authorship.books import Book
from tasks.authorship.fingerprints import DENSE, find_copies, fingerprint, overlaps
from tasks.authorship.scan import finding
from tasks.phrases import listed

log = logging.getLogger(__name__)

_MOST, _ENOUGH, _MOST_WORDS = 40, 12, 3_000_000
_LEAST_KNOWN = 0.5  # of the text's words; one language shares far more


def scan_with_others(
    book: Book, others: Texts, how: Measuring, window: int
) -> tuple[finding.Finding | None, str]:
    """What was found and on what it rests; or None, and why."""
    books = gather(group_by_author(others).works, how).books
    prints = [fingerprint(other.hashes, DENSE) for other in books]
    shortest = max(math.ceil(finding.SHORTEST_OTHER * book.words), finding.FEWEST_WINDOWS * window)
    copies = {copy for _, copy in find_copies(prints)}
    faults = {
        "they share passages with the scanned text": overlaps(
            fingerprint(book.hashes, DENSE), prints
        ),
        "they repeat another": [at in copies for at in range(len(books))],
        f"they have under {shortest:,} words": [other.words < shortest for other in books],
    }
    usable = list(books)
    for why, found in faults.items():
        if out := [
            other for other, hit in zip(books, found, strict=True) if hit and other in usable
        ]:
            log.warning("Left out of the others, as %s: %s.", why, listed([b.name for b in out]))
            usable = [other for other in usable if other not in out]
    if len(usable) < finding.FEWEST_OTHERS:
        return None, (
            f"A verdict needs {finding.FEWEST_OTHERS} other texts of {shortest:,} words or more, "
            f"and has {len(usable)}. Add some, or join one author's short texts in a file."
        )
    most = min(max(_MOST_WORDS // book.words, _ENOUGH), _MOST)
    usable = sorted(usable, key=lambda other: -other.words)[:most]
    if book.plain.among(w for other in usable for w in other.plain.kinds).mean() < _LEAST_KNOWN:
        return None, "The other texts lack most of this text's words. Give some in its language."
    with showing_progress("Scanning the other texts", 1):
        (found,) = finding.scan_among([book], usable, how.open, window, how.vocabulary.keep)
    which = f"{len(usable)} of " * (len(usable) < len(books))
    basis = f"judging by {which}your {len(books)} other texts"
    if len(usable) < _ENOUGH:
        basis += f". So few set it high, and a second hand is easily missed: give {_ENOUGH} or more"
    return found, basis
