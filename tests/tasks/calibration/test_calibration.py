"""False alarms and power on simulated labels."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tasks.calibration.processes import PROCESSES
from tasks.calibration.simulated import EDGES, SIMULATED, Simulated
from tasks.calibration.trials import TrialRange, count_rejections, plan_trials, rate_table


def rejections(scenario, trials, *nulls, sampler="windows"):
    return count_rejections(TrialRange(scenario, range(trials), nulls, 0, sampler))


@pytest.mark.parametrize("name", PROCESSES)
@pytest.mark.parametrize("share", [0.5, 0.2])
def test_a_process_has_its_share_and_mean_run(name, share):
    rng = np.random.default_rng(0)
    labels = np.array([PROCESSES[name](2000, share, 10, rng) for _ in range(100)])
    assert labels.mean() == pytest.approx(share, abs=0.03)
    if name in ("markov", "heavy-tailed", "drift", "periodic") and (name, share) != ("drift", 0.2):
        runs = np.count_nonzero(labels[:, 1:] & ~labels[:, :-1])
        assert labels.sum() / runs == pytest.approx(10, rel=0.1)


@pytest.mark.parametrize("edge", EDGES)
def test_an_edge_reference_is_where_its_name_says(edge):
    expected = {
        "last 10%": "0000000001",
        "last 20%": "0000000011",
        "first 10%": "1000000000",
        "first 20%": "1100000000",
        "both ends": "1000000001",
        "second half": "0000011111",
    }
    _, reference = Simulated("random-walk", 10, edge=edge).draw(np.random.default_rng(0))
    assert "".join(map(str, reference.astype(int))) == expected[edge]


def test_the_specified_nulls_reproduce_the_reference_rates(shared):
    trials, nulls = 400, ("permutation", "paper", "calibrated-v1", "shift")
    for _, row in pd.read_csv(shared / "reference/calibration.csv").iterrows():
        scenario = Simulated("markov", int(row.m), row.share_of_ones, row.mean_run, row.flipped)
        for null, ours in zip(
            nulls, rejections(scenario, trials, *nulls, sampler="independent"), strict=True
        ):
            theirs = round(20 * row[null.removesuffix("-v1")])
            counts = [[ours, trials - ours], [theirs, 2000 - theirs]]
            assert stats.fisher_exact(counts).pvalue > 0.001, (scenario, null)


@pytest.mark.parametrize(
    "scenario", [each for each in SIMULATED if each.process in PROCESSES], ids=Simulated.title
)
def test_calibrated_false_alarms_are_within_chance_of_5_percent(scenario):
    assert rejections(scenario, 300, "calibrated") <= stats.binom.ppf(0.99, 300, 0.05)


@pytest.mark.parametrize(
    "scenario",
    [
        Simulated("random-walk", 200, 0.2, flipped=0.1, edge="last 20%"),
        Simulated("random-walk", 203, 0.1, flipped=0.1, edge="first 10%"),
    ],
    ids=Simulated.title,
)
@pytest.mark.parametrize("sampler", ["independent", "windows"])
def test_drift_at_an_edge_fools_version_2_and_not_version_3(scenario, sampler):
    earlier, present = rejections(scenario, 300, "calibrated-v2", "calibrated", sampler=sampler)
    assert present <= stats.binom.ppf(0.99, 300, 0.05) < earlier


@pytest.mark.parametrize("blocks", [1, 2, None])
def test_version_3_keeps_the_power_of_version_2_on_commingled_texts(blocks):
    scenario = Simulated("reference", 200, flipped=0.3, blocks=blocks)
    earlier, present = rejections(scenario, 200, "calibrated-v2", "calibrated")
    assert present >= earlier - 0.05 * 200 > 40


@pytest.mark.parametrize(("blocks", "least"), [(1, 0.75), (2, 0.95), (3, 0.97), (7, 0.97)])
def test_calibrated_finds_a_good_classifier(blocks, least):
    scenario = Simulated("reference", 200, flipped=0.1, blocks=blocks)
    assert rejections(scenario, 200, "calibrated") >= least * 200


def test_the_table_depends_on_neither_grouping_nor_order_nor_other_nulls():
    scenarios = SIMULATED[7], Simulated("reference", 40, flipped=0.1, blocks=1)
    work = plan_trials(scenarios, 510, ("shift", "paper"), 0)
    table = rate_table(scenarios, [(item, count_rejections(item)) for item in reversed(work)])
    paper = table[table["null"] == "paper"]
    assert paper["rejected"].tolist() == [rejections(each, 510, "paper")[0] for each in scenarios]
    assert paper["measure"].tolist() == ["false_alarm", "power"]
    for row in table.itertuples():
        low, high = stats.binomtest(row.rejected, 510).proportion_ci(method="wilson")
        expected = [100 * row.rejected / 510, 100 * low, 100 * high]
        assert [row.rate, row.rate_low, row.rate_high] == pytest.approx(expected, abs=1e-4)
