"""Flags that several commands share. Each is declared once, so it means the same in all."""

import inspect
from collections.abc import Callable
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from tasks import defaults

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


def _panel(title: str, *rows: tuple[str, str, Any, Any, str]) -> dict[str, Parameter]:
    """Each row has an option's name in Python, its flag, type, default and help."""
    return {
        name: Parameter(
            name,
            Parameter.KEYWORD_ONLY,
            default=default,
            annotation=Annotated[kind, typer.Option(flag, help=text, rich_help_panel=title)],
        )
        for name, flag, kind, default, text in rows
    }


# fmt: off
READING = _panel(
    "Reading",
    ("language", "--language", str, defaults.LANGUAGE, "The texts' language, such as de."),
    ("encoding", "--encoding", str | None, None, "Such as cp1251. Detected if not given."),
    ("format", "--format", str | None, None, "The files' format. Detected if not given."),
    ("layer", "--layer", str, defaults.LAYER, "What is counted: word, lemma, pos or morph."),
    ("speaker", "--speaker", list[str] | None, None, "Only this speaker's words. Repeatable."),
    ("select", "--select", str | None, None, "Only these elements of an XML file, by XPath."),
    ("field", "--field", str | None, None, "The JSON field, or table column, that has the text."),
    ("spelling", "--spelling", str, defaults.SPELLING, "keep, or merge spellings such as u and v."),
    ("boundaries", "--boundaries", str, defaults.BOUNDARIES,
     "Words in Chinese, Japanese, Thai or Tibetan: characters, or your own spaces."),
)
WORDS = _panel(
    "Words",
    ("entities", "--entities", str, defaults.ENTITIES,
     "How names are dropped: none, capitals or spacy."),
    ("spacy_model", "--spacy-model", str, defaults.SPACY_MODEL,
     "A spaCy pipeline: name or folder."),
    ("masks", "--mask", list[str], list(defaults.MASKS),
     "Words to drop: pronouns, titles, a file of words, or none. Repeatable."),
    ("lemmas", "--lemmas", bool, False, "Count lemmas, from the spaCy pipeline."),
    ("diacritics", "--diacritics", str, defaults.DIACRITICS, "keep or strip."),
)
CLASSIFIER = _panel(
    "Test",
    ("cull", "--cull", float, defaults.CULL,
     "Least count per 10,000 words on each side; 0 keeps all."),
    ("method", "--method", str, defaults.METHOD,
     "delta-kmeans, tfidf-kmeans, zscore-kmeans or tfidf-imposters."),
    ("unit_length", "--unit-length", int | None, None,
     "Words in a unit. Chosen from the texts' lengths if not given."),
)
TEST = _panel(
    "Test",
    ("null", "--null", str, defaults.NULL, "calibrated, paper, shift or permutation."),
    ("surrogates", "--surrogates", int, defaults.SURROGATES, "Random labellings in a test."),
    ("sampler", "--sampler", str, defaults.SAMPLER,
     "How surrogates are drawn: windows is quicker, independent is the paper's way."),
    ("seed", "--seed", int, defaults.SEED, "The same seed gives the same result."),
)
# fmt: on
PROFILED_WORDS = {name: WORDS[name] for name in ("diacritics", "spacy_model")}


def taking(*groups: dict[str, Parameter]) -> Callable[[Command], Command]:
    """Give a command these flags, which arrive in its `**options`. Its own parameters win."""

    def extend(command: Command) -> Command:
        signature = inspect.signature(command)
        own = {name: p for name, p in signature.parameters.items() if p.kind != p.VAR_KEYWORD}
        shared = {name: p for group in groups for name, p in group.items() if name not in own}
        parameters = [*own.values(), *shared.values()]
        command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        command.__annotations__ |= {name: p.annotation for name, p in shared.items()}
        return command

    return extend
