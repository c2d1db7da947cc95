"""What the test cannot see in a pair: shuffled texts, and references that chance can match."""

import contextlib
from typing import NamedTuple

import pandas as pd

from runner.runs.books import Books
from runner.runs.manifest import Manifest
from runner.study.config import Pair
from runner.study.corpus.catalogue import is_spooky
from tasks.errors import InputError
from tasks.phrases import listed

SHUFFLED = "shuffled sentences"
EDITED = "the texts were edited differently"
FEW_BOUNDARIES = "few boundaries at some unit lengths"


class Caveat(NamedTuple):
    topic: str
    text: str


class HardLengths(NamedTuple):
    """Unit lengths, by pair and null."""

    hopeless: dict[tuple[str, str], list[int]]
    """Where a perfect classifier fails."""
    single: dict[tuple[str, str], list[int]]
    """The others where the second text is one block."""


def hard_lengths(manifest: Manifest, cells: pd.DataFrame) -> HardLengths:
    """`cells` must have the column `held_back`."""
    found = HardLengths({}, {})
    if manifest.config.commingle == "once":
        one_block = {(r.pair, r.unit_length) for r in manifest.comminglings if len(r.sizes) == 1}
        scored = cells[cells["status"] == "ok"].groupby(["pair", "null", "unit_length"])
        for (pair, null, length), held in scored["held_back"].any().items():
            if held or (pair, length) in one_block:
                (found.hopeless if held else found.single).setdefault((pair, null), []).append(
                    length
                )
    return found


def pair_caveats(pair: Pair, null: str, hard: HardLengths) -> list[Caveat]:
    caveats = []
    if shuffled := [book for book in pair.books if is_spooky(book)]:
        text = (
            f"The Kaggle text of {listed(shuffled)} is shuffled sentences. No thematic sequence is "
            "left in it, so the test has less to correct for than in a book."
        )
        caveats.append(Caveat(SHUFFLED, text))
    hopeless, single = (lengths.get((pair.name, null)) for lengths in hard)
    if hopeless:
        text = (
            f"At unit length {listed(hopeless)} the reference has few boundaries and a batch few "
            f"units: even a perfect classifier, or nearly so, may fail under the {null} null."
        )
        caveats.append(Caveat(FEW_BOUNDARIES, text))
    if single:
        text = (
            f"At unit length {listed(single)} the second text went in as one block. A reference "
            "with so few boundaries is easy to match by chance, and significance hard to reach."
        )
        caveats.append(Caveat(FEW_BOUNDARIES, text))
    return caveats


def editing_caveats(manifest: Manifest, books: Books, pair: str) -> list[Caveat]:
    if not manifest.synthetic:
        # Missing words are reported by the close look, and must not cost the whole report.
        with contextlib.suppress(InputError, KeyError):
            return [Caveat(EDITED, text) for text in books.convention_warnings(pair)]
    return []
