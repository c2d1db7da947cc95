"""Run the real `runner` command in a folder, and watch its time and memory.

`python -m benchmarks.commands launch --grid replication` does that in the current folder.
"""

import contextlib
import itertools
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

RUNNER = Path(sys.executable).with_name("runner")
_SAMPLE_SECONDS = 1
# Counting shared pages once takes a tenth of a second, from a launch that uses all cores.
_SAMPLES_PER_TOTAL = 30


@dataclass
class Usage:
    stdout: str = ""
    seconds: float = 0
    cpu_seconds: float = 0
    """Of all its processes, user and system. A process's last second may be missed."""
    driver_seconds: float = 0
    """The driver's share of that."""
    driver_bytes: int = 0
    """The peak of the driver's resident memory."""
    worker_bytes: int = 0
    """The same, of the largest other process."""
    total_bytes: int = 0
    """The peak of all processes together, with shared pages counted once."""

    def __str__(self) -> str:
        return (
            f"{self.cpu_seconds:,.0f} s of CPU in {self.seconds:,.0f} s; driver "
            f"{gigabytes(self.driver_bytes)}, largest other process "
            f"{gigabytes(self.worker_bytes)}, all together {gigabytes(self.total_bytes)}"
        )


def run_runner(
    *arguments: object, folder: Path, one_core: bool = False, runner: Path = RUNNER
) -> Usage:
    folder.mkdir(parents=True, exist_ok=True)
    env = {k: v for k, v in os.environ.items() if k not in ("MLFLOW_TRACKING_URI", "RAY_ADDRESS")}
    env["RUNNER_CACHE_DIR"] = str(folder / "cache")
    command = [str(runner), *map(str, arguments)]
    start, usage = time.perf_counter(), Usage()
    cpu_seconds: dict[psutil.Process, float] = {}
    with subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True) as run:
        driver = psutil.Process(run.pid)
        if one_core:
            driver.cpu_affinity(driver.cpu_affinity()[:1])
        for sample in itertools.count(1):
            try:
                usage.stdout = run.communicate(timeout=_SAMPLE_SECONDS)[0]
                break
            except subprocess.TimeoutExpired:
                # A process may end while it is read.
                with contextlib.suppress(psutil.Error, OSError, IndexError):
                    _sample(driver, usage, cpu_seconds, sample % _SAMPLES_PER_TOTAL == 0)
    usage.seconds, usage.cpu_seconds = time.perf_counter() - start, sum(cpu_seconds.values())
    if run.returncode:
        raise SystemExit(f"{' '.join(command)} exited with {run.returncode}, after {usage}")
    return usage


def _sample(
    driver: psutil.Process, usage: Usage, cpu_seconds: dict[psutil.Process, float], total: bool
) -> None:
    living = [p for p in driver.children(recursive=True) if p.status() != psutil.STATUS_ZOMBIE]
    for process in (driver, *living):
        cpu_seconds[process] = sum(process.cpu_times()[:2])
    usage.driver_seconds = cpu_seconds[driver]
    usage.driver_bytes = peak_bytes(driver.pid)
    usage.worker_bytes = max([usage.worker_bytes, *(peak_bytes(p.pid) for p in living)])
    if total:
        together = sum(process.memory_full_info().pss for process in (driver, *living))
        usage.total_bytes = max(usage.total_bytes, together)


def peak_bytes(pid: int) -> int:
    # Not getrusage, whose peak a new process inherits from its parent.
    status = Path(f"/proc/{pid}/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])


def gigabytes(size: int) -> str:
    return f"{size / 1e9:.2f} GB"


if __name__ == "__main__":
    measured = run_runner(*sys.argv[1:], folder=Path.cwd())
    print(measured.stdout, measured, sep="\n")
