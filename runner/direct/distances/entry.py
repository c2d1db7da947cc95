"""Many texts: how far is each from each?"""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from runner.direct.distances.readings import copies_note, own_readings, shelf_notes
from runner.direct.distances.result import Distances
from runner.direct.door import entry_point
from runner.direct.library.gathering import Library, gather
from runner.direct.library.measuring import Measuring
from runner.io.authors import group_by_author
from runner.io.counting import Counting
from runner.io.texts import Texts, as_texts
from tasks.arrays import FloatArray, IntArray
from tasks.authorship.books import FEWEST_TO_MEASURE
from tasks.authorship.fingerprints import find_copies
from tasks.authorship.measures import SHELF, measure_name
from tasks.authorship.measures.frequent import Distance
from tasks.authorship.measures.on_shelf import OnShelf
from tasks.authorship.measures.protocol import Measure, Scale, symmetric
from tasks.authorship.reading import READINGS, reading_matrix
from tasks.errors import InputError
from tasks.features.vocabulary import check_count
from tasks.phrases import listed
from tasks.seeds import resolve_seed

_FEWEST_TEXTS, _FEW_TEXTS = 3, 8
_CONSENSUS_TREES = 10


@entry_point(Counting)
def distances(
    paths: Texts,
    *,
    measure: str | Distance | None = None,
    shelf: str | Path | None = None,
    metadata: str | Path | None = None,
    sample: int | None = None,
    consensus: str | tuple[int, int] | None = None,
    address: str | None = None,
    seed: int | None = None,
    rng: np.random.Generator | None = None,
    **reading: Any,
) -> Distances:
    """Measure the distance between every two of many texts.

    Args:
        paths: A folder, a list of files, folders and Documents, or a dict of each author's texts.
        measure: `shelf`, `likeness`, `cosine-delta`, `delta` (Burrows's), `eder`, `min-max`,
            `corpus`, or a function from two rows of frequencies to a number. The default is
            `shelf` where one fits the texts, and else `likeness`.
        shelf: A shipped shelf's name, your own file, or `none`. Else the language chooses it.
        metadata: A table of who wrote each file. Authors play no part in any distance.
        sample: Cut each text into pieces of so many words.
        consensus: The fewest and the most features, for a consensus tree: `(100, 1000)`.
        address: A Ray cluster on which to read the texts, in place of this machine's cores.
        seed: For the tree's resampling and the map. `rng` is another name for it.
        **reading: The options of `read`, and what is counted, such as `features` and `keep`.

    Returns:
        `names`, and in their order `matrix` and `readings`. `tree`, `consensus`, `map`, `pca` and
        `frequencies` hold the two trees, the two maps and the table of words.

    Raises:
        InputError: A ValueError that names the file or option at fault.

    Example:
        >>> from runner import distances
        >>> result = distances("books", measure="cosine-delta")
        >>> result.matrix.shape
        (9, 9)
        >>> result.names[0], result.authors[result.nearest[0]]
        ('Ash_1', 'Ash')
    """
    seed, counts = resolve_seed(seed, rng), _feature_counts(consensus)
    how = Measuring.choose(Counting.of(**reading), as_texts(paths), measure, shelf)
    if counts and how.shelf:
        how = how.without_shelf("A shelf has its own features, so none fits --consensus.")
    works = group_by_author(paths, metadata=Path(metadata) if metadata else None).works
    if sample is None:
        _check_count(len(works), how)
    else:
        check_count("--sample", sample)
        if sample < FEWEST_TO_MEASURE:
            raise InputError(f"--sample is {sample}. A piece needs {FEWEST_TO_MEASURE} words.")
    library = gather(works, how, sample, address)
    suited = how.suited_to(library.profiles)
    # Too few texts set no scale, and a shelf never calls two of another kind the same.
    if len(library.books) >= _FEWEST_TEXTS or any(p.fault for p in library.profiles):
        how = suited
    unmeasured = _unmeasured(library, how, sample)
    places = np.flatnonzero([name not in unmeasured for name in library.names])
    _check_count(len(places), how, unmeasured)
    books, every = [library.books[place] for place in places], np.arange(len(places))

    def measured(opened: Measure) -> tuple[Scale, FloatArray]:
        scale = opened.fit(every)
        return scale, symmetric(scale.pairwise(every, every))

    if how.shelf:
        profiles = [library.profiles[place] for place in places]
        scale, found = measured(OnShelf(how.shelf, profiles, how.centred))
    else:
        scale, found = measured(how.open(books))
    if not np.isfinite(found).all():
        raise InputError("The measure gave something other than a number for a pair of texts.")
    matrix = np.where(np.eye(len(library.books)), 0, np.nan)
    matrix[np.ix_(places, places)] = found
    copies = find_copies(library.fingerprints)
    readings: IntArray | None
    if how.shelf and not how.centred:
        readings = reading_matrix(matrix, library.profiles, how.shelf)
        said, notes = shelf_notes(library.profiles)
    else:
        readings, said = own_readings(matrix, library, copies, always=bool(how.shelf))
        notes = [how.no_shelf, *library.edition_notes]
        if len(places) < _FEW_TEXTS:
            notes.append(
                f"A scale set by only {len(places)} texts is rough. Add more of their kind."
            )
    result = Distances(
        library.names,
        matrix,
        None if readings is None else np.array(READINGS, dtype=object)[readings],
        authors=[work.author for work in library.works],
        words=[len(book.plain) for book in library.books],
        counted=library.counted,
        measure=SHELF if how.shelf else measure_name(how.off_shelf),
        description=f"The measure is {scale.description}{_of_layer(how)}. {said}",
        unmeasured=unmeasured,
        seed=seed,
        rows=scale.rows(every),
        books=library.books,
        vocabulary=how.vocabulary,
        notes=tuple(
            filter(None, [*notes, _left_out(unmeasured, how), copies_note(library, copies)])
        ),
    )
    if not counts:
        return result
    from tasks.authorship.many.tree import consensus_tree

    tree = consensus_tree(measured(how.open(books, count))[1] for count in counts)
    return replace(result, consensus=tree, feature_counts=counts)


