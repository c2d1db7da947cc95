"""`runner.launch`: from what a command or a script asks for, to a study's results."""

import functools
import json
import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, overload

import pandas as pd

from runner.direct.door import entry_point
from runner.direct.result import Result
from runner.errors import naming_keywords
from runner.execution import check_placement, open_executor
from runner.io.read_as import ReadAs
from runner.out_folder import OutFolder
from runner.report.study.overview import closing_lines
from runner.runs.store import RunFolder
from runner.spreadsheets import records
from runner.study.config import OWN_KEYS
from runner.study.config_file import load_config
from runner.study.estimate import Estimate, estimate
from runner.study.idle import idle_keys
from runner.study.launch import run_study, with_own_code
from runner.study.own_code import IN_MEMORY
from runner.study.supplies import available_only

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Launch(Result):
    """What a run folder holds after a launch. `print` gives the command's closing table."""

    folder: Path
    cells: pd.DataFrame = field(repr=False)
    """The rows of cells.csv: one for each cell and null."""
    rates: pd.DataFrame = field(repr=False)
    """The rows of rates.csv."""
    verdicts: pd.DataFrame = field(repr=False)
    """The rows of verdicts.csv: each pair's style test, and its reading on authorship."""
    scores: pd.DataFrame = field(repr=False)
    """The rows of scores.csv: one for each pair, method or measure, and setting."""
    leaderboard: pd.DataFrame = field(repr=False)
    """The rows of leaderboard.csv, best first."""
    report: Path
    failed: int
    """How many cells failed. The same launch tries them again."""
    mlflow: str | None
    """The address of the run's table in MLflow's UI; None if the records could not be written."""
    _summary: str = field(repr=False)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: part for name, part in vars(self).items() if isinstance(part, pd.DataFrame)}

    def to_dict(self) -> dict[str, Any]:
        run = {"folder": str(self.folder), "failed": self.failed, "mlflow": self.mlflow}
        return run | {name: records(rows) for name, rows in self.tables.items()} | super().to_dict()

    def save(self, folder: str | Path) -> Path:
        """Copy the page, tables and figures. The texts and the ledger stay in the run folder."""
        kept = RunFolder(self.folder).artifacts()
        files = [file for path in kept for file in (path, *path.rglob("*")) if file.is_file()]
        names = [file.relative_to(self.folder).as_posix() for file in files]
        with naming_keywords({"folder"}, out="folder"):
            (copy := OutFolder(Path(folder))).check(names)
            for name, file in zip(names, files, strict=True):
                copy.write(name, file.read_bytes())
        return Path(folder) / self.report.name

    def _page(self) -> str:
        return self.report.read_text("utf-8")

    def __str__(self) -> str:
        return self._summary


