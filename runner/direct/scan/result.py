"""What `scan` finds."""

from dataclasses import asdict, dataclass, field
from typing import Any

from runner.direct.quoting import Edge, written
from runner.direct.result import Result
from runner.direct.seams import QuotedSeam, Seam
from runner.io.document import Trace

_OPENING_WORDS = 10
CAUTION = (
    "A theory made by this scan cannot then be confirmed by `partition` on the same text: the "
    "places were chosen for differing, so they would pass its test even in one author's book."
)


@dataclass(frozen=True)
class Place:
    """A run of the text's words."""

    start: float
    end: float
    """With `start`, as shares of the words, from 0 to 1."""
    from_: str
    to: str
    """With `from_`, the references of the first and the last passage."""
    reference: str
    """Both, as one citation."""
    words: int
    opening: str
    """The first few words, as written."""


def place(trace: Trace, start: int, stop: int) -> dict[str, Any]:
    """The fields of the Place of `trace.words[start:stop]`."""
    return {
        "start": round(start / len(trace.words), 5),
        "end": round(stop / len(trace.words), 5),
        "from_": trace.cite(start, start + 1),
        "to": trace.cite(stop - 1, stop),
        "reference": trace.cite(start, stop),
        "words": stop - start,
        "opening": " ".join(written(trace, start, min(start + _OPENING_WORDS, stop)).split())[:200],
    }


@dataclass(frozen=True)
class Resemblance:
    """The candidates' distances from a run of the text, nearest first."""

    ranking: dict[str, float]
    author: str | None
    """None where the answer is "none of these" or "unclear"."""
    answer: str
    reason: str


@dataclass(frozen=True)
class Stretch(Place):
    score: float
    resembles: Resemblance | None = None


@dataclass(frozen=True)
class Change:
    """Where a stretch starts or ends."""

    reference: str
    earliest: str
    latest: str
    """With `earliest`, the references between which it could as well lie."""
    words: int
    """How many lie between those two."""
    edge: Edge = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class NamedStretch(Stretch):
    name: str
    """Its chapters or scenes, or else its reference."""
    flagged: bool
    starts: Change | None
    ends: Change | None
    """None at an end of the text."""


@dataclass(frozen=True)
class FoundSeam(QuotedSeam):
    earliest: str
    latest: str
    """With `earliest`, the boundaries around it whose jumps are nearly as great."""


@dataclass(frozen=True)
class Window(Place):
    resembles: Resemblance


@dataclass(frozen=True)
class Scan(Result):
    REPORT = "runner.report.direct.scan"

    name: str
    words: int
    changed: bool | None
    """None where no verdict can be given; `reason` says why."""
    reason: str
    threshold: float | None
    window: int
    counted: str
    """A sentence on what the counts of words are counts of."""
    seams: tuple[FoundSeam, ...]
    """Where the wording changes most, strongest first. Every text has some."""
    leading: tuple[NamedStretch, ...]
    """The stretches that score highest, whether or not they pass. Every text has some."""
    curve: tuple[Stretch, ...] = field(repr=False)
    boundaries: tuple[Seam, ...] = field(repr=False)
    """All among which the `seams` were sought."""
    rest_resembles: Resemblance | None = field(default=None, repr=False)
    """With candidates, whom the text resembles without its `stretches`."""
    rolling: tuple[Window, ...] = field(default=(), repr=False)
    """With candidates, whom each of many overlapping windows resembles."""

    @property
    def stretches(self) -> tuple[NamedStretch, ...]:
        """Those that pass the threshold, strongest first."""
        return tuple(stretch for stretch in self.leading if stretch.flagged)

    @property
    def strongest(self) -> NamedStretch:
        return self.leading[0]

    def to_dict(self) -> dict[str, Any]:
        found = asdict(self, dict_factory=_plain)
        del found["boundaries"]
        flagged = [stretch for stretch in found["leading"] if stretch["flagged"]]
        shown = {"stretches": flagged, "strongest": found["leading"][0]}
        return {"name": self.name, "changed": self.changed, **shown, **found, "caution": CAUTION}


def _plain(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {
        name.rstrip("_"): list(value) if isinstance(value, tuple) else value
        for name, value in fields
        if name not in ("edge", "word")
    }
    if "ranking" in values:
        values["ranking"] = [{"author": a, "distance": d} for a, d in values["ranking"].items()]
    return values
