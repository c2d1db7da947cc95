"""--dry-run's time on the clock, and the recipes' time limits."""

import re

import pytest

from runner import launch
from runner.study.wall_time import Workload
from tasks.neural.encoder_options import EncoderOptions
from tasks.neural.speed import operations_per_unit
from tests.conftest import REPOSITORY
from tests.tasks.neural.tiny_star import build_tiny_star

WORK = Workload(9900, [50] * 20, driver_meanwhile=100, driver_alone=60, on_cpu=90_000, on_gpu=800)


@pytest.mark.parametrize(
    ("cores", "gpus", "seconds", "limit"),
    [
        (1, 0, 1000 + 100_000 + 60, "on CPUs"),
        (10, 1, 100 + 1000 + 60, "the cores"),
        (100, 2, 50 + 400 + 60, "more GPUs"),
        (1000, 100, 50 + 100 + 60, "the driver"),
    ],
)
def test_the_slowest_part_sets_the_time(cores, gpus, seconds, limit):
    found = WORK.wall_time(cores, gpus)
    assert found[0] == seconds
    assert limit in found[1]


def test_a_models_arithmetic_is_what_torch_counts(tmp_path):
    import torch
    from torch.utils.flop_counter import FlopCounterMode
    from transformers import AutoModel

    folder, _ = build_tiny_star(tmp_path)
    model = AutoModel.from_pretrained(folder, attn_implementation="eager", add_pooling_layer=False)
    with FlopCounterMode(display=False) as counter:
        model(torch.full((1, 48), 5))  # the tokens of 40 words
    ours = operations_per_unit(EncoderOptions(str(folder)), 40)
    assert ours == pytest.approx(counter.get_total_flops())


def test_each_slurm_recipe_has_time_for_the_full_grid(tmp_path, monkeypatch):
    """On the machine that the prices were fitted on, without bfloat16."""
    seen = []
    monkeypatch.setattr("runner.study.estimate.probe_seconds", lambda: 0.24)
    monkeypatch.setattr("runner.study.estimate.core_operations_per_second", lambda _: 75e9)
    monkeypatch.setattr(
        "runner.study.estimate.Workload", lambda **w: seen.append(Workload(**w)) or seen[0]
    )
    estimate = launch("full", corpus=tmp_path, dry_run=True, cpus=32, gpus=1)
    assert "Wall time on 32 cores and 1 GPU: about" in str(estimate)
    assert estimate.wall_hours == seen[0].wall_time(32, 1)[0] / 3600

    page = (REPOSITORY / "docs/cluster.md").read_text()
    recipes = re.findall(r"^sbatch .*", page, re.MULTILINE)
    assert len(recipes) == 4
    for line in recipes:
        nodes = 4 if "study.sbatch" in line else 1
        hours = int(re.search(r"--time=(\d+):00:00", line)[1])
        needed, _ = seen[0].wall_time(32 * nodes, nodes * ("--gpus" in line))
        assert 1.5 * needed < 3600 * hours < 4 * needed + 3600, line
