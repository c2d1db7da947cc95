"""Significance maps as arrays: pairs by (n, unit length), for the figures and the page alike."""

import enum
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from runner.report.study.naming import in_method_order, method_name
from runner.report.wording import TINY_CLUSTER, by_trust
from tasks.arrays import BoolArray, FloatArray, IntArray


class State(enum.IntEnum):
    """What became of a cell. templates/maps.js has the same numbers."""

    NOT_ASKED = 0
    PENDING = 1
    FAILED = 2
    TOO_SHORT = 3
    NOT_SIGNIFICANT = 4
    SIGNIFICANT = 5


_STATES = {
    "pending": State.PENDING,
    "failed": State.FAILED,
    "too_short": State.TOO_SHORT,
    "ok": State.NOT_SIGNIFICANT,
}
# The page gets whole numbers, which are short: each column is multiplied by its scale.
# The MCC is cut short, not rounded, since the page rounds it.
_SCALES = {
    "mcc": 100,
    "mcc_sd": 10,
    "p": 10_000,
    "p_corrected": 10_000,
    "smaller_cluster": 1000,
    "m": 1,
    "held_back": 1,
}


@dataclass(frozen=True)
class SignificanceMap:
    """Arrays have a row for each pair of the run, and a column for each of `settings`."""

    method: str
    tokens: str
    features: int
    null: str
    settings: list[tuple[int, int]]
    states: IntArray
    values: dict[str, FloatArray]

    @property
    def tiny(self) -> BoolArray:
        return self.values["smaller_cluster"] < TINY_CLUSTER

    @property
    def held_back(self) -> BoolArray:
        """Where the pair's one commingling put significance out of any classifier's reach."""
        return self.values["held_back"] == 1

    def for_page(self) -> dict[str, Any]:
        scaled = {c: np.nan_to_num(self.values[c] * scale, nan=-1) for c, scale in _SCALES.items()}
        scaled["mcc"] = np.floor(scaled["mcc"] + 1e-6)
        return {
            "method": self.method,
            "tokens": self.tokens,
            "label": method_name(self.method, self.tokens),
            "features": self.features,
            "null": self.null,
            "settings": self.settings,
            "states": "".join(map(str, self.states.ravel().tolist())),
            "tiny": "".join(map(str, self.tiny.astype(int).ravel().tolist())),
            **{column: v.round().astype(int).ravel().tolist() for column, v in scaled.items()},
        }


def significance_maps(cells: pd.DataFrame, pairs: Sequence[str], fdr: str) -> list[SignificanceMap]:
    """A map for each method, token kind, f and null. Those of one method share their columns."""
    cells = in_method_order(cells).assign(
        n=lambda table: table["n"].fillna(0),
        features=lambda table: table["features"].fillna(0),
        held_back=lambda table: table.get("held_back", False),
        p_corrected=lambda table: table[f"p_fdr_{fdr}"],
    )
    maps = []
    for (method, tokens), of_method in cells.groupby(["method", "tokens"], sort=False):
        settings = pd.MultiIndex.from_frame(of_method[["n", "unit_length"]]).unique().sort_values()
        for features, of_features in of_method.groupby("features"):
            for null in by_trust(of_features["null"].unique()):
                states, values = _spread(of_features[of_features["null"] == null], pairs, settings)
                columns = [(int(n), int(length)) for n, length in settings]
                maps.append(
                    SignificanceMap(method, tokens, int(features), null, columns, states, values)
                )
    return maps


def _spread(
    cells: pd.DataFrame, pairs: Sequence[str], settings: pd.MultiIndex
) -> tuple[IntArray, dict[str, FloatArray]]:
    shape = (len(pairs), len(settings))
    places = (
        pd.Index(pairs).get_indexer(cells["pair"]),
        settings.get_indexer(pd.MultiIndex.from_frame(cells[["n", "unit_length"]])),
    )
    states = np.full(shape, State.NOT_ASKED, dtype=np.int64)
    states[places] = np.where(
        cells["significant"].to_numpy(dtype=bool, na_value=False),
        State.SIGNIFICANT,
        cells["status"].astype(str).map(_STATES).to_numpy(dtype=np.int64),
    )
    values = {column: np.full(shape, np.nan) for column in _SCALES}
    for column, spread in values.items():
        spread[places] = cells[column].to_numpy(dtype=float, na_value=np.nan)
        spread[states < State.NOT_SIGNIFICANT] = np.nan
    return states, values
