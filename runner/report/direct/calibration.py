"""The lines, files and MLflow record of a calibration."""

from pathlib import Path

import pandas as pd

from runner.direct.calibration import Calibration
from runner.report.figures.calibration import calibration_figure
from runner.report.figures.layout import save_figure
from runner.report.page import render_page
from runner.tracking import record_run
from tasks.calibration.scenario import FALSE_ALARM, POWER
from tasks.defaults import ALPHA

_NAME = "calibration"
_RECORDED = tuple(f"{_NAME}.{kind}" for kind in ("csv", "png", "svg"))
OUT_FILES = (*_RECORDED, "report.html", "result.json")
_HEADINGS = {
    FALSE_ALARM: f"False alarms (should stay under {ALPHA:.0%})",
    POWER: "Power (higher is better)",
}


def paragraphs(result: Calibration) -> list[list[str]]:
    blocks = [
        [heading, rates.to_string(float_format="{:.1f}".format, na_rep="-")]
        for heading, rates in _rates(result.table).items()
    ]
    return [*blocks, list(result.notes)]


def tables(result: Calibration) -> dict[str, pd.DataFrame]:
    return {_NAME: result.table}


def render(result: Calibration, folder: Path) -> str:
    figure = save_figure(calibration_figure(result.table, _HEADINGS, ALPHA), folder, _NAME)
    return render_page(
        "calibration.html", rates=_rates(result.table), figure=figure, notes=result.notes
    )


def record(result: Calibration, folder: Path) -> str | None:
    """Record a saved result in MLflow, and return its run's address."""
    files = [folder / name for name in _RECORDED]
    return record_run(_NAME, params=result.params, metrics=_metrics(result.table), files=files)


def _rates(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By their heading, the rates with a column for each null."""
    found = {}
    for measure, rows in table.groupby("measure", sort=False):
        rates = rows.pivot_table(index="scenario", columns="null", values="rate", sort=False)
        unit = f"% of {rows['trials'].iloc[0]:,} trials found significant"
        found[f"{_HEADINGS[str(measure)]}: {unit}"] = rates.rename_axis(index=None, columns=None)
    return found


def _metrics(table: pd.DataFrame) -> dict[str, float]:
    metrics = {}
    for (measure, null), rates in table.groupby(["measure", "null"])["rate"]:
        worst = rates.max() if measure == FALSE_ALARM else rates.min()
        metrics[f"{measure}_worst.{null}"] = float(worst)
        metrics[f"{measure}_mean.{null}"] = float(rates.mean())
    return metrics
