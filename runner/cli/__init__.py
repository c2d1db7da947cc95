"""The `runner` command. Commands import their heavy libraries only when they run."""

import importlib
import importlib.util
import logging
import sys

import typer

from runner.cli.console import err
from tasks.errors import InputError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, help="x")

for _name in ("studies", "explain", "own_texts", "calibrate", "corpus", "shelf"):
    if importlib.util.find_spec(f"runner.cli.{_name}"):
        importlib.import_module(f"runner.cli.{_name}").register(app)


@app.callback()
def _root() -> None:
    pass


def main() -> None:
    log = logging.getLogger("runner")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    try:
        app()
    except InputError as error:
        err.print(f"Error: {error}")
        sys.exit(2)
