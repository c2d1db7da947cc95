"""What `scan` finds."""

from dataclasses import asdict, dataclass, field
from typing import Any

from runner.direct.quoting import written
from runner.io.document import Trace

_OPENING_WORDS = 10
CAUTION = (
    "A theory made by this scan cannot then be confirmed by `partition` on the same text: the "
    "stretches were chosen for differing, so they would pass its test even in one author's book."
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
class Window(Place):
    resembles: Resemblance


@dataclass(frozen=True)
class Scan:
    name: str
    words: int
    changed: bool | None
    """None where no verdict can be given; `reason` says why."""
    reason: str
    threshold: float | None
    stretches: tuple[Stretch, ...]
    """Those that pass the threshold, strongest first."""
    strongest: Stretch
    """The stretch that scores highest, whether or not it passes. Every text has one."""
    curve: tuple[Stretch, ...] = field(repr=False)
    notes: tuple[str, ...] = ()
    rest_resembles: Resemblance | None = field(default=None, repr=False)
    """With candidates, whom the text resembles without its `stretches`."""
    rolling: tuple[Window, ...] = field(default=(), repr=False)
    """With candidates, whom each of many overlapping windows resembles."""

    def to_dict(self) -> dict[str, Any]:
        return asdict(self, dict_factory=_plain) | {"caution": CAUTION}


def _plain(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {
        name.rstrip("_"): list(value) if isinstance(value, tuple) else value
        for name, value in fields
    }
    if "ranking" in values:
        values["ranking"] = [{"author": a, "distance": d} for a, d in values["ranking"].items()]
    return values
