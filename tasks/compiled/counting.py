"""The compiled loops that count n-grams. Part i has the n-grams `codes[starts[i]:stops[i]]`."""

import numpy as np
from numpy.typing import NDArray

from tasks.arrays import IntArray, Matrix
from tasks.compiled.kernel import kernel

Codes = NDArray[np.int32]


@kernel
def tally(codes: Codes, starts: IntArray, stops: IntArray, totals: NDArray[np.int32]) -> None:
    for part in range(len(starts)):
        for position in range(starts[part], stops[part]):
            totals[codes[position]] += 1


@kernel
def tally_groups(
    codes: Codes, starts: IntArray, stops: IntArray, groups: IntArray, totals: NDArray[np.int32]
) -> None:
    """In how many groups each n-gram occurs. A group's parts follow each other."""
    latest = np.full(len(totals), -1, np.int32)
    for part in range(len(starts)):
        for position in range(starts[part], stops[part]):
            code = codes[position]
            totals[code] += latest[code] != groups[part]
            latest[code] = groups[part]


@kernel
def fill(codes: Codes, starts: IntArray, stops: IntArray, columns: Codes, matrix: Matrix) -> None:
    """Count the n-grams that have a column."""
    for part in range(len(starts)):
        for position in range(starts[part], stops[part]):
            column = columns[codes[position]]
            if column >= 0:
                matrix[part, column] += 1


@kernel
def find_first(codes: Codes, columns: Codes, places: IntArray) -> None:
    """Where each column's n-gram first stands. `places` holds -1 to begin with."""
    missing = len(places)
    for position in range(len(codes)):
        column = columns[codes[position]]
        if column >= 0 and places[column] < 0:
            places[column] = position
            missing -= 1
            if not missing:
                return
