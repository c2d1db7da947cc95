"""`runner shelf build` and `evaluate`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from runner.cli.console import out
from runner.cli.options import READ_AS, AsJson, Metadata, taking

if TYPE_CHECKING:
    from tasks.authorship.evaluation import Interval, Performance

Folders = Annotated[
    list[Path],
    typer.Argument(metavar="FOLDER...", help="Books named Author_Title, or in authors' folders."),
]
Exclude = Annotated[
    list[str] | None, typer.Option(metavar="AUTHOR_TITLE", help="A book to leave out. Repeatable.")
]


@taking(READ_AS)
def build(
    folders: Folders,
    file: Annotated[Path, typer.Option("--out", metavar="FILE", help="The shelf to write.")],
    scope: Annotated[
        str | None,
        typer.Option(help='Said with every reading, such as "German novels of 1850-1900".'),
    ] = None,
    credit: Annotated[
        str | None, typer.Option(help="Where the books come from. It is kept in the file.")
    ] = None,
    exclude: Exclude = None,
    metadata: Metadata = None,
    **read_as: Any,
) -> None:
    """Build a shelf from books of known authorship. It holds statistics, and no text."""
    from runner.direct.shelf import write_shelf
    from runner.io.read_as import ReadAs

    shelf = write_shelf(
        folders,
        file,
        ReadAs(**read_as),
        scope=scope,
        credit=credit,
        metadata=metadata,
        exclude=exclude or (),
    )
    authors, longest = len({book.author for book in shelf.books}), shelf.known[0]
    out.print(
        f"Wrote {file}: {len(shelf.books)} books by {authors} authors. Whole books read same below "
        f"{longest.same_below:.3f} and different above {longest.different_above:.3f}."
    )


@taking(READ_AS)
def evaluate(
    folders: Folders,
    exclude: Exclude = None,
    metadata: Metadata = None,
    as_json: AsJson = False,
    **read_as: Any,
) -> None:
    """Measure how a shelf of these books reads authors that it has never seen."""
    from runner.direct.door import heard_warnings
    from runner.direct.shelf import evaluate_shelf
    from runner.io.read_as import ReadAs

    with heard_warnings() as notes:
        results = evaluate_shelf(
            folders, ReadAs(**read_as), metadata=metadata, exclude=exclude or ()
        )
    if as_json:
        found = {"results": list(map(asdict, results)), "notes": notes}
        out.print(json.dumps(found, indent=2, allow_nan=False))
    else:
        out.print("\n".join(_table(results)))


def _table(results: list["Performance"]) -> list[str]:
    def percent(share: "Interval") -> str:
        return f"{100 * share.value:.1f} ({100 * share.low:.0f}–{100 * share.high:.0f})"

    rows = [["words", "measure", "AUC", "authors", "same %", "unclear %", "different %"]]
    for result in results:
        words = " v ".join(dict.fromkeys(f"{n:,}" if n else "whole" for n in result.words))
        auc = f"{result.auc.value:.3f} ({result.auc.low:.2f}–{result.auc.high:.2f})"
        rows += [
            [words, result.measure, auc, "two", *map(percent, result.different_authors.values())],
            ["", "", "", "one", *map(percent, result.same_author.values())],
        ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows),
        f"{results[0].same_author_pairs} pairs of books by one author and "
        f"{results[0].different_author_pairs} by two; 95% intervals from resampling authors.",
        f"At most {max(result.turned_away for result in results):.1%} of a length's pairs were "
        "unclear for being unlike the shelf.",
    ]
