"""What `compare` finds beyond the verdict: the words that part two texts, in their lines."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from runner.direct.concordance import Concordance, Example
from runner.direct.results import Comparison
from runner.io.counting import are_codes
from runner.io.document import Trace
from tasks.comparison.zeta import Preference, Zeta
from tasks.features.vocabulary import Fitted
from tasks.text.cleaning import Cleaning

_MOST_PREFERRED = 15


class Use(NamedTuple):
    passage: int
    example: Example


@dataclass(frozen=True)
class TwoTexts(Comparison):
    REPORT = "runner.report.direct.compare"

    zeta: Zeta = field(repr=False)
    texts: tuple[Trace, Trace] = field(repr=False, compare=False)
    cleaning: Cleaning = field(repr=False, compare=False)

    @cached_property
    def codes(self) -> bool:
        """Whether what was counted is tags or numbers, which a reader cannot know by sight."""
        return are_codes(self.settings.layer, self.score.units.division.words)

    def preferred(self, side: int) -> list[Preference]:
        return self.zeta.preferred(side, _MOST_PREFERRED)

    @cached_property
    def uses(self) -> tuple[dict[str, list[Use]], ...]:
        """For each side, some uses of its marking and preferred words, from all through it."""
        return self._uses(0), self._uses(1)

    def _uses(self, side: int) -> dict[str, list[Use]]:
        wanted = {word.word: 1 for word in self.preferred(side)}
        wanted |= {mark.name: 3 for mark in self.sides[side].marks}
        trace, vocabulary = self.texts[side], self.score.procedure.vocabulary
        concordance = Concordance(trace.document, self.cleaning)
        found = Fitted(vocabulary, list(wanted)).places(self.score.units.division.corpus)
        uses: dict[str, list[Use]] = {name: [] for name in wanted}
        for (name, most), places in zip(wanted.items(), found, strict=True):
            places = places - side * self.sides[0].words
            places = places[(places >= 0) & (places < len(trace.words))]
            for run in filter(len, np.array_split(places, most)):
                place = int(run[len(run) // 2])
                passage, words = trace.passage_of(place), len(name.split())
                offset, reference = place - trace.starts[passage], trace.cite(place, place + 1)
                example = concordance.example(passage, offset, reference, words or 1)
                uses[name].append(Use(passage, example))
        return uses

    def to_dict(self) -> dict[str, Any]:
        found, rates = super().to_dict(), self.rates
        for number, side in enumerate(found["sides"]):
            for mark in side["marks"]:
                both = rates[mark["name"]]
                mark |= {"per_10000": both[number], "per_10000_elsewhere": both[1 - number]}
            side["prefers"] = [word._asdict() for word in self.preferred(number)]
        return found | {"zeta": {"sample": self.zeta.sample, "pieces": list(self.zeta.pieces)}}
