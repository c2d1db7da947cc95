"""The whole path from files to cells, against an independent implementation's values."""

import pandas as pd
import pytest

from tests.runner.study.harness import launch_here

SEEDS = range(3)


@pytest.mark.usefixtures("no_report")
def test_cells_of_real_books(shared, study, tmp_path, monkeypatch):
    monkeypatch.setattr("runner.tracking.client.Recorder.record_cells", lambda *a: None)
    misses = []
    for row in pd.read_csv(shared / "reference/cells.csv").itertuples():
        settings = [
            f"pairs=[{{name: P, text_1: {row.text_1}, text_2: {row.text_2}}}]",
            f"grid={{methods: {row.weighting}-{row.classifier}, word_ngrams: [], char_ngrams: []}}",
            f"grid.{row.tokens}_ngrams={row.n}",
            f"grid.unit_lengths={row.unit_length}",
            *("blocks=3", "batches=20", "surrogates=1000", "nulls=paper,calibrated-v1,calibrated"),
        ]
        runs = (
            launch_here(
                study,
                tmp_path / f"{row.Index}-{s}",
                *settings,
                f"seed={s}",
                corpus=shared / "corpus",
            )
            for s in SEEDS
        )
        cells = pd.concat(run.results.cells for run in runs)
        p = cells.groupby("null")["p"].mean()
        checks = {
            "mcc": abs(cells["mcc"].mean() - row.mcc) < 5,
            "smaller cluster": abs(cells["smaller_cluster"].mean() - row.smaller_cluster) < 0.06,
            "still significant": row.p_calibrated >= 0.02 or p["calibrated"] < 0.0365,
        }
        for null, expected in (("paper", row.p_paper), ("calibrated-v1", row.p_calibrated)):
            checks[null] = 0.02 <= expected <= 0.2 or (p[null] < 0.05) == (expected < 0.05)
        misses += [(name, row, cells["mcc"].mean(), p) for name, ok in checks.items() if not ok]
    assert misses == []
