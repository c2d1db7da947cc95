"""The reading on one pair of texts, as data and as sentences."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

Reading = Literal["same", "different", "unclear"]


@dataclass(frozen=True)
class Authorship:
    """Whether two texts read as one author's or two. It is evidence, never proof."""

    distance: float | None
    reading: Reading
    reason: str
    scope: str

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Authorship":
        return cls(**values)

    def sentences(self) -> list[str]:
        distance = "" if self.distance is None else f" (distance {self.distance:.2f})"
        return [
            f"Authorship reads {self.reading}{distance}.",
            self.reason,
            f"The shelf is {self.scope}; a reading is evidence, never proof.",
        ]
