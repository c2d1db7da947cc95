"""Commands as a user runs them, beside the same with the numerical libraries' threads left free."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.rows import Row
from tasks.threads import ONE_THREAD

_COMMAND = "from runner.cli import main; main()"
_NO_LIMIT = """
import contextlib, threadpoolctl, tasks.threads
tasks.threads.ONE_THREAD.clear()
threadpoolctl.threadpool_limits = contextlib.nullcontext
"""


def measure(corpus: Path) -> Iterator[Row]:
    commands = {
        "`distances`": ["distances", str(corpus)],
        "`scan --candidates`": ["scan", str(min(corpus.glob("*.txt"))), f"--candidates={corpus}"],
    }
    for name, arguments in commands.items():
        # The least of two, since the first may compile kernels.
        runs = [[_run(before, arguments) for before in ("", _NO_LIMIT)] for _ in range(2)]
        ours, free = (min(side) for side in zip(*runs, strict=True))
        note = f"wall time {ours[1]:.1f} s against {free[1]:.1f} s"
        yield Row(f"CPU time of {name}, against free threads", ours[0], free[0], 1, note=note)


def _run(before: str, arguments: list[str]) -> tuple[float, float]:
    """Seconds of CPU, and on the clock."""
    env = {name: value for name, value in os.environ.items() if name not in ONE_THREAD}
    used, start = sum(os.times()[2:4]), time.perf_counter()
    command = [sys.executable, "-c", before + _COMMAND, *arguments]
    subprocess.run(command, env=env, check=True, capture_output=True)
    return sum(os.times()[2:4]) - used, time.perf_counter() - start
