"""One text and no theory: is there a change of hand, and where?"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from runner.direct.attribution.lineup import open_lineup
from runner.direct.fitting_shelf import shelf_for
from runner.direct.scan.candidates import with_candidates
from runner.direct.scan.result import Scan, Stretch, place
from runner.io.document import Trace
from runner.io.documents import open_document
from runner.io.masks import resolve_cleaning
from runner.io.reading import Reading
from runner.progress import showing_progress
from tasks import defaults
from tasks.authorship.measures.frequent import cast_words
from tasks.authorship.scan.finding import FEWEST_CURVE_WORDS, Finding, scan_alone, scan_on_shelf
from tasks.authorship.scan.scanner import FEWEST_WORDS
from tasks.authorship.shelf import Shelf
from tasks.authorship.texts import profile_tokens, shelf_tokens
from tasks.coded import Coded
from tasks.errors import InputError
from tasks.text.language import language_warning


def scan(
    path: str | Path,
    *,
    candidates: str | Path | Iterable[str | Path] | None = None,
    shelf: str | Path | None = None,
    metadata: str | Path | None = None,
    diacritics: str = defaults.DIACRITICS,
    spacy_model: str = defaults.SPACY_MODEL,
    **reading: Any,
) -> Scan:
    """Look along a text for stretches that lack the habits of the rest.

    A theory made by the scan cannot then be confirmed by `partition` on the same text.

    Args:
        path: A file, or a folder whose files are the text's parts.
        candidates: Books of known authors, as for `attribute`: whom does each stretch resemble?
        shelf: A shipped shelf's name, or your own file. Chosen by the language if not given.
        metadata: A table of who wrote each of the candidates' files.
        diacritics: `strip` drops accents and vowel points. No shelf fits then.
        spacy_model: The pipeline for a layer that the file lacks.
        **reading: The options of `read`, such as `language` and `layer`.

    Returns:
        `changed`, and the `stretches` that made it true, strongest first. Where no shelf fits the
        text, `changed` is None and `reason` says why. `curve` and `strongest` are always there.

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
    options, chosen, no_verdict = shelf_for(shelf, Reading(**reading), diacritics)
    cleaning = resolve_cleaning(options, spacy_model=spacy_model, diacritics=diacritics)
    document = open_document(Path(path), options, cleaning)
    trace = document.trace(cleaning)
    words = Coded.of(trace.words)
    if len(words) < FEWEST_CURVE_WORDS:
        raise InputError(
            f"{path} has {len(words):,} words, too few to scan. A curve needs "
            f"{FEWEST_CURVE_WORDS:,}, and a verdict {FEWEST_WORDS:,}."
        )
    lineup = None
    if candidates is not None:
        # Candidates are ranked by their words as written, whatever layer is scanned.
        as_written = replace(options, layer=defaults.LAYER)
        lineup = open_lineup(candidates, as_written, metadata=metadata, shelf=shelf)
    with showing_progress("Scanning", 1):
        if chosen:
            tokens = shelf_tokens(document.text, chosen)
            no_verdict = _misfit(document.text, tokens, chosen)
        if chosen and chosen.scanner and not no_verdict:
            found = scan_on_shelf(tokens, chosen.scanner).among(tokens, words)
        else:
            found = scan_alone(words, cast_words(options.language))
    notes = [note for part in document.parts or [document] for note in part.warnings]
    if no_verdict and options.layer == "word":
        notes += filter(None, [language_warning(trace.words, options.language)])
    curve = zip(found.starts.tolist(), found.stops.tolist(), found.curve.tolist(), strict=True)
    result = Scan(
        name=document.name,
        words=len(words),
        changed=None if no_verdict else bool(found.flagged),
        reason=no_verdict or _reason(found, chosen),
        threshold=found.threshold and round(found.threshold, 4),
        stretches=tuple(_stretch(trace, *run) for run in found.flagged),
        strongest=_stretch(trace, *found.strongest),
        curve=tuple(_stretch(trace, *run) for run in curve),
        notes=tuple(notes),
    )
    return with_candidates(result, trace, lineup) if lineup else result


def _stretch(trace: Trace, start: int, stop: int, score: float) -> Stretch:
    return Stretch(**place(trace, start, stop), score=round(score, 4))


def _misfit(text: str, tokens: Coded, shelf: Shelf) -> str:
    """Why the shelf's threshold does not hold for this text, if it does not."""
    if shelf.scanner is None:
        return (
            "The shelf has no statistics for a scan: it is older than the scan, or has too few "
            f"books of {FEWEST_WORDS:,} words. `runner shelf build` makes a new one."
        )
    profile = profile_tokens(text, tokens, shelf)
    if profile.words < FEWEST_WORDS:
        return f"A verdict needs {FEWEST_WORDS:,} words, and the shelf counts {profile.words:,}."
    if profile.fault:
        return f"The text {profile.fault}."
    if profile.words > shelf.scanner.most_words:
        return (
            f"The shelf's books set no threshold beyond {shelf.scanner.most_words:,} words. Scan "
            "the text in parts."
        )
    return ""


def _reason(found: Finding, shelf: Shelf | None) -> str:
    assert shelf is not None
    count = len(found.flagged)
    passing = {0: "No stretch passes", 1: "One stretch passes"}.get(
        count, f"{count} stretches pass"
    )
    return (
        f"{passing} the threshold of {found.threshold:.2f}. It is set so that under 5% of "
        f"single-author books of this length pass it, on a shelf of {shelf.scope}."
    )
