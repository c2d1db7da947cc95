"""The work on whole pairs: the style test, and the scores of measures."""

import dataclasses
import functools
import hashlib
import itertools
import logging
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from runner.execution import Executor
from runner.execution.pair_scoring import score_style
from runner.execution.scoring import describe_error
from runner.progress import showing_progress
from runner.runs.books import Books
from runner.runs.cache import content_key
from runner.runs.ledger import Ledger
from runner.runs.manifest import METHOD_VERSION, Manifest
from runner.study.config import STYLE
from runner.study.plan import PairOutcome
from runner.study.supplies import Study
from tasks import defaults
from tasks.classify import METHODS
from tasks.comparison.pooling import Procedure
from tasks.comparison.scoring import Test
from tasks.features.vocabulary import Vocabulary
from tasks.text.cleaning import CLEANING_VERSION, check_cleaning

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
    recipe = None
    if config.tests_style:
        cleaning = study.cleanings["ngram"] if shared else style.cleaning()
        assert cleaning is not None
        check_cleaning(cleaning)
        study.cleanings["style"] = cleaning
        recipe = [dataclasses.asdict(cleaning), config.layer, CLEANING_VERSION]
    elif config.style is None:
        log.info("The style test is left out. `style: true` runs it, at about 0.4 s a pair.")
    for book, document in study.documents.items():
        record, digest = study.manifest.texts[book], hashlib.sha256(document.text.encode())
        if recipe:
            own = content_key(record.sha256, digest.hexdigest(), recipe)
            record.words["style"] = record.words["ngram"] if shared else own
        if config.grid.measures:
            record.words["written"] = digest.hexdigest()[:32]


class PairWork:
    """Enters its pairs in the ledger, and computes those that have no result there."""

    def __init__(self, manifest: Manifest, books: Books, ledger: Ledger) -> None:
        self._manifest, self._books, self._ledger = manifest, books, ledger
        config = manifest.config
        self._styles: list[str] = []
        if config.tests_style:
            surrogates = min(config.surrogates, _MOST_SURROGATES)
            test = Test(
                manifest.null_as_run(defaults.NULL), surrogates, config.seed, config.sampler
            )
            style = config.for_style()
            keep = manifest.kept_words
            vocabulary = Vocabulary(
                features=None if keep else defaults.FEATURES, cull=style.cull, keep=keep
            )
            self._procedure = Procedure(METHODS[defaults.METHOD], test, vocabulary)
            masks = [Path(mask).name for mask in style.masks]
            basis = content_key(repr(test), style.cull, style.entities, masks, METHOD_VERSION)
            pairs = self._having("style", (pair.name for pair in config.pairs))
            self._styles = ledger.plan_pairs(STYLE, basis, pairs)

    @property
    def is_done(self) -> bool:
        return not self._styles

    def run(self, executor: Executor) -> None:
        if self._styles:
            score = functools.partial(score_style, procedure=self._procedure)
            work = ((pair, self._books.pair_words(pair, "style")) for pair in self._styles)
            with showing_progress(
                f"Testing {len(self._styles):,} pairs for style", len(self._styles)
            ) as advance:
                for pair, outcome in _outcomes(executor, score, work):
                    self._ledger.record_pair(pair, STYLE, outcome)
                    self._ledger.commit_soon()
                    advance(1)
        self._ledger.commit()

    def _having(self, stream: str, pairs: Iterable[str]) -> list[str]:
        """A run that began with an earlier release may lack a text that today's cannot read."""
        texts, sides = self._manifest.texts, self._manifest.pairs
        return [p for p in pairs if all(stream in texts[book].words for book in sides[p].books)]


def _outcomes(
    executor: Executor, function: Callable[[Any], Any], work: Iterable[tuple[str, object]]
) -> Iterator[tuple[str, Any]]:
    """Each name with its result, as they arrive. One task's error spares the others."""
    waiting, in_flight = iter(work), 0
    while True:
        for name, argument in itertools.islice(waiting, max(executor.slots() - in_flight, 0)):
            executor.submit(name, function, argument)
            in_flight += 1
        if not in_flight:
            return
        for name, value, error in executor.collect():
            in_flight -= 1
            yield name, PairOutcome("failed", error=describe_error(error)) if error else value
