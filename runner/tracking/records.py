"""What MLflow is told of a study as a whole: plain values, worked out from its results."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from runner.runs.cache import content_key
from runner.runs.manifest import Manifest
from runner.runs.summary import Results
from runner.tracking.location import RUN_ID

ORDER = "runner.order"
"""The tag by which the saved view sorts its rows."""
PARENT_NOTE = (
    "The whole study. Under **Artifacts**, start with `report.html`; the maps are in `figures`. "
    "Rates are in percent. If the table has lost its columns, choose this study under **Views**."
)


class Point(NamedTuple):
    key: str
    value: float
    step: int = 0


def parent_params(manifest: Manifest) -> dict[str, str]:
    """MLflow's params cannot change, so these are the settings that a run folder fixes."""
    return {key: as_text(value) for key, value in manifest.settings.items()}


def parent_tags(manifest: Manifest) -> dict[str, str]:
    config = manifest.config
    values = {f"grid.{key}": value for key, value in config.grid.model_dump(mode="json").items()}
    values |= {"pairs": list(manifest.pairs), "fdr": config.fdr, "alpha": config.alpha}
    values |= {"synthetic": manifest.synthetic, ORDER: "0", "mlflow.note.content": PARENT_NOTE}
    values |= {f"version.{name}": version for name, version in manifest.packages.items()}
    values |= {f"null_version.{name}": v for name, v in manifest.null_versions.items()}
    if manifest.model_revision:
        values |= {"neural.model": config.neural.model, "neural.revision": manifest.model_revision}
        values |= {key: v for key, v in manifest.neural_settings.items() if " " not in key}
    return {key: as_text(value) for key, value in values.items()}


def parent_points(results: Results) -> Iterator[Point]:
    for status in ("ok", "too_short", "failed", "pending"):
        yield Point(f"cells_{status}", results.count(status))
    for row in results.rates.dropna(subset="rate").itertuples():
        # MLflow refuses the sign that names an encoder.
        method = row.method.replace("@", "-with-")
        features = f"-{row.tokens}-{row.features}" if row.tokens else ""
        yield Point(f"{row.measure}_rate_{row.group}/{method}{features}/{row.null}", row.rate)


def saved_view(manifest: Manifest, created: int) -> str:
    """A view of the UI's runs table, which otherwise hides the children and every metric."""
    metrics = ["likelihood_ratio", "auc", "best_mcc"]
    metrics += [f"{null}_p_fdr_at_best_mcc" for null in manifest.null_versions]
    columns = [f"metrics.`{key}`" for key in metrics]
    params = ("reading", "authors", "best_setting", "text_1", "text_2")
    state = {
        "searchFilter": f"tags.`{RUN_ID}` = '{manifest.run_id}'",
        # Sorted by anything but their age, the children are not folded away.
        "orderByKey": f"tags.`{ORDER}`",
        "orderByAsc": True,
        "selectedColumns": columns + [f"params.`{key}`" for key in params],
    }
    view = {"name": manifest.config.name, "createdAt": created, "state": json.dumps(state)}
    return json.dumps(view)


def run_status(statuses: set[str]) -> str:
    if "failed" in statuses:
        return "FAILED"
    return "KILLED" if "pending" in statuses else "FINISHED"


def study_status(results: Results) -> str:
    return run_status({status for status in ("failed", "pending") if results.count(status)})


def results_digest(results: Results) -> str:
    """Changes whenever a view of the results would."""
    tables = (results.cells, results.pair_results)
    digests = [str(pd.util.hash_pandas_object(t, index=False).to_numpy().sum()) for t in tables]
    return content_key(results.manifest.model_dump_json(), digests)


def as_text(value: object) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    # MLflow's limit on a value. The manifest, an artifact, has it whole.
    return text if len(text) <= 5000 else text[:4999] + "…"
