"""The `runner` command. Commands import their heavy libraries only when they run."""

import atexit
import gc
import io
import logging
import os
import signal
import sys
from collections.abc import Callable
from typing import Annotated

import typer

import runner
from runner.cli import (
    attribute,
    calibrate,
    corpus,
    direct,
    distances,
    explain,
    init,
    partition,
    scan,
    shelf,
    studies,
)
from runner.cli.console import err, out
from runner.errors import WorkError
from tasks.errors import InputError
from tasks.threads import ONE_THREAD

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

_STUDY, _TEXTS, _SUPPLIES = "Run a study", "Ask about your own texts", "Supplies and checks"
_PANELS: dict[str, tuple[Callable[..., None], ...]] = {
    _STUDY: (
        studies.launch,
        studies.status,
        studies.ui,
        studies.report,
        explain.explain,
        init.init,
    ),
    _TEXTS: (
        direct.compare,
        partition.partition,
        scan.scan,
        distances.distances,
        attribute.attribute,
        direct.test,
    ),
    _SUPPLIES: (calibrate.calibrate,),
}
for _panel, _commands in _PANELS.items():
    for _command in _commands:
        app.command(rich_help_panel=_panel)(_command)


def _add_group(name: str, purpose: str, *commands: Callable[..., None]) -> None:
    group = typer.Typer(no_args_is_help=True, help=purpose)
    for command in commands:
        group.command()(command)
    app.add_typer(group, name=name, rich_help_panel=_SUPPLIES)


_add_group("corpus", "Download, check and inspect texts.", corpus.fetch, corpus.check, corpus.words)
_add_group("shelf", "Build and test a shelf of known authors.", shelf.build, shelf.evaluate)


def _show_version(wanted: bool) -> None:
    if wanted:
        out.print(runner.__version__)
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Did a classifier find a difference in style, or only passages that share a theme?

    To see it work, run: runner launch --grid demo
    """


class _ToStderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        err.print(prefix + record.getMessage())


def main() -> None:
    os.environ.update(ONE_THREAD)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks must not cost the user the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    log = logging.getLogger("runner")
    log.handlers, log.propagate = [_ToStderr()], False
    log.setLevel(logging.INFO)
    # Slurm, Kubernetes and `ray job stop` end a job this way. It should stop as for Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Imports and lists of words are millions of objects that never become garbage.
    gc.set_threshold(100_000, 20)
    atexit.register(gc.freeze)
    try:
        app()
    except (InputError, WorkError) as error:
        err.print(f"Error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
