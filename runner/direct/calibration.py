"""Run a calibration, on simulated labels or on a user's own text."""

import logging
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import pandas as pd

from runner.direct.door import entry_point
from runner.direct.result import Result
from runner.direct.settings import Settings, counting_methods
from runner.execution import Executor
from runner.io.account import warn_of_language
from runner.io.documents import open_document
from runner.progress import showing_progress
from runner.spreadsheets import records
from tasks import defaults
from tasks.calibration.own_text import COMMANDS, LEAST_WORDS, ROTATION, OwnText, OwnTheories
from tasks.calibration.simulated import SIMULATED
from tasks.calibration.trials import (
    SURROGATES,
    TrialRange,
    count_rejections,
    plan_trials,
    rate_table,
)
from tasks.classify import METHODS
from tasks.errors import InputError
from tasks.registry import look_up
from tasks.significance import NULLS

log = logging.getLogger(__name__)

_TEXT_TRIALS_A_TASK = 10


@dataclass(frozen=True, eq=False)
class Calibration(Result):
    REPORT = "runner.report.direct.calibration"

    table: pd.DataFrame
    params: dict[str, object]
    """What decides the table, for its record in MLflow."""

    def to_dict(self) -> dict[str, Any]:
        return {"rates": records(self.table), "settings": self.params, **super().to_dict()}


@entry_point()
def calibrate(
    executor: Callable[[], AbstractContextManager[Executor]],
    *,
    trials: int | None = None,
    nulls: Sequence[str] = (),
    text: Path | None = None,
    method: str | None = None,
    seed: int = defaults.SEED,
    **options: Any,
) -> Calibration:
    """No `nulls`, or no `method`, means all of them. `options` are those of `compare`."""
    chosen = tuple(dict.fromkeys(nulls or NULLS))
    versions = {f"version.{null}": look_up(NULLS, null, "null").version for null in chosen}
    settings = Settings.of(method=method or defaults.METHOD, **options)
    trials = trials or (defaults.TEXT_TRIALS if text else defaults.TRIALS)
    params: dict[str, object] = {"trials": trials, "surrogates": SURROGATES, "seed": seed}
    params["sampler"] = settings.sampler
    if text:
        words = _words_of(text, settings)
        scenarios = [
            OwnText(command, name, replace(settings, method=name).procedure(), words, planted)
            for planted in (False, True)
            for command in COMMANDS
            for name in ([method] if method else counting_methods())
        ]
        theories = [OwnTheories(words, planted) for planted in (False, True)]
        settings.check_characters(words)
        plan = plan_trials(scenarios, trials, chosen, seed, settings.sampler, _TEXT_TRIALS_A_TASK)
        plan += plan_trials(theories, trials, (ROTATION,), seed, per_task=_TEXT_TRIALS_A_TASK)
        params |= {"text": text.name, "language": settings.language}
    else:
        _warn_of_text_options(settings, method)
        plan = plan_trials(SIMULATED, trials, chosen, seed, settings.sampler)
    table = _run(plan, executor)
    notes = tuple(
        f"{name} is trained on units from both sides and learns their themes, so it can raise too "
        "many false alarms under any null."
        for name, each in METHODS.items()
        if each.supervised and name in set(table.get("method", ()))
    )
    return Calibration(table, params | versions, notes=notes)


def _words_of(path: Path, settings: Settings) -> list[str]:
    cleaning = settings.cleaning()
    document = open_document(path, settings, cleaning)
    words = list(document.words(cleaning))
    if len(words) < LEAST_WORDS:
        # Masked words are no part of the count that is promised.
        plain = replace(cleaning, entities="none", masked=())
        if (count := len(document.words(plain))) < LEAST_WORDS:
            raise InputError(
                f"{path} has {count:,} words, too few to divide into blocks and test. "
                f"Give a text of at least {LEAST_WORDS:,} words."
            )
    warn_of_language(str(path), document.text, settings.language)
    return words


def _warn_of_text_options(settings: Settings, method: str | None) -> None:
    plain = Settings(sampler=settings.sampler)
    given = [f.name for f in fields(plain) if getattr(settings, f.name) != getattr(plain, f.name)]
    if given := list(dict.fromkeys(given + ["method"] * bool(method))):
        log.warning("Without --text, these options have no effect: %s.", ", ".join(given))


def _run(
    plan: list[TrialRange], executor: Callable[[], AbstractContextManager[Executor]]
) -> pd.DataFrame:
    scenarios = list({work.scenario.title(): work.scenario for work in plan}.values())
    # A text that is too short for its options is refused here, before Ray starts.
    for scenario in scenarios:
        scenario.columns()
    finished = []
    total = sum(len(work.numbers) for work in plan)
    with executor() as opened, showing_progress("Calibrating", total) as advance:
        for work, rejected in opened.map_unordered(count_rejections, plan):
            finished.append((work, rejected))
            advance(len(work.numbers))
    return rate_table(scenarios, finished)
