"""The reading on one pair of texts, as data and as sentences."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Literal

import numpy as np

from tasks.arrays import BoolArray, FloatArray, IntArray
from tasks.authorship.known_pairs import PERCENTILES, KnownPairs, at_noise, pair_noise, thresholds
from tasks.authorship.shelf import Shelf
from tasks.authorship.shelf_limits import of_another_kind
from tasks.authorship.texts import Profile, distance_matrix, profile_text

Reading = Literal["same", "different", "unclear"]
READINGS: tuple[Reading, ...] = ("same", "unclear", "different")
SHOWN_PERCENTILES = (1, 5, 25, 50, 75, 95, 99)

ANSWERS: dict[str, str] = {
    "same": "Probably one author.",
    "different": "Probably two authors.",
    "unclear": "It is unclear whether this is one author or two.",
}
REASONS: dict[Reading, str] = {
    "same": "The texts are closer than nearly all known pairs by different authors.",
    "different": "The texts are further apart than nearly all known pairs by one author.",
    "unclear": "At this length, pairs by one author and pairs by two both reach this distance.",
}
_ANOTHER_KIND = (
    "The texts are of another kind than the shelf's books, as essays and plays are beside novels. "
    "Two such texts lie close whoever wrote them, and the shelf's error rates do not hold."
)
_NOT_PROOF = "A reading is evidence, never proof."


@dataclass(frozen=True)
class Placement:
    """Where a pair falls among known pairs of like length."""

    same_below: float
    different_above: float
    same_author_as_far: float  # the share of same-author pairs at least this far apart
    different_authors_as_close: float
    same_author_percentiles: dict[str, float]
    different_authors_percentiles: dict[str, float]


@dataclass(frozen=True)
class Authorship:
    """Whether two texts read as one author's or two. It is evidence, never proof.

    `distance` is None where a text is too short or unlike the shelf. `known_pairs` and
    `likelihood_ratio` are None wherever no known pairs are of the texts' kind.
    `on_shelf` names, under `text_1` and `text_2`, the shelf's own books that each text holds.
    """

    distance: float | None
    reading: Reading
    reason: str
    scope: str = ""
    shelf_books: int = 0
    shelf_authors: int = 0
    known_pairs: Placement | None = None
    on_shelf: dict[str, list[str]] = field(default_factory=dict, compare=False)
    likelihood_ratio: float | None = None
    """How many times more usual the distance is for one author than for two."""
    measure: str = "shelf"

    @property
    def answer(self) -> str:
        """In everyday words."""
        if self.known_pairs is None and self.reading == "unclear":
            return "No answer on authorship was possible."
        return ANSWERS[self.reading]

    @property
    def caveat(self) -> str:
        if not self.scope:
            return _NOT_PROOF
        held = f"{self.shelf_books} books by {self.shelf_authors} authors"
        return f"The shelf is {self.scope} ({held}). {_NOT_PROOF}"

    @property
    def on_shelf_note(self) -> str | None:
        if not self.on_shelf:
            return None
        held = " and ".join(
            f"{side.replace('_', ' ')} ({', '.join(books)})"
            for side, books in self.on_shelf.items()
        )
        return (
            f"The shelf itself holds {held}, in whole or in part. The known error rates were "
            "measured on authors outside the shelf, so this reading is no independent check."
        )

    def to_dict(self) -> dict[str, Any]:
        values = {each.name: getattr(self, each.name) for each in fields(Authorship)}
        known = self.known_pairs and asdict(self.known_pairs)
        return values | {"known_pairs": known, "caveat": self.caveat}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Authorship":
        given = {name: value for name, value in values.items() if name != "caveat"}
        known = given.pop("known_pairs", None)
        return cls(**given, known_pairs=known and Placement(**known))

    def sentences(self) -> list[str]:
        said, known = f"{self.answer} The reading on authorship is {self.reading}", self.known_pairs
        if self.distance is not None:
            said += f", at a distance of {self.distance:.3f}"
        if known is None:
            return [f"{said}.", self.reason, self.caveat]
        ratio = self.likelihood_ratio
        return [
            f"{said} (same below {known.same_below:.3f}, different above "
            f"{known.different_above:.3f}).",
            self.reason,
            f"Among known pairs of similar length, {_percent(known.same_author_as_far)} of those "
            f"by one author are this far apart, and {_percent(known.different_authors_as_close)} "
            "of those by two are this close.",
            *([f"This distance is {odds(ratio, 'one author', 'two')}."] if ratio else []),
            *filter(None, [self.on_shelf_note]),
            self.caveat,
        ]


def odds(ratio: float, one: str, other: str) -> str:
    """A likelihood ratio in words."""
    if ratio < 1:
        ratio, one, other = 1 / ratio, other, one
    if ratio < 1.5:
        return f"about as usual for {one} as for {other}"
    return f"about {float(f'{ratio:.2g}'):,g} times more usual for {one} than for {other}"


def decide(distances: FloatArray, same_below: Any, different_above: Any) -> IntArray:
    """Positions in READINGS. NaN reads unclear."""
    return np.where(distances > different_above, 2, np.where(distances < same_below, 0, 1))


def decide_all(
    distances: FloatArray, noise: FloatArray, table: Sequence[KnownPairs], remote: BoolArray
) -> IntArray:
    """On a shelf. Pairs that are `remote` from it never read same."""
    same_below, different_above = thresholds(table, noise)
    return decide(distances, np.where(remote, -np.inf, same_below), different_above)


def read_distance(distance: float, known: KnownPairs, one: float, two: float) -> Authorship:
    """Against known pairs, which are worth `one` and `two` independent pairs of each kind."""
    at = np.array([distance])
    reading = READINGS[decide(at, known.same_below, known.different_above)[0]]
    ratio = float(f"{known.likelihood_ratio(at, one, two)[0]:.3g}")
    placed = _place(distance, known)
    return Authorship(
        round(distance, 4), reading, REASONS[reading], known_pairs=placed, likelihood_ratio=ratio
    )


def read_pair(text_1: str, text_2: str, shelf: Shelf) -> Authorship:
    return read_profiles(profile_text(text_1, shelf), profile_text(text_2, shelf), shelf)


def read_profiles(
    one: Profile, two: Profile, shelf: Shelf, distance: float | None = None
) -> Authorship:
    """`distance` is that of `distance_matrix`, if it is at hand."""
    sides, books = (one, two), len(shelf.books)
    faults = [f"Text {number} {side.fault}." for number, side in enumerate(sides, 1) if side.fault]
    found = Authorship(None, "unclear", " ".join(faults))
    if not faults:
        if distance is None:
            # A fixed order of rows makes the distance symmetric to the last bit.
            ordered = sorted(sides, key=lambda side: side.values.tobytes())
            distance = float(distance_matrix(ordered, shelf)[0, 1])
        known = at_noise(shelf.known, float(pair_noise(np.array([one.words, two.words]))))
        found = read_distance(distance, known, books, books)
        if of_another_kind(one.remoteness, two.remoteness):
            reading = "unclear" if found.reading == "same" else found.reading
            found = Authorship(found.distance, reading, _ANOTHER_KIND)
    held = {f"text_{n}": list(side.on_shelf) for n, side in enumerate(sides, 1) if side.on_shelf}
    return replace(
        found,
        scope=shelf.scope,
        shelf_books=books,
        shelf_authors=len({book.author for book in shelf.books}),
        on_shelf={} if faults else held,
    )


def reading_matrix(distances: FloatArray, profiles: Sequence[Profile], shelf: Shelf) -> IntArray:
    """Each pair's reading, as a position in READINGS. A text with a fault reads unclear."""
    words = np.array([max(profile.words, 1) for profile in profiles])
    noise = pair_noise(np.stack(np.broadcast_arrays(words[:, None], words), axis=-1))
    remote = np.array([profile.remoteness for profile in profiles])
    readings = decide_all(distances, noise, shelf.known, of_another_kind(remote[:, None], remote))
    np.fill_diagonal(readings, READINGS.index("same"))
    sound = np.array([profile.fault is None for profile in profiles])
    return np.where(np.outer(sound, sound), readings, READINGS.index("unclear"))


def _place(distance: float, known: KnownPairs) -> Placement:
    same, different = (
        {str(rank): round(float(kind[rank]), 4) for rank in SHOWN_PERCENTILES}
        for kind in (known.same, known.different)
    )
    same_closer, different_closer = (
        float(np.interp(distance, kind, PERCENTILES / 100, left=0))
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
