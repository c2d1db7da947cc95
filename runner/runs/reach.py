"""Which cells the luck of their one commingling kept from significance."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from runner.runs.manifest import Manifest
from runner.study.plan import Cell, Commingler
from tasks.classify.batch import draw_units
from tasks.seeds import derive_seed
from tasks.significance import best_possible_p, is_significant
from tasks.text.commingling import Commingling

GOOD_MCC = 90
"""From here on, labels are near enough to perfect for their p to move as that of perfect ones."""
# With more labelled units than this, chance does not match even a single block.
_MOST_UNITS = 500
_DRAWS, _DRAWS_FOR_A_GLANCE = 20, 4


def held_back(manifest: Manifest, cells: pd.DataFrame) -> pd.Series:
    """For each row of `cells`, whether it was scored and its commingling kept it from significance.

    That is so if even a perfect classifier would fail on that commingling. It is also so for a
    good one that would pass, were its p lowered as much as other comminglings lower a perfect
    one's. With `commingle: each-batch` no single draw decides a cell, so none is held back.
    """
    config, held = manifest.config, pd.Series(False, index=cells.index)
    if config.commingle != "once":
        return held
    missed = cells[(cells["status"] == "ok") & ~cells["significant"]]
    missed = missed[missed["m"] <= _MOST_UNITS]
    supervised = missed["method"].map({name: m.supervised for name, m in manifest.methods.items()})
    anew = replace(Commingler.of(config), each_batch=True)
    alike = ["pair", "unit_length", "null", missed["tokens"] == "", supervised]
    for _, rows in missed.groupby(alike):
        row, good = rows.iloc[0], rows[rows["mcc"] >= GOOD_MCC]
        cell = Cell(row["pair"], row["method"], row["tokens"], 0, int(row["unit_length"]), 0)
        own = manifest.commingling(cell)
        draws = _DRAWS if len(good) else _DRAWS_FOR_A_GLANCE
        p = _perfect_p(manifest, cell, row["null"], [own] * draws)
        if not is_significant(p, p, config.surrogates, config.alpha):
            held[rows.index] = True
        elif len(good):
            others = [anew.for_batch(cell, batch, own) for batch in range(1, 1 + _DRAWS)]
            # A mean over draws is uncertain, so only a clear gain counts.
            if (ratio := _perfect_p(manifest, cell, row["null"], others) / p) < 0.5:
                corrected, raw = good[f"p_fdr_{config.fdr}"] * ratio, good["p"] * ratio
                held[good.index] = is_significant(corrected, raw, config.surrogates, config.alpha)
    return held


def _perfect_p(
    manifest: Manifest, cell: Cell, null: str, comminglings: Sequence[Commingling]
) -> float:
    """The mean p of a perfect classifier, over a batch of each commingling."""
    config, supervised = manifest.config, manifest.methods[cell.method].supervised
    rng = np.random.default_rng(derive_seed(config.seed, "reach", cell.pair, cell.unit_length))
    as_run, found = manifest.null_as_run(null), []
    for commingling in comminglings:
        reference = commingling.reference()
        drawn = draw_units(
            reference, config.train_share if supervised else config.sample_share, rng
        )
        labelled = np.delete(reference, drawn) if supervised else reference[drawn]
        found.append(
            best_possible_p(
                labelled, null=as_run, n_resamples=config.surrogates, rng=rng, sampler="windows"
            )
        )
    return float(np.mean(found))
