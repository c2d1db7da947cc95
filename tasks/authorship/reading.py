"""The reading on one pair of texts, as data and as sentences."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np

from tasks.authorship.known_pairs import PERCENTILES, KnownPairs, at_noise, pair_noise
from tasks.authorship.likeness import (
    MOST_REPEATED,
    coverage_and_order,
    repeated_share,
    unlikeness,
    verse_share,
)
from tasks.authorship.profiles import BLOCK_WORDS, CodedText
from tasks.authorship.shelf import Shelf
from tasks.authorship.tokens import tokenise

Reading = Literal["same", "different", "unclear"]
READINGS: tuple[Reading, ...] = ("same", "unclear", "different")
SHOWN_PERCENTILES = (1, 5, 25, 50, 75, 95, 99)

_REASONS: dict[Reading, str] = {
    "same": "The texts are closer than nearly all known pairs by different authors.",
    "different": "The texts are further apart than nearly all known pairs by one author.",
    "unclear": "At this length, pairs by one author and pairs by two both reach this distance.",
}


@dataclass(frozen=True)
class Placement:
    """Where a pair falls among the shelf's held-out pairs of like length."""

    same_below: float
    different_above: float
    same_author_as_far: float  # the share of same-author pairs at least this far apart
    different_authors_as_close: float
    same_author_percentiles: dict[str, float]
    different_authors_percentiles: dict[str, float]


@dataclass(frozen=True)
class Authorship:
    """Whether two texts read as one author's or two. It is evidence, never proof.

    `distance` and `known_pairs` are None where a text is too short or unlike the shelf.
    """

    distance: float | None
    reading: Reading
    reason: str
    scope: str
    shelf_books: int
    shelf_authors: int
    known_pairs: Placement | None = None

    @property
    def caveat(self) -> str:
        return (
            f"The shelf is {self.scope} ({self.shelf_books} books by {self.shelf_authors} "
            "authors). A reading is evidence, never proof."
        )

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"caveat": self.caveat}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Authorship":
        fields = {name: value for name, value in values.items() if name != "caveat"}
        known = fields.pop("known_pairs", None)
        return cls(**fields, known_pairs=known and Placement(**known))

    def sentences(self) -> list[str]:
        known = self.known_pairs
        if known is None:
            return [f"The reading on authorship is {self.reading}.", self.reason, self.caveat]
        return [
            f"The reading on authorship is {self.reading}, at a distance of {self.distance:.3f} "
            f"(same below {known.same_below:.3f}, different above {known.different_above:.3f}).",
            self.reason,
            f"Among known pairs of similar length, {_percent(known.same_author_as_far)} of those "
            f"by one author are this far apart, and {_percent(known.different_authors_as_close)} "
            "of those by two are this close.",
            self.caveat,
        ]


def decide(distance: float, known: KnownPairs) -> Reading:
    if distance > known.different_above:
        return "different"
    return "same" if distance < known.same_below else "unclear"


def no_reading(shelf: Shelf, reason: str) -> Authorship:
    return Authorship(None, "unclear", reason, *_description(shelf))


def read_pair(text_1: str, text_2: str, shelf: Shelf) -> Authorship:
    sides = [_code(text, shelf) for text in (text_1, text_2)]
    faults = [f"Text {number} {fault}." for number, (_, fault) in enumerate(sides, 1) if fault]
    if faults:
        return no_reading(shelf, " ".join(faults))
    words = np.array([coded.words for coded, _ in sides])
    profiles = np.array([coded.profile(0, coded.words) for coded, _ in sides], dtype=np.float32)
    # A fixed order of rows makes the distance symmetric to the last bit.
    order = sorted(range(2), key=lambda side: profiles[side].tobytes())
    distance = float(shelf.space.distances(profiles[order], words[order], np.array([[0, 1]]))[0])
    known = at_noise(shelf.known, float(pair_noise(words)))
    reading = decide(distance, known)
    return Authorship(
        round(distance, 4),
        reading,
        _REASONS[reading],
        *_description(shelf),
        _place(distance, known),
    )


def _code(text: str, shelf: Shelf) -> tuple[CodedText, str | None]:
    """The coded text, and why it cannot be read, if it cannot."""
    tokens = tokenise(text, shelf.language)
    coded = CodedText.of(tokens, shelf.features)
    if coded.words < BLOCK_WORDS:
        return coded, f"is too short: it has {coded.words:,} words of the {BLOCK_WORDS:,} needed"
    is_pair = np.array([" " in feature for feature in shelf.features])
    rates = coded.rates(0, coded.words).astype(np.float32)
    coverage, order = coverage_and_order(rates[None], is_pair)
    unlike = unlikeness(shelf.limits, coverage[0], order[0], verse_share(text, tokens))
    if not unlike and (repeated := repeated_share(tokens)) > MOST_REPEATED:
        unlike = f"{repeated:.0%} of it repeats other parts of it word for word"
    return coded, unlike and f"is unlike the shelf: {unlike}"


def _description(shelf: Shelf) -> tuple[str, int, int]:
    return shelf.scope, len(shelf.books), len({book.author for book in shelf.books})


def _place(distance: float, known: KnownPairs) -> Placement:
    same, different = (
        {str(rank): round(float(kind[rank]), 4) for rank in SHOWN_PERCENTILES}
        for kind in (known.same, known.different)
    )
    same_closer, different_closer = (
        float(np.interp(distance, kind, PERCENTILES / 100, left=0)) if distance else 0.0
        for kind in (known.same, known.different)
    )
    return Placement(
        same_below=round(known.same_below, 4),
        different_above=round(known.different_above, 4),
        same_author_as_far=round(1 - same_closer, 3),
        different_authors_as_close=round(different_closer, 3),
        same_author_percentiles=same,
        different_authors_percentiles=different,
    )


def _percent(share: float) -> str:
    """A few dozen pairs cannot show that something never or always happens."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"
