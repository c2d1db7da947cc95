"""The tables saved beside the page: units, word list, frequencies and the map."""

from dataclasses import fields

import numpy as np

from runner.direct.labelling import Labelling
from runner.direct.results import Comparison
from runner.spreadsheets import Columns
from tasks.comparison.analysis import MapCell

_OPENING_WORDS = 8


def tables(result: Comparison | Labelling) -> dict[str, Columns]:
    if isinstance(result, Labelling):
        return {}
    makers = {
        "units": unit_table,
        "words": word_table,
        "frequencies": frequency_table,
        "map": map_table,
    }
    return {name: make(result) for name, make in makers.items()}


def unit_table(result: Comparison) -> Columns:
    units = result.score.units
    division, names = units.division, np.array(units.division.names, dtype=object)
    shares = result.vote.shares
    # Each of two separate texts counts its own words.
    offsets = units.reference * division.word_counts[0] if division.separate else 0
    cite = division.cite or (lambda start, _stop: division.place_of(start))
    opening = min(_OPENING_WORDS, units.length)
    return {
        "unit": np.arange(1, len(shares) + 1),
        "source": [division.place_of(start) for start in units.starts],
        "first_word": units.starts - offsets + 1,
        "last_word": units.starts - offsets + units.length,
        "reference": names[units.reference.astype(int)],
        "predicted": np.where(np.isnan(shares), "", names[(shares > 0.5).astype(int)]),
        "agreement": np.maximum(shares, 1 - shares).round(3),
        "purity": units.purity.round(3),
        "opening": [" ".join(division.words[s : s + opening]) for s in units.starts],
        "passage": [cite(start, start + units.length) for start in units.starts.tolist()],
    }


def word_table(result: Comparison) -> Columns:
    names, matrix = result.score.counts
    first, second = (side.name for side in result.sides)
    rates = result.rates.values()
    return {
        "word": names,
        "count": matrix.sum(axis=0, dtype=np.int64),
        "per_10000_side_1": [one for one, _ in rates],
        "per_10000_side_2": [two for _, two in rates],
        "side_1": [first] * len(names),
        "side_2": [second] * len(names),
        "commoner_in": ["" if one == two else first if one > two else second for one, two in rates],
    }


def frequency_table(result: Comparison) -> Columns:
    names, matrix = result.score.counts
    counts = dict(zip(names, matrix.astype(np.int64).T.tolist(), strict=True))
    # With a space, which no word has: "unit" alone could be one of the columns.
    return {"unit number": range(1, len(matrix) + 1), **counts}


def map_table(result: Comparison) -> Columns:
    return {f.name: [getattr(cell, f.name) for cell in result.map] for f in fields(MapCell)}
