"""Columns of labels, typed by hand or written by another program."""

import re
from collections.abc import Sequence
from pathlib import Path

from runner.io.tables import Row, read_table
from tasks.errors import InputError
from tasks.phrases import listed

# What R, pandas, databases and spreadsheets write into an empty cell.
_MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "#ref!", "#value!", "#name?", "#div/0!"}
# Not NFKC, which would also merge the sources P¹ and P₁.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_LISTED = 8


def label_key(label: str) -> str:
    """One key for the spellings of a label: `J` and ` j`, or `1` and `1.0`."""
    plain = " ".join(label.translate(_FULL_WIDTH).casefold().split())
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", plain)


def column_labels(path: Path, rows: Sequence[Row], column: str) -> list[str]:
    """Each row's label, spelt as it is where it first appears."""
    spellings: dict[str, str] = {}
    labels = []
    for row in rows:
        label = " ".join(row.values[column].split())
        if label_key(label) in _MISSING:
            cause = f"holds {label!r}, which stands for no value" if label else "is empty"
            raise InputError(
                f"{path}, row {row.number}: the label is missing, as the `{column}` cell {cause}. "
                "Fill it in, or delete the row."
            )
        labels.append(spellings.setdefault(label_key(label), label))
    return labels


def describe_labels(labels: Sequence[str], rows: Sequence[int]) -> str:
    """The different labels, each with its first row, by which a slip of the pen can be found."""
    first: dict[str, int] = {}
    for label, row in zip(labels, rows, strict=True):
        first.setdefault(label, row)
    return listed((f"{label[:40]!r} (row {row})" for label, row in first.items()), _LISTED)


def read_labels(path: Path, *, encoding: str | None = None) -> tuple[list[str], list[str]]:
    """The `predicted` and `reference` columns, each with at most two different labels."""
    rows = read_table(path, required=("predicted", "reference"), encoding=encoding)
    predicted, reference = (_two_valued(path, rows, name) for name in ("predicted", "reference"))
    return predicted, reference


def _two_valued(path: Path, rows: Sequence[Row], column: str) -> list[str]:
    labels = column_labels(path, rows, column)
    if len(set(labels)) > 2:
        raise InputError(
            f"{path}: `{column}` has {len(set(labels)):,} different labels, and the test takes "
            f"two: {describe_labels(labels, [row.number for row in rows])}. Correct any slip, "
            "keep the rows of two labels, or set one against the rest."
        )
    return labels
