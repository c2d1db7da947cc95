"""One comparison of our time with a baseline's, both taken in the same run."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    name: str
    ours: float
    baseline: float
    target: float
    """The least `speedup` that meets the target; 0.5 allows twice the baseline's time."""
    first_call: float | None = None
    note: str = ""

    @property
    def speedup(self) -> float:
        return self.baseline / self.ours
