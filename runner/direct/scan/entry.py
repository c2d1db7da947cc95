"""One text and no theory: is there a change of hand, and where?"""

import logging
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from runner.direct.attribution.lineup import open_lineup
from runner.direct.boundaries import find_boundaries
from runner.direct.door import entry_point
from runner.direct.fitting_shelf import NO_SHELF, as_for_shelf
from runner.direct.library.measuring import Measuring
from runner.direct.quoting import counted_noun, what_was_counted
from runner.direct.scan.candidates import with_candidates
from runner.direct.scan.others import PROMISE, scan_with_others
from runner.direct.scan.places import find_seams, name_stretch
from runner.direct.scan.result import Scan, Stretch, place
from runner.io.counting import Counting
from runner.io.documents import open_document
from runner.io.read_as import ReadAs
from runner.io.texts import Text, Texts, as_text, name_of
from runner.progress import showing_progress
from tasks import defaults
from tasks.authorship.books import Book
from tasks.authorship.measures.frequent import cast_words
from tasks.authorship.scan import finding
from tasks.authorship.scan.scanner import FEWEST_WORDS, WINDOW_WORDS
from tasks.authorship.shelf import Shelf
from tasks.authorship.texts import profile_counted
from tasks.authorship.tokens import PRONOUN
from tasks.coded import Coded
from tasks.errors import InputError
from tasks.features.vocabulary import check_count
from tasks.significance.seams import FEATURES, WordCounts
from tasks.text.language import language_warning

log = logging.getLogger(__name__)

_SMALLEST_WINDOW = 100
_TOO_REMOTE = 1.2  # one passage of a novel in twelve is just past 1
_REMEDY = "For a verdict, give --others: texts of the same kind that each have one author."


@entry_point(Counting)
def scan(
    path: Text,
    *,
    others: Texts | None = None,
    window: int | None = None,
    candidates: Texts | None = None,
    shelf: str | Path | None = None,
    metadata: str | Path | None = None,
    **reading: Any,
) -> Scan:
    """Look along a text for stretches that lack the habits of the rest, and for seams.

    A theory made by the scan cannot then be confirmed by `partition` on the same text.

    Args:
        path: A file, a folder whose files are the text's parts, or a Document.
        others: Texts of the same kind that each have one author. They serve in place of a shelf.
        window: The words in a window. A stretch has at least four. A shelf needs 1,000.
        candidates: Books of known authors, as for `attribute`: whom does each stretch resemble?
        shelf: A shipped shelf's name, your own file, or `none`. Else the language chooses.
        metadata: A table of who wrote each of the candidates' files.
        **reading: The options of `read`, and those that say what is counted, as in `distances`.

    Returns:
        `changed`, and the `stretches` that made it true. Without a shelf or others, `changed` is
        None and `reason` says why. `seams`, `leading` stretches and `curve` are always there.

    Raises:
        InputError: A ValueError that names the file or option at fault.

    Example:
        >>> from pathlib import Path
        >>> from runner import scan
        >>> parts = [Path(f"books/{n}.txt").read_text() for n in ("Ash_1", "Birch_1", "Ash_2")]
        >>> _ = Path("joint.txt").write_text(" ".join(parts))
        >>> result = scan("joint.txt")
        >>> print(result.changed)  # no shelf fits an invented language
        None
        >>> round(result.strongest.start, 2), round(result.strongest.end, 2)
        (0.33, 0.67)
    """
    if metadata and not candidates:
        raise InputError("--metadata says who wrote the candidates' books. Give --candidates too.")
    source = as_text(path)
    own_shelf = NO_SHELF if others else shelf
    if others and shelf and str(shelf) != NO_SHELF and not candidates:
        raise InputError("--others serve in place of a shelf. Leave out --shelf or --others.")
    how = Measuring.choose(Counting.of(**reading), [source], shelf=own_shelf)
    options = how.options
    document = open_document(source, options, how.cleaning)
    trace, book = document.trace(how.cleaning), how.book(document)
    words, noun = Coded.of(trace.words), counted_noun(options.layer, how.cleaning)
    size = _window(window, book.words, name_of(source), noun)
    lineup = None
    if candidates is not None:
        # Candidates are ranked by their words as written, whatever layer is scanned.
        as_read = ReadAs(**{f.name: getattr(options, f.name) for f in fields(ReadAs)})
        as_written = replace(as_read, layer=defaults.LAYER)
        lineup = open_lineup(candidates, as_written, metadata=metadata, shelf=shelf)

    found, basis = None, how.no_shelf
    if others:
        found, basis = scan_with_others(book, others, how, size)
    with showing_progress("Scanning", 1):
        if how.shelf:
            found, basis = _scan_with_shelf(book, how.shelf, window)
            if found:
                size = WINDOW_WORDS
                as_for_shelf(options)  # it warns of an idle --spelling
        found = found or finding.scan_alone(book, how.open, size, how.vocabulary.keep)
        found, kinds = found.among(book.tokens, words), find_boundaries(document)
        seams, boundaries = find_seams(trace, kinds, _counts(words, how))
    no_verdict = found.threshold is None
    if no_verdict and noun == "word" and (doubt := language_warning(trace.words, options.language)):
        log.warning("%s", doubt)
    edges = found.edges.tolist()
    curve = zip(edges, edges[finding.CURVE_WINDOWS :], found.curve.tolist(), strict=False)
    result = Scan(
        name=document.name,
        words=len(words),
        changed=None if no_verdict else bool(found.flagged),
        reason=f"{basis} {_REMEDY * (not others)}".strip() if no_verdict else _reason(found, basis),
        threshold=found.threshold and round(found.threshold, 4),
        window=size,
        counted=what_was_counted([document], how.cleaning),
        seams=seams,
        leading=tuple(
            name_stretch(trace, kinds, one, flagged=one in found.flagged) for one in found.stretches
        ),
        curve=tuple(Stretch(**place(trace, *at), score=round(score, 4)) for *at, score in curve),
        boundaries=boundaries,
    )
    return with_candidates(result, trace, lineup) if lineup else result


