"""How every command hands over its result: sentences or JSON, and the files of `--out`."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from runner.cli import console

if TYPE_CHECKING:
    from runner.direct.result import Result


def check_out(out: Path | None, names: Sequence[str], inputs: Iterable[Path | None]) -> None:
    """Refuse a folder that could not take the files, before any work is done."""
    if out is not None:
        from runner.out_folder import OutFolder

        OutFolder(out).check(names, [path for path in inputs if path])


def hand_over(result: "Result", as_json: bool, out: Path | None) -> None:
    if as_json:
        typer.echo(result.to_json())
    else:
        console.out.print(str(result.unlogged()))
    if out is not None:
        console.err.print(f"Report: {typer.format_filename(result.save(out))}")
