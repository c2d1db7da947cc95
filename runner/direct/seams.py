"""A boundary of a text with its jump, as `partition` and `scan` report it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from runner.direct.boundaries import Boundaries
from runner.direct.quoting import Edge, around
from runner.io.document import Trace
from tasks.significance.seams import SHORTEST_PIECE

SEAMS_LISTED = 5


@dataclass(frozen=True)
class Seam:
    at: float
    """The share of the words that come before it."""
    reference: str
    """That of the first passage after it."""
    name: str
    """The chapter, scene or file that starts there, or else the reference."""
    jump: float
    rank: int
    """1 for the greatest jump of the text."""
    word: int = field(repr=False)
    """Its place among the words of the whole document."""

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("word", "edge")}


@dataclass(frozen=True)
class QuotedSeam(Seam):
    edge: Edge = field(repr=False)

    @classmethod
    def of(cls, seam: Seam, trace: Trace) -> "QuotedSeam":
        return cls(**vars(seam), edge=around(trace, seam.word))


def describe_seams(
    trace: Trace, boundaries: Boundaries, words: list[int], shares: list[float], jumps: list[float]
) -> tuple[Seam, ...]:
    """The boundaries at these `words` of the document."""
    names = {trace.starts[at]: name for at, name in boundaries.names.items()}
    ranks = (np.array(jumps)[:, None] <= jumps).sum(axis=1).tolist()
    seams = []
    for word, share, jump, rank in zip(words, shares, jumps, ranks, strict=True):
        reference = cite_word(trace, word)
        # A range may start just below its heading.
        near = range(word, word - SHORTEST_PIECE, -1) if trace.document.unit else [word]
        name = next((names[at] for at in near if names.get(at)), reference)
        if name != reference and not trace.document.parts and trace.document.unit:
            name = f"{name} ({reference})"  # a heading such as II may stand in every part
        seams.append(Seam(round(share, 5), reference, name, round(jump, 4), rank, word))
    return tuple(seams)


def cite_word(trace: Trace, word: int) -> str:
    """In a play, to the line."""
    place = trace.document.passages[trace.passage_of(word)].attributes.get("place")
    return place if place and not trace.document.parts else trace.cite(word, word + 1)