def _window(asked: int | None, words: int, name: str, noun: str) -> int:
    if asked is not None:
        check_count("--window", asked)
        if asked < (least := max(_SMALLEST_WINDOW, -(-words // finding.MOST_WINDOWS))):
            raise InputError(f"--window is {asked:,}. For this text, give {least:,} or more.")
    window = int(asked or finding.usual_window(words))
    if (most := words // finding.FEWEST_WINDOWS) < window:
        remedy = f"Give --window {most} or less." if most >= _SMALLEST_WINDOW else "Give more text."
        raise InputError(
            f"{name} has {words:,} {noun}s, too few to scan: it takes {finding.FEWEST_WINDOWS} "
            f"windows of {window:,}. {remedy}"
        )
    return window


def _counts(words: Coded, how: Measuring) -> WordCounts:
    """Pronouns and titles follow the story, so they count as one word, unless the user chose."""
    options, vocabulary = how.options, how.vocabulary
    if options.masks is None and options.keep is None:
        cast = cast_words(options.language)
        words = words.map(lambda word: PRONOUN if word in cast else word)
    return WordCounts(words, replace(vocabulary, features=vocabulary.features or FEATURES))


def _scan_with_shelf(
    book: Book, shelf: Shelf, window: int | None
) -> tuple[finding.Finding | None, str]:
    """What was found and on what it rests; or None, and why the shelf's threshold does not hold."""
    if (scanner := shelf.scanner) is None:
        return None, "The shelf has no statistics for a scan: it is old, or has too few long books."
    if window not in (None, WINDOW_WORDS):
        return None, f"The shelf's threshold is for windows of {WINDOW_WORDS:,} words."
    if book.words < FEWEST_WORDS:
        return None, f"A verdict needs {FEWEST_WORDS:,} words, and the shelf counts {book.words:,}."
    if book.words > scanner.most_words:
        return None, f"The shelf's books set no threshold beyond {scanner.most_words:,} words."
    if (profile := profile_counted(book.tokens, book.verse, shelf)).fault:
        return None, f"The text {profile.fault}."
    found = finding.scan_on_shelf(book.tokens, scanner)
    # All parts of a play point the same way from the average novel, whoever wrote them.
    if profile.remoteness > _TOO_REMOTE and not found.flagged:
        return None, (
            "The text is of another kind than the shelf's books, as plays and essays are beside "
            "novels. There the shelf misses nearly every second hand."
        )
    return found, f"{PROMISE}, on a shelf of {shelf.scope}."


def _reason(found: finding.Finding, basis: str) -> str:
    count = len(found.flagged)
    passing = {0: "No stretch passes", 1: "One stretch passes"}.get(
        count, f"{count} stretches pass"
    )
    return f"{passing} the threshold of {found.threshold:.2f}. {basis}"
