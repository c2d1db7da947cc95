"""How every command hands over its result: sentences or JSON, and the files of `--out`."""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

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
        show_page(result.save(out))


def show(result: Any, paragraphs: Callable[[Any], list[list[str]]], as_json: bool) -> None:
    if as_json:
        typer.echo(json.dumps(result.to_dict(), indent=2, allow_nan=False))
    else:
        console.out.print("\n\n".join("\n".join(block) for block in paragraphs(result)))


def show_page(page: Path) -> None:
    console.err.print(f"Report: {typer.format_filename(page)}")
