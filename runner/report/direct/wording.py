"""A result in plain sentences, the same on the terminal and on the page."""

import numpy as np

from runner.direct.labelling import Labelling
from runner.direct.quoting import counted_noun
from runner.direct.results import Comparison
from runner.out_folder import figure_files
from runner.report.wording import p_text
from tasks.arrays import BoolArray
from tasks.comparison.analysis import MapCell
from tasks.defaults import ALPHA
from tasks.phrases import counted

OUT_FILES = (
    *("report.html", "result.json", "units.csv", "words.csv", "frequencies.csv", "map.csv"),
    *("zeta.csv", "examples.csv"),
    *figure_files("split", "close-look", "authorship"),
)

_NO_PROOF_OF_SAMENESS = "That is no proof that they are alike: the test can miss a real difference."
_NO_PROOF_OF_AUTHORS = (
    "That is no proof of two authors: a change of narrator, genre or period can do as much."
)


def format_p(p: float) -> str:
    return "< 0.001" if p < 0.001 else p_text(p, decimals=3)


def ngram_name(cell: MapCell) -> str:
    return f"{'character' if cell.tokens == 'char' else 'word'} {cell.n}-grams"


def verdict_sentences(result: Comparison | Labelling) -> list[str]:
    """The verdict, what it does not mean, and the notes."""
    numbers = f"MCC {result.mcc:.1f}, {p_clause(result.p)}, {result.null} null"
    if isinstance(result, Labelling):
        subject = "agreement between the predicted labels and the reference"
        doubt = "That is no proof that they are unrelated: the test can miss a real link."
        caution = "That does not say what the classifier found: style, genre or something else."
    else:
        subject = f"difference in style between {result.sides[0].name} and {result.sides[1].name}"
        doubt, caution = _NO_PROOF_OF_SAMENESS, _NO_PROOF_OF_AUTHORS
    if result.significant:
        sentences = [
            f"There is a significant {subject} ({numbers}).",
            "Random labels that are just as streaky seldom match the reference so well."
            if result.null != "permutation"
            else "Shuffled labels seldom match the reference so well.",
            caution,
        ]
    elif result.p < ALPHA:
        sentences = [
            f"The test cannot tell whether there is a significant {subject} ({numbers}).",
            f"It is borderline: p is under {ALPHA}, but with {result.surrogates:,} surrogates it "
            f"might really be as high as {format_p(result.p_wilson_high)}.",
            *(_obstacles(result) or ["Ask for more with --surrogates."]),
        ]
    else:
        sentences = [f"The test found no significant {subject} ({numbers}).", doubt]
        sentences += _obstacles(result)
    return [*sentences, *result.notes]


def method_sentences(result: Comparison | Labelling) -> list[str]:
    scale = "MCC runs from 50 (no agreement) to 100 (perfect)."
    if isinstance(result, Labelling):
        return [
            f"Units: {len(result.batch.reference):,}; {_boundaries(result.batch.reference)}.",
            scale,
        ]
    units = result.score.units
    chosen = "as asked" if result.settings.unit_length else "chosen from the lengths alone"
    settings = result.settings
    noun = "lemmas" if settings.lemmas else f"{counted_noun(settings.layer)}s"
    noun += " and marks" * settings.punctuation
    sentences = [
        f"{side.name}: {side.words:,} {noun} counted, {side.units:,} units."
        for side in result.sides
    ]
    features = result.score.procedure.vocabulary.noun.replace("words", noun)
    features += " of the list" * bool(settings.keep)
    sentences.append(
        f"Units of {result.unit_length:,} {noun} ({chosen}); {settings.method_name} on the "
        f"{len(result.score.counts.names)} commonest {features}."
    )
    if not units.division.separate:
        sentences.append(
            f"The reference has {_boundaries(units.reference)}. Units that span a boundary "
            f"({np.count_nonzero(units.purity < 1):,}) take the label of most of their words."
        )
    return [*sentences, scale]


def map_sentence(result: Comparison) -> str:
    return (
        f"{sum(cell.significant for cell in result.map)} of {len(result.map)} settings are "
        "significant after FDR correction. They show how far the sequential test's result holds, "
        "and do not decide."
    )


def answer(result: Labelling) -> str:
    """The verdict on a table of labels, in everyday words."""
    if result.significant:
        return "The labels match the reference better than chance would."
    return "The match could be chance." if result.can_be_significant else "This cannot be tested."


def paragraphs(result: Labelling) -> list[list[str]]:
    return [[answer(result), *verdict_sentences(result)], method_sentences(result)]


def _obstacles(result: Comparison | Labelling) -> list[str]:
    """Why a result could not have been significant."""
    if result.can_be_significant:
        return []
    separate = isinstance(result, Comparison) and result.score.units.division.separate
    cause = "too little text" if separate else "too few units or too few boundaries"
    best = f"the best possible p is {format_p(result.best_possible_p)}"
    if result.best_possible_p < ALPHA or 1 / (1 + result.surrogates) >= result.best_possible_p:
        return [
            f"With {result.surrogates:,} surrogates even a perfect classifier could not reach "
            f"significance: {best}, and too uncertain. Ask for more with --surrogates."
        ]
    return [f"Even a perfect classifier could not reach significance, with {cause}: {best}."]


def p_clause(p: float) -> str:
    return f"p {format_p(p)}" if p < 0.001 else f"p = {format_p(p)}"


def _boundaries(reference: BoolArray) -> str:
    return counted(int(np.count_nonzero(np.diff(reference))), "boundary", "boundaries")


def map_lines(result: Comparison) -> list[str]:
    lengths = sorted({cell.unit_length for cell in result.map})
    rows: dict[str, str] = {}
    for cell in result.map:
        entry = f"{cell.mcc:8.1f}{'*' if cell.significant else ' '}"
        rows[ngram_name(cell)] = rows.get(ngram_name(cell), "") + entry
    return [
        map_sentence(result),
        f"  {'MCC by unit length':<18}" + "".join(f"{n:8} " for n in lengths) + " (* significant)",
        *(f"  {name:<18}{entries}".rstrip() for name, entries in rows.items()),
    ]