@overload
def launch(grid: str | Path, *, dry_run: Literal[False] = False, **options: Any) -> Launch: ...
@overload
def launch(grid: str | Path, *, dry_run: bool, **options: Any) -> Launch | Estimate: ...
@entry_point()
def launch(
    grid: str | Path,
    *,
    out: str | Path | None = None,
    corpus: str | Path | None = None,
    pairs: str | Sequence[str] | None = None,
    overrides: Mapping[str, Any] | Sequence[str] | None = None,
    encoding: str | None = None,
    available: bool = False,
    dry_run: bool = False,
    address: str | None = None,
    in_process: bool = False,
    cpus: int | None = None,
    gpus: int | None = None,
    **reading: Any,
) -> Launch | Estimate:
    """Run a study, or resume it, as `runner launch` does.

    Args:
        grid: `demo`, `public`, `replication`, `full`, or the path of a YAML config.
        out: The run folder; `runs/NAME` if not given.
        corpus: The folder of texts, in place of the config's.
        pairs: Run only the pairs of these names.
        overrides: Config keys to change: `{"grid.unit_lengths": [500]}`, or strings such as
            `"grid.unit_lengths=500"`. A scikit-learn estimator may stand among `grid.methods`,
            and a distance function among `grid.measures`.
        encoding: Of files that are not Unicode, such as `cp1251`.
        available: Skip the pairs that lack a text.
        dry_run: Run and write nothing, and return an estimate.
        address: A Ray cluster: `auto`, or `HOST:PORT`. Without it, a local Ray is started.
        in_process: Run without Ray, on one core.
        cpus: The cores of the local Ray; all that this process may use if not given.
        gpus: With `dry_run`, the GPUs to estimate for, beside `cpus`; this machine's if not given.
        **reading: `language`, `format`, `layer`, `speaker`, `select`, `spelling`, `boundaries`.
            Each that is given overrides the config key of its name.

    Returns:
        The run's `folder`, its `verdicts`, `scores`, `leaderboard`, `cells` and `rates` as
        DataFrames, the path of its `report`, the number of `failed` cells, and its `mlflow`
        address. With `dry_run`, the numbers of `pairs` and `cells`, the `core_hours`,
        the `wall_hours` and what they are `limited_by`, and what is `missing`, by remedy.

    Example:
        >>> from runner import launch
        >>> small = {"grid.unit_lengths": 250, "grid.word_ngrams": 1, "nulls": "calibrated"}
        >>> run = launch("demo", pairs="Ash-Birch", overrides=small, in_process=True)
        >>> run.cells["significant"].tolist(), run.report.name
        ([True], 'report.html')
    """
    reading = {key: value for key, value in reading.items() if value not in (None, [], ())}
    ReadAs(encoding=encoding, **reading)  # Refuses an unknown option or value.
    check_placement(in_process=in_process, address=address, cpus=cpus)
    given: dict[str, object] = {}
    if isinstance(overrides, Mapping):
        overrides = {key: _naming_objects(key, value, given) for key, value in overrides.items()}
    settings = _as_settings(overrides)
    keys = [setting.partition("=")[0].strip() for setting in settings]
    named = [*reading, *(k for k, v in {"corpus": corpus, "encoding": encoding}.items() if v)]
    for key in named:
        _warn_of_no_effect({f"--set {key}": key in keys}, f"--{key} is given too")
    config = load_config(
        grid,
        corpus=None if corpus is None else Path(corpus),
        encoding=encoding,
        overrides=[*settings, *_as_settings(reading)],
        pairs=[name.strip() for listed in _as_list(pairs) for name in listed.split(",")],
    )
    config = with_own_code(config, given)
    for warning in idle_keys(config):
        log.warning(warning)
    of_actors = {f"--set {key}": key in keys for key in ("neural.actors", "neural.gpu_timeout")}
    if in_process:
        _warn_of_no_effect(of_actors, "--in-process starts no actors")
    if config.synthetic:
        _warn_of_no_effect(
            {"--corpus": corpus or "corpus" in keys, "--available": available},
            "the texts are synthetic",
        )
    elif available:
        config = available_only(config)
    if dry_run:
        _warn_of_no_effect({"--out": out, "--address": address}, "a dry run only estimates")
        return estimate(config, 1 if in_process else cpus, gpus)
    _warn_of_no_effect({"--gpus": gpus is not None}, "it is for --dry-run (see neural.gpus)")

    folder = Path(out).expanduser() if out else Path("runs", re.sub(r"[^\w-]+", "_", config.name))
    executor = functools.partial(open_executor, in_process=in_process, address=address, cpus=cpus)
    views = run_study(config, folder, executor)
    results = views.results
    return Launch(
        folder=results.folder,
        cells=results.cells[results.cells["status"] != "pending"].reset_index(drop=True),
        rates=results.rates,
        verdicts=results.answers.verdicts,
        scores=results.answers.scores,
        leaderboard=results.answers.leaderboard,
        report=RunFolder(results.folder).report,
        failed=results.count("failed"),
        mlflow=views.mlflow_address,
        _summary="\n".join(closing_lines(views)),
    )


def _warn_of_no_effect(options: Mapping[str, object], because: str) -> None:
    """Of those of `options` that have a value."""
    if given := [name for name, value in options.items() if value]:
        log.warning(
            f"{', '.join(given)} {'have' if given[1:] else 'has'} no effect, since {because}."
        )


def _naming_objects(key: str, value: Any, given: dict[str, object]) -> Any:
    """Move estimators and functions to `given`, and leave the entries that a config would have."""
    if key == "grid" and isinstance(value, Mapping):
        return {k: _naming_objects(f"grid.{k}", v, given) for k, v in value.items()}
    kind = OWN_KEYS.get(key.removeprefix("grid."))
    if not kind or value is None or isinstance(value, str):
        return value
    entries = []
    is_one = isinstance(value, Mapping) or hasattr(value, "fit") or not isinstance(value, Iterable)
    for listed in [value] if is_one else value:
        entry = listed if isinstance(listed, str | Mapping) else {kind: listed}
        if isinstance(entry, Mapping) and not isinstance(thing := entry.get(kind, ""), str):
            title = re.sub(r"\W", "", getattr(thing, "__name__", type(thing).__name__))
            entry = {"name": title, **entry, kind: f"{IN_MEMORY}:{title}"}
            given[entry["name"]] = thing
        entries.append(entry)
    return entries


def _as_list(values: str | Sequence[str] | None) -> list[str]:
    return [values] if isinstance(values, str) else list(values or ())


def _as_settings(values: Mapping[str, Any] | Sequence[str] | None) -> list[str]:
    """In the form of --set, which reads JSON too."""
    if not isinstance(values, Mapping):
        return _as_list(values)
    return [
        f"{key}={json.dumps(value, default=_as_plain, ensure_ascii=False)}"
        for key, value in values.items()
    ]


def _as_plain(value: Any) -> object:
    """Of what JSON lacks: ranges and arrays as lists, paths and NumPy's numbers as text."""
    return list(value) if isinstance(value, Iterable) else str(value)
