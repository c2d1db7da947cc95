"""How a study's report names and orders methods, settings and groups of pairs."""

import numpy as np
import pandas as pd

from runner.report.wording import side_name
from runner.runs.manifest import Manifest
from runner.study.config import Pair
from runner.study.plan import Cell
from tasks.classify import METHODS

GROUPS = {
    "different": "different-author pairs",
    "same": "same-author pairs",
    "unknown": "pairs of unknown authorship",
}
_TOKENS = {"word": "word", "char": "character"}
_MEASURES = {
    "shelf": "the shelf's distance",
    "cosine-delta": "Cosine Delta",
    "delta": "Burrows's Delta",
    "neural": "the distance of embeddings",
}


def in_method_order(table: pd.DataFrame) -> pd.DataFrame:
    """`table` by method, words before characters, then f; otherwise in the order it had."""
    names = dict.fromkeys([*METHODS, *sorted(table["method"].unique())])
    keys = (
        table["features"].fillna(0),
        table["tokens"] != "word",
        table["method"].map({name: place for place, name in enumerate(names)}),
    )
    return table.iloc[np.lexsort([key.to_numpy(float) for key in keys])]


def method_name(method: str, tokens: str = "", n: int = 0) -> str:
    """Of a method or a measure. A user's own keeps the name that they gave it."""
    key, _, encoder = method.partition("@")
    name = (key in METHODS and METHODS[key].title) or _MEASURES.get(key, key)
    if encoder:
        name += f" ({encoder})"
    return f"{name} on {_TOKENS[tokens]} {n or 'n'}-grams" if tokens else name


def setting_name(cell: Cell) -> str:
    units = f", units of {cell.unit_length:,} words" if cell.unit_length else ""
    features = f", {cell.features:,} features" if cell.features else ""
    return f"{method_name(cell.method, cell.tokens, cell.n)}{units}{features}"


def books_of(pair: Pair, between: str = " against ") -> str:
    return f"{side_name(pair.text_1)}{between}{side_name(pair.text_2)}"


def out_of(hits: int, count: int, authors: str) -> str:
    """Such as "3 of 19 same-author pairs"."""
    noun = GROUPS[authors] if count != 1 else GROUPS[authors].replace("pairs", "pair")
    return f"{hits:,} of {count:,} {noun}"


def with_kinds(cells: pd.DataFrame, manifest: Manifest) -> pd.DataFrame:
    """`cells` with each row's `kind` of method, and its pair's `authors`."""
    supervised = [name for name, method in manifest.methods.items() if method.supervised]
    return cells.assign(
        kind=np.where(cells["method"].isin(supervised), "supervised", "clustering"),
        authors=cells["pair"].map({name: pair.authors for name, pair in manifest.pairs.items()}),
    )
