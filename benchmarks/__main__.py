"""Print every benchmark as a Markdown table. docs/reproduction.md has the main results."""

import argparse
import importlib
import os
import platform
from pathlib import Path

from benchmarks.rows import Row
from tasks.threads import ONE_THREAD

PARTS = {
    "test": "significance.measure",
    "features": "features.measure",
    "encoder": "encoder.measure",
    "precision": "encoder.precision",
    "threads": "threads.measure",
    "memory": "memory.measure",
    "public": "launches.public_grid",
    "pair": "launches.one_pair",
    "compare": "comparison.measure",
    "estimate": "launches.estimates",
    "driver": "driver.share_of_full",
    "pairs": "driver.many_pairs",
    "plan": "launches.whole_plan",
}


def _time(seconds: float | None) -> str:
    if seconds is None:
        return ""
    if seconds < 0.9995:
        return f"{seconds * 1000:.3g} ms"
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds:,.0f} s"


def _line(row: Row) -> str:
    verdict = "met" if row.speedup >= row.target else "MISSED"
    times = [_time(seconds) for seconds in (row.ours, row.first_call, row.baseline)]
    cells = [row.name, *times, f"{row.speedup:.3g}×", f"{row.target:.3g}× {verdict}", row.note]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--corpus", type=Path, default=Path("corpus"), help="the public books")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    arguments = parser.parse_args()
    if arguments.only != ["test"] and not arguments.corpus.is_dir():
        parser.error(f"{arguments.corpus} is no folder. `runner corpus fetch` gets the books.")
    os.environ.update(ONE_THREAD)

    from threadpoolctl import threadpool_limits

    print(f"{platform.platform()}, Python {platform.python_version()}, {os.cpu_count()} cores\n")
    print("| what | ours | first call | baseline | speed-up | target | note |\n" + "|---" * 7 + "|")
    remarks = []
    for part in arguments.only:
        module, name = PARTS[part].split(".")
        measure = getattr(importlib.import_module(f"benchmarks.{module}"), name)
        with threadpool_limits(1):
            for result in measure() if part == "test" else measure(arguments.corpus.resolve()):
                if isinstance(result, Row):
                    print(_line(result), flush=True)
                else:
                    remarks.append(f"\n- {result}")
    print(*remarks, sep="")


if __name__ == "__main__":
    main()
