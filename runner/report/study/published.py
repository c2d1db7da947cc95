"""The paper's rates, and how a run differs from the study behind them."""

import functools
from collections.abc import Iterable

import pandas as pd

from runner.packages import CONFIGS
from runner.report.wording import by_trust, without_folder
from runner.runs.manifest import Manifest
from runner.study.config import Config, Grid, Neural, Pair
from tasks.phrases import counted, listed

_FEATURES = 300
_COLUMNS = {
    "different": "true_positive",
    "same": "false_positive",
    "same_genre": "false_positive_same_genre",
}
# The config's defaults for these are the paper's values.
_CONSTANTS = (
    "cull lemmas diacritics masks keep punctuation blocks mean_blocks commingle layer spelling "
    "surrogates alpha"
)


@functools.cache
def _paper_pairs() -> dict[str, Pair]:
    rows = pd.read_csv(CONFIGS / "pairs.csv", dtype=str, keep_default_na=False).to_dict("records")
    return {row["name"]: Pair.model_validate(row) for row in rows}


def papers_pairs(manifest: Manifest) -> list[str]:
    """The run's pairs that are the paper's: the same name, books and authorship."""
    if manifest.synthetic:
        return []

    def identity(pair: Pair | None) -> object:
        return pair and (pair.text_1, pair.text_2, pair.authors)

    known = _paper_pairs()
    return [name for name, p in manifest.pairs.items() if identity(p) == identity(known.get(name))]


def published_rates(rates: pd.DataFrame, manifest: Manifest) -> pd.Series:
    """For each row of `rates`, the paper's rate, on the null and f that come nearest to its own."""
    found = pd.Series(float("nan"), index=rates.index)
    if rates.empty or not papers_pairs(manifest):
        return found
    table = pd.read_csv(CONFIGS / "published-rates.csv", keep_default_na=False)
    printed = table.set_index(["method", "tokens"]).to_dict("index")
    null, features = _nearest(rates)
    beside = rates[(rates["null"] == null) & (rates["features"].fillna(features) == features)]
    for row in beside.itertuples():
        if (row.method, row.tokens) in printed and row.group in _COLUMNS:
            found[row.Index] = printed[row.method, row.tokens][
                f"{row.measure}_{_COLUMNS[row.group]}"
            ]
    return found


def _nearest(table: pd.DataFrame) -> tuple[str, int]:
    nulls = by_trust(table["null"].unique())
    features = sorted(table["features"].dropna().unique(), key=lambda f: abs(f - _FEATURES))
    return "paper" if "paper" in nulls else nulls[0], int(features[0]) if features else _FEATURES


def differences(manifest: Manifest, cells: pd.DataFrame) -> str:
    """Which pairs and settings differ from the paper's."""
    shared = papers_pairs(manifest)
    others = [
        name
        for name, pair in manifest.pairs.items()
        if name not in shared and pair.authors != "unknown"
    ]
    total = len(_paper_pairs())
    if len(shared) == total:
        pairs = f"This run has all {total} of the paper's pairs"
    else:
        pairs = f"This run has {len(shared)} of the paper's {total} pairs ({listed(shared, 40)})"
    if others:
        pairs += f", and {counted(len(others), 'other')} ({listed(others, 6)})"
    changes = _changed_settings(manifest, cells)
    settings = (
        f"Settings that differ: {'; '.join(changes)}." if changes else "Its grid is the paper's."
    )
    return f"{pairs}. {settings} Comminglings and batches are drawn anew."


def _changed_settings(manifest: Manifest, cells: pd.DataFrame) -> list[str]:
    config, grid, (null, features) = manifest.config, Grid(), _nearest(cells)
    methods = [manifest.methods[name] for name in sorted(cells["method"].unique())]
    ngrams = bool((cells["tokens"] != "").any())
    compared: list[tuple[str, object, object]] = [
        ("null", null, "paper"),
        ("features", features, _FEATURES),
        ("unit lengths", _values(cells["unit_length"]), _values(grid.unit_lengths)),
    ]
    for tokens, orders in (("word", grid.word_ngrams), ("char", grid.char_ngrams)):
        if used := _values(cells.loc[cells["tokens"] == tokens, "n"]):
            compared.append((f"{tokens} n", used, _values(orders)))
    if ngrams:
        compared.append(("entities", config.entities, "spacy"))
    keys = _CONSTANTS.split()
    keys += dict.fromkeys(key for method in methods for key in method.option_names)
    compared += [(key, getattr(config, key), Config.model_fields[key].default) for key in keys]
    # The paper gives two values for each of these, and the defaults follow its main text.
    compared += [("batches", config.batches, 20), ("fdr", config.fdr, "across")]
    if (cells["tokens"] == "").any():
        pooling = config.neural.pooling.replace("auto", "pooler")  # for STAR
        compared.append(("neural model", config.neural.model, Neural().model))
        compared.append(("neural pooling", pooling, "pooler"))
    return [
        f"{name} {_shown(ours)} (paper: {_shown(theirs)})"
        for name, ours, theirs in compared
        if ours != theirs
    ]


def _values(numbers: Iterable[int]) -> list[int]:
    return sorted({int(number) for number in pd.Series(numbers).unique()})


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value)) or "none"
    return "not fixed" if value is None else without_folder(str(value))