def _feature_counts(consensus: str | Sequence[int] | None) -> tuple[int, ...]:
    if consensus is None:
        return ()
    given = "-".join(map(str, consensus)) if isinstance(consensus, tuple | list) else consensus
    ends = re.fullmatch(r"(\d{1,7})[-–](\d{1,7})", str(given))
    if not ends or not 2 <= int(ends[1]) < int(ends[2]):
        raise InputError(f"--consensus is {consensus!r}. Give a range, such as 100-1000.")
    counts = np.linspace(int(ends[1]), int(ends[2]), _CONSENSUS_TREES).round().astype(int)
    return tuple(np.unique(counts).tolist())


def _check_count(texts: int, how: Measuring, unmeasured: dict[str, str] | None = None) -> None:
    if texts < (fewest := 2 if how.shelf else _FEWEST_TEXTS):
        needs = "Distances need" if how.shelf else "Distances without a shelf need"
        example = f"{' '.join(next(iter(unmeasured.items())))}. " if unmeasured else ""
        raise InputError(
            f"{how.no_shelf} {example}{needs} {fewest} texts or more, and got {texts}. Give a "
            "folder with a file for each text, or cut a text into pieces with --sample.".strip()
        )


def _unmeasured(library: Library, how: Measuring, sample: int | None) -> dict[str, str]:
    faults = {}
    for place, (name, book) in enumerate(zip(library.names, library.books, strict=True)):
        if len(book.plain) < (sample or 0):
            faults[name] = (
                f"is too short: it has {len(book.plain):,} words of a sample's {sample:,}"
            )
        elif fault := library.profiles[place].fault if how.shelf else book.shortfall:
            faults[name] = fault
    return faults


def _left_out(unmeasured: dict[str, str], how: Measuring) -> str:
    if not unmeasured:
        return ""
    remedy = " --measure likeness takes shorter texts, and any kind." * bool(how.shelf)
    return f"Not measured, and left out of the figures: {listed(list(unmeasured), 5)}.{remedy}"


def _of_layer(how: Measuring) -> str:
    return "" if how.options.layer == "word" else f", of the layer {how.options.layer}"
