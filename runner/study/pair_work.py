"""The work on whole pairs: the words that it reads, its tasks, and the style test."""

import dataclasses
import hashlib
import logging
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from runner.execution import Executor
from runner.execution.executor import Work
from runner.execution.pair_scoring import score_style
from runner.execution.scoring import describe_error
from runner.progress import showing_progress
from runner.runs.books import Books
from runner.runs.cache import content_key
from runner.runs.ledger import Ledger
from runner.runs.manifest import METHOD_VERSION, Manifest
from runner.study.config import NEURAL, STYLE
from runner.study.plan import PairOutcome, Stream
from runner.study.supplies import Study
from tasks import defaults
from tasks.classify import METHODS
from tasks.comparison.pooling import Procedure
from tasks.comparison.scoring import Test
from tasks.features.vocabulary import Vocabulary
from tasks.text.cleaning import CLEANING_VERSION, Cleaning, check_cleaning

log = logging.getLogger(__name__)

_MOST_SURROGATES = 10_000
"""Each of the style test's hundred batches draws that many, and all are kept until its end."""


def add_streams(study: Study) -> None:
    """Name the words that the style test and the measures read, so that the folder keeps them."""
    config, style = study.manifest.config, study.manifest.config.for_style()
    shared = "ngram" in study.cleanings and (style.entities, style.masks) == (
        config.entities,
        config.masks,
    )
    added: dict[Stream, Cleaning | None] = {}
    if config.tests_style:
        added["style"] = study.cleanings["ngram"] if shared else style.cleaning()
    elif config.style is None:
        log.info("The style test is left out. `style: true` runs it, at about 0.4 s a pair.")
    if set(config.grid.measures) - {NEURAL}:
        words = dataclasses.replace(config.read_as().cleaning(), diacritics=config.diacritics)
        added["written"] = None if config.measures_as_written else words
    for stream, cleaning in added.items():
        recipe = cleaning and [dataclasses.asdict(cleaning), config.layer, CLEANING_VERSION]
        if cleaning:
            check_cleaning(cleaning)
        for book, document in study.documents.items():
            record, digest = study.manifest.texts[book], hashlib.sha256(document.text.encode())
            own = content_key(record.sha256, digest.hexdigest(), recipe)
            record.words[stream] = record.words["ngram"] if shared and stream == "style" else own
    study.cleanings.update(added)


class StyleTests:
    """Enters its pairs in the ledger, and computes those that have no result there."""

    def __init__(self, manifest: Manifest, books: Books, ledger: Ledger) -> None:
        self._books, self._ledger = books, ledger
        config = manifest.config
        self._styles: list[str] = []
        if config.tests_style:
            surrogates = min(config.surrogates, _MOST_SURROGATES)
            test = Test(
                manifest.null_as_run(defaults.NULL), surrogates, config.seed, config.sampler
            )
            style = config.for_style()
            keep = manifest.kept_words
            features, marks = None if keep else defaults.FEATURES, config.punctuation
            vocabulary = Vocabulary(
                features=features, cull=style.cull, keep=keep, punctuation=marks
            )
            self._procedure = Procedure(METHODS[defaults.METHOD], test, vocabulary)
            masks = [Path(mask).name for mask in style.masks]
            basis = content_key(repr(test), style.cull, style.entities, masks, METHOD_VERSION)
            pairs = pairs_with(manifest, "style", (pair.name for pair in config.pairs))
            self._styles = ledger.plan_pairs(STYLE, basis, pairs)

    @property
    def is_done(self) -> bool:
        return not self._styles

    def run(self, executor: Executor) -> None:
        if self._styles:
            words = self._books.pair_words
            work = ((pair, (words(pair, "style"), self._procedure)) for pair in self._styles)
            with showing_progress(
                f"Testing {len(self._styles):,} pairs for style", len(self._styles)
            ) as advance:
                for pair, outcome in outcomes(executor, score_style, work):
                    self._ledger.record_pair(pair, STYLE, outcome)
                    self._ledger.commit_soon()
                    advance(1)
        self._ledger.commit()


def pairs_with(manifest: Manifest, stream: Stream, pairs: Iterable[str]) -> list[str]:
    """A text may be from a launch that needed no such words, or be unreadable for this release."""
    texts, sides = manifest.texts, manifest.pairs
    return [p for p in pairs if all(stream in texts[book].words for book in sides[p].books)]


def outcomes(executor: Executor, function: Callable[..., Any], work: Work) -> Iterator[Any]:
    """Each name with its result, as they arrive. One task's error spares the others."""
    for name, value, error in executor.run_all(function, work):
        yield name, PairOutcome("failed", error=describe_error(error)) if error else value
