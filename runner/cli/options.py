"""Flags that several commands share, so that each means the same in all."""

import inspect
from collections.abc import Callable
from dataclasses import Field, fields
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from runner import options
from runner.errors import naming_flags

Command = TypeVar("Command", bound=Callable[..., None])

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object, not sentences.")]
Out = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Write a page, figures and tables here.")
]
Shelf = Annotated[
    Path | None,
    typer.Option(
        "--shelf",
        metavar="NAME|FILE",
        help="A shipped shelf (en, fr, de, en-1), your own, or none. Chosen by --language.",
    ),
]
Others = Annotated[
    list[Path] | None,
    typer.Option(
        "--others",
        metavar="FOLDER",
        help="Texts of the same kind by other people. They are never an answer. Repeatable.",
    ),
]
Sample = Annotated[
    int | None, typer.Option("--sample", metavar="N", help="Cut each text into pieces of N words.")
]
Measure = Annotated[
    str | None,
    typer.Option(
        "--measure",
        help="shelf, likeness, cosine-delta, delta (Burrows's), eder, min-max or corpus. "
        "Without it, shelf where one fits the texts, and else likeness.",
    ),
]
Metadata = Annotated[
    Path | None,
    typer.Option(
        "--metadata", metavar="TABLE", help="Who wrote each file: columns file and author."
    ),
]
Address = Annotated[
    str | None, typer.Option("--address", metavar="RAY", help="A Ray cluster: auto, or HOST:PORT.")
]
InProcess = Annotated[
    bool, typer.Option("--in-process", help="Run without Ray, on one core, for pdb.")
]


def _panel(title: str, declared: type) -> dict[str, Parameter]:
    """The flags of a class in `runner.options`, by their names in Python."""

    def parameter(field: Field[Any]) -> Parameter:
        about = field.metadata
        flag = typer.Option(
            about["flag"] or f"--{field.name.replace('_', '-')}",
            help=about["help"],
            metavar=about["metavar"] or None,
            rich_help_panel=title,
        )
        typed = about["typed"] or field.type
        kind = Annotated[typed, flag]  # type: ignore[valid-type]
        default = None if field.default == () else field.default
        return Parameter(field.name, Parameter.KEYWORD_ONLY, default=default, annotation=kind)

    return {field.name: parameter(field) for field in fields(declared)}


READ_AS = _panel("Reading", options.ReadOptions)
WORDS = _panel("Words", options.WordOptions)
VOCABULARY = _panel("What is counted", options.VocabularyOptions)
CLASSIFIER = VOCABULARY | _panel("Test", options.ClassifierOptions)
TEST = _panel("Test", options.SignificanceOptions)
MEASURED = READ_AS | WORDS | VOCABULARY


def taking(*groups: dict[str, Parameter]) -> Callable[[Command], Command]:
    """Give a command these flags, which arrive in its `**options`. Its own parameters win."""

    def extend(command: Command) -> Command:
        signature = inspect.signature(command)
        own = {name: p for name, p in signature.parameters.items() if p.kind != p.VAR_KEYWORD}
        shared = {name: p for group in groups for name, p in group.items() if name not in own}
        parameters = [*own.values(), *shared.values()]
        command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        command.__annotations__ |= {name: p.annotation for name, p in shared.items()}
        return naming_flags()(command)

    return extend
