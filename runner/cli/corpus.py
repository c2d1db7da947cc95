"""`runner corpus fetch`, `check` and `words`."""

import logging
import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli.console import out
from runner.cli.options import READ_AS, VOCABULARY, WORDS, taking
from runner.files import shell_word
from tasks.errors import InputError

log = logging.getLogger(__name__)

DEFAULT_CORPUS = Path("corpus")
_COUNTING = READ_AS | WORDS | {key: VOCABULARY[key] for key in ("masks", "keep", "punctuation")}

Corpus = Annotated[
    Path | None, typer.Option(help="Folder of texts. Default: the grid's, or ./corpus.")
]


def fetch(
    corpus: Corpus = None,
    mirror: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="Project Gutenberg mirror. Default: RUNNER_GUTENBERG_MIRROR, else pglaf.org's.",
        ),
    ] = None,
    grid: Annotated[
        str | None,
        typer.Option(metavar="NAME|FILE", help="Fetch this grid's books, such as replication's."),
    ] = None,
) -> None:
    """Download the paper's 14 public-domain books, or a grid's, except those already there."""
    from runner.study import corpus as texts

    folder, wanted = corpus or DEFAULT_CORPUS, list(texts.catalogue())
    if grid:
        from runner.study.config_file import load_config

        config = load_config(grid, corpus=corpus)
        folder, wanted = config.corpus, config.books
    names = list(filter(texts.fetchable, wanted))
    if not names:
        raise InputError(
            f"--grid {grid} has no book that can be downloaded. "
            f"`runner corpus check --grid {shell_word(grid)}` says where its texts go."
        )
    texts.fetch(folder, names, mirror=mirror)
    out.print(f"All {len(names)} public books are in {folder}.")
    if not grid:
        log.info("`runner corpus fetch --grid replication` fetches the books of that grid.")
    elif len(names) < len(wanted):
        log.info(
            f"{len(wanted) - len(names)} of the grid's texts cannot be downloaded. "
            f"`runner corpus check --grid {shell_word(grid)}` says where they go."
        )


def check(
    corpus: Corpus = None,
    grid: Annotated[
        str | None,
        typer.Option(metavar="NAME|FILE", help="Check what this grid needs, not the whole paper."),
    ] = None,
) -> None:
    """List the texts and models that are present or missing, and where each goes."""
    from runner.study.corpus.inventory import describe_grid, describe_paper

    lines = describe_grid(grid, corpus) if grid else describe_paper(corpus or DEFAULT_CORPUS)
    out.print("\n".join(lines))


@taking(_COUNTING)
def words(
    file: Annotated[
        Path, typer.Argument(help="A file or a folder. With --grid, also a text's name.")
    ],
    command: Annotated[
        str | None,
        typer.Option(
            "--as", metavar="COMMAND", help="Count as this command does, such as compare."
        ),
    ] = None,
    grid: Annotated[
        str | None, typer.Option(metavar="NAME|FILE", help="Count as a launch of this grid does.")
    ] = None,
    corpus: Corpus = None,
    **options: Any,
) -> None:
    """Print a text's words as the analysis sees them, one a line."""
    from runner.study.counted import words_for_command, words_for_grid

    given = {key: value for key, value in options.items() if value != _COUNTING[key].default}
    if grid and (command or given):
        raise InputError("With --grid, the config says how words are read. Give no other option.")
    if corpus and not grid:
        raise InputError("--corpus says where a grid's texts are. Add --grid, or leave it out.")
    _print_lines(
        words_for_grid(file, grid, corpus) if grid else words_for_command(file, command, **given)
    )


def _print_lines(lines: list[str]) -> None:
    """In UTF-8 whatever the locale, and quietly when the reader, such as `head`, stops early."""
    try:
        sys.stdout.buffer.write("".join(f"{line}\n" for line in lines).encode())
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        # Python flushes stdout again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
