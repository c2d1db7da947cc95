"""`runner calibrate`: measure each null's false alarms and power."""

import functools
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from runner.cli.console import err, out
from runner.cli.options import CLASSIFIER, READ_AS, TEST, WORDS, Address, AsJson, InProcess, taking
from runner.cli.output import check_out, hand_over
from tasks import defaults

_TRIALS = f"Trials in each row: {defaults.TRIALS}, or {defaults.TEXT_TRIALS} with --text."


@taking(READ_AS, WORDS, CLASSIFIER, {name: TEST[name] for name in ("sampler", "seed")})
def calibrate(
    folder: Annotated[
        Path, Option("--out", metavar="DIR", help="Where the page, table and figure go.")
    ] = Path("runs/calibration"),
    trials: Annotated[int | None, Option(min=1, max=1_000_000, help=_TRIALS)] = None,
    nulls: Annotated[
        list[str] | None, Option(metavar="paper,calibrated", help="The nulls; all if unset.")
    ] = None,
    text: Annotated[
        Path | None,
        Option(metavar="FILE", help="Try compare and partition on this text, divided at random."),
    ] = None,
    method: Annotated[str | None, Option(help="With --text: the method; all if unset.")] = None,
    as_json: AsJson = False,
    address: Address = None,
    in_process: InProcess = False,
    **options: Any,
) -> None:
    """Measure how often the test raises a false alarm, and its power."""
    from runner.direct import calibration
    from runner.execution import open_executor
    from runner.execution.connection import warn_if_temporary
    from runner.report.direct.calibration import OUT_FILES, record

    warn_if_temporary(folder)
    check_out(folder, OUT_FILES, [text])
    result = calibration.calibrate(
        functools.partial(open_executor, in_process=in_process, address=address),
        trials=trials,
        nulls=[name.strip() for listed in nulls or [] for name in listed.split(",")],
        text=text,
        method=method,
        **options,
    )
    hand_over(result, as_json, folder)
    if run := record(result, folder):
        (err if as_json else out).print(f"MLflow: {run}")
