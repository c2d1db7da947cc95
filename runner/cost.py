"""Seconds of one core that work takes. Task sizes, the progress bar and --dry-run all use this."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from runner.plan import Cell, Job, PairLayouts, WorkItem, pack


def embedding_seconds(words: int) -> float:
    return words / 20_000


@dataclass(frozen=True)
class CostModel:
    layouts: PairLayouts

    def items(self, jobs: Iterable[Job]) -> list[WorkItem]:
        return list(pack(jobs, self.batch_seconds, self.counting_seconds))

    def counting_seconds(self, cell: Cell) -> float:
        texts = self.layouts.commingling(cell)
        return (texts.units_1 + texts.units_2) * cell.unit_length * 1e-7

    def batch_seconds(self, job: Job) -> float:
        m = self.layouts.labelled(job.cell)
        return (
            3e-4
            + m * 1e-5
            + len(job.nulls) * self.layouts.config.surrogates * m * math.log2(m) * 5e-10
        )
