"""Run the real `runner` command in a scratch folder, and watch its time and memory."""

import contextlib
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

# Reading every process's memory takes a tenth of a second, from a launch that uses all cores.
_SAMPLE_SECONDS = 10


@dataclass(frozen=True)
class Usage:
    stdout: str
    seconds: float
    driver_bytes: int
    """The peak of the driver's resident memory."""
    worker_bytes: int
    """The same, of the largest other process."""
    total_bytes: int
    """The peak of all processes together, with shared pages counted once."""


def run_runner(*arguments: object, folder: Path, one_core: bool = False) -> Usage:
    folder.mkdir(parents=True, exist_ok=True)
    env = {k: v for k, v in os.environ.items() if k not in ("MLFLOW_TRACKING_URI", "RAY_ADDRESS")}
    env["RUNNER_CACHE_DIR"] = str(folder / "cache")
    command = [str(Path(sys.executable).with_name("runner")), *map(str, arguments)]
    start, peaks = time.perf_counter(), [0, 0, 0]
    with subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True) as run:
        driver = psutil.Process(run.pid)
        if one_core:
            driver.cpu_affinity(driver.cpu_affinity()[:1])
        while True:
            try:
                stdout = run.communicate(timeout=_SAMPLE_SECONDS)[0]
                break
            except subprocess.TimeoutExpired:
                peaks = list(map(max, peaks, _memory(driver)))
    if run.returncode:
        raise SystemExit(f"{' '.join(command)} exited with {run.returncode}")
    return Usage(stdout, time.perf_counter() - start, *peaks)


def _memory(driver: psutil.Process) -> tuple[int, int, int]:
    with contextlib.suppress(psutil.Error):
        own, *others = (p.memory_full_info() for p in (driver, *driver.children(recursive=True)))
        total = sum(getattr(usage, "pss", usage.uss) for usage in (own, *others))
        return own.rss, max((usage.rss for usage in others), default=0), total
    return 0, 0, 0


def gigabytes(size: int) -> str:
    return f"{size / 1e9:.2f} GB"
