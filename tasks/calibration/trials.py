"""Run a scenario's trials, and turn the rejections into rates."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tasks import defaults
from tasks.arrays import IntArray
from tasks.calibration.scenario import Scenario
from tasks.comparison.scoring import Test
from tasks.seeds import derive_seed
from tasks.significance import NULLS, wilson_high, wilson_low

# With 199, p can equal 0.05, so an exact test without ties rejects in just that share of trials.
SURROGATES = 199


@dataclass(frozen=True)
class TrialRange:
    scenario: Scenario
    numbers: range
    nulls: tuple[str, ...]
    seed: int
    sampler: str = defaults.SAMPLER


def plan_trials(
    scenarios: Sequence[Scenario],
    trials: int,
    nulls: tuple[str, ...],
    seed: int,
    sampler: str = defaults.SAMPLER,
    per_task: int = 500,
) -> list[TrialRange]:
    return [
        TrialRange(scenario, range(start, min(start + per_task, trials)), nulls, seed, sampler)
        for scenario in scenarios
        for start in range(0, trials, per_task)
    ]


def count_rejections(work: TrialRange) -> IntArray:
    """For each null, the trials that it finds significant. All nulls see the same labels."""
    tests = [Test(null, SURROGATES, work.seed, work.sampler) for null in work.nulls]
    rejected = np.zeros(len(tests), np.int64)
    for number in work.numbers:
        trial = derive_seed("calibration", work.seed, work.scenario.title(), number)
        rejected += work.scenario.rejects(tests, trial)
    return rejected


def rate_table(
    scenarios: Sequence[Scenario], finished: Iterable[tuple[TrialRange, IntArray]]
) -> pd.DataFrame:
    """A row per scenario and null. Rates and their 95% Wilson intervals are percentages."""
    counts = pd.DataFrame(
        {
            "scenario": work.scenario.title(),
            "null": null,
            "null_version": NULLS[null].version if null in NULLS else 1,
            "trials": len(work.numbers),
            "rejected": count,
        }
        for work, rejected in finished
        for null, count in zip(work.nulls, rejected, strict=True)
    )
    totals = counts.groupby(["scenario", "null", "null_version"], sort=False, as_index=False).sum()
    described = pd.DataFrame({"scenario": each.title(), **each.columns()} for each in scenarios)
    table = described.convert_dtypes().merge(totals, on="scenario")
    share = (table["rejected"] / table["trials"]).to_numpy()
    return table.assign(
        rate=100 * share,
        rate_low=100 * wilson_low(share, table["trials"]),
        rate_high=100 * wilson_high(share, table["trials"]),
    ).round({"rate": 4, "rate_low": 4, "rate_high": 4})
