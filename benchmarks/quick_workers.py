"""The `runner` command, with workers that invent nearly all scores. Its results mean nothing.

The driver gets as many tasks and results as from a large cluster, and does all its own work.
Any installation's Python can run this file.
"""

import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from runner.cli import main
from runner.execution.scoring import Outcome, score_jobs
from runner.study import scheduler
from runner.study.plan import Job

_SCORED = ("word", 1, 100, 300)
"""The tokens, n, unit length and features that are really scored, for the close looks."""


def _invented(job: Job, rng: np.random.Generator) -> Outcome:
    # As on real books: imposters flag every pair, and clustering those by two authors.
    is_flagged = job.cell.method.endswith("imposters") or job.cell.pair.startswith("D")
    scores = rng.uniform(size=(len(job.nulls), len(job.batches), 4))
    p_most = 0.002 if is_flagged and rng.random() < 0.5 else 1
    labelled = 50_000 // job.cell.unit_length
    return Outcome(job, [labelled, 50, 0, 0.3] + scores * [0, 4, p_most, 0.2])


def score_few(material: Any, jobs: Sequence[Job], *rest: Any) -> list[Outcome]:
    real = [job for job in jobs if job.cell[2:] == _SCORED]
    rng = np.random.default_rng(len(jobs))
    invented = [_invented(job, rng) for job in jobs if job not in real]
    return invented + (score_jobs(material, real, *rest) if real else [])


if __name__ == "__main__":
    # Workers must import the function: sending it whole with each task would burden the driver.
    here = str(Path(__file__).parent)
    sys.path.append(here)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.getenv("PYTHONPATH"), here]))
    vars(scheduler)["score_jobs"] = importlib.import_module("quick_workers").score_few
    main()
