"""The tables of `scan`."""

from typing import Any

import pandas as pd

from runner.direct.scan.result import Scan


def tables(result: Scan) -> dict[str, pd.DataFrame]:
    found = result.to_dict()
    keys = {"stretches": "leading", "seams": "seams", "curve": "curve", "rolling": "rolling"}
    rows = {name: list(map(_row, found[key])) for name, key in keys.items()}
    rows["jumps"] = [seam.to_dict() for seam in result.boundaries]
    return {name: pd.DataFrame(some) for name, some in rows.items() if some}


def _row(place: dict[str, Any]) -> dict[str, Any]:
    row = {key: value for key, value in place.items() if key not in ("starts", "ends", "resembles")}
    if found := place.get("resembles"):
        distances = {rank["author"]: rank["distance"] for rank in found["ranking"]}
        row |= {"nearest": next(iter(distances), None), "answer": found["answer"]}
        row |= {f"distance to {name}": far for name, far in sorted(distances.items())}
    return row
