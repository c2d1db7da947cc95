"""The scores of a study's measures. Each is fitted on all the texts that the run folder holds."""

import hashlib
import logging
import math
from collections.abc import Callable, Sequence
from typing import Any

from runner.direct.authorship import choose_shelf
from runner.errors import WorkError
from runner.execution import Executor, pair_scoring
from runner.execution.pair_scoring import Side, Sides
from runner.progress import showing_progress
from runner.runs.books import Books
from runner.runs.cache import content_key
from runner.runs.ledger import Ledger
from runner.runs.manifest import METHOD_VERSION, Manifest
from runner.study.config import AUTO, NEURAL, Grid
from runner.study.pair_work import outcomes, pairs_with
from runner.study.plan import PairOutcome, Source, Stream
from tasks.authorship.measures import LIKENESS, SHELF
from tasks.authorship.measures.on_shelf import misfit
from tasks.authorship.shelf import Shelf
from tasks.authorship.texts import Profile, profile_text
from tasks.errors import InputError

log = logging.getLogger(__name__)

# A run finishes its readings on the shelf that it began with. Its cleaning tells its release.
_SHELF_BY_CLEANING_VERSION = {2: "en-1"}
_EMBEDDED_WORDS = 250
"""Units of about this length fit the window of most encoders."""


def embedded_length(grid: Grid) -> int:
    """The one unit length at which the measure `neural` embeds."""
    return min(grid.unit_lengths, key=lambda n: abs(math.log(n / _EMBEDDED_WORDS)))


def shelf_of(manifest: Manifest) -> Shelf | None:
    """The shelf that the study's measures may use. One that is asked for must be usable."""
    config = manifest.config
    if not {AUTO, SHELF} & set(config.grid.measures):
        return None
    name, shelf = config.shelf, None
    asked = SHELF in config.grid.measures or name not in (None, "none")
    if not name and config.language == "en":
        name = _SHELF_BY_CLEANING_VERSION.get(manifest.settings["cleaning_version"])
    if name != "none" and config.measures_as_written and (asked or not config.synthetic):
        shelf = choose_shelf(name, config.language)
    if asked and not shelf:
        raise InputError(
            f"grid.measures: no shelf fits these texts in the language {config.language}. A shelf "
            "counts words as they are written, with no `layer`, `boundaries` or `diacritics`. Name "
            "one with the key `shelf` (`runner shelf build` makes it), or use the measure likeness."
        )
    return shelf


class _Pairs:
    """The folder's pairs whose texts have the words of a stream."""

    def __init__(self, manifest: Manifest, books: Books, stream: Stream) -> None:
        # An earlier launch may have stopped before it stored the words of its own pairs.
        earlier = manifest.texts.keys() - manifest.config.books
        lost = {
            b
            for b in earlier
            if stream in manifest.texts[b].words and not books.has_words(b, stream)
        }
        whole = (name for name, pair in manifest.pairs.items() if lost.isdisjoint(pair.books))
        self.names = pairs_with(manifest, stream, whole)
        pairs = [manifest.pairs[name] for name in self.names]
        keys = {book: manifest.texts[book].words[stream] for pair in pairs for book in pair.books}
        # By content, so that copies count once, and neither names nor their order move a score.
        self.titles = dict(sorted((key, book) for book, key in keys.items()))

        def side(texts: list[str]) -> Side:
            return tuple(self.titles[keys[book]] for book in texts)

        self.sides = [(side(pair.text_1), side(pair.text_2)) for pair in pairs]
        self.digest = content_key(list(self.titles), self.names)

    def as_texts(self) -> tuple[list[Side], list[Sides]]:
        """What is measured as one text, and the pairs of those.

        A side's texts are joined, which shows a measure how one author varies. But where each is
        also a side by itself they stay apart, or the larger side would lie closer than those do.
        """
        alone = {side[0] for pair in self.sides for side in pair if len(side) == 1}
        split = {s: list(zip(s)) if alone.issuperset(s) else [s] for p in self.sides for s in p}
        place = {title: number for number, title in enumerate(self.titles.values())}
        texts = sorted(set().union(*split.values()), key=lambda text: [place[t] for t in text])
        names = {side: tuple(map("+".join, own)) for side, own in split.items()}
        return texts, [(names[one], names[two]) for one, two in self.sides]


class PairMeasuring:
    """Enters each pair under each measure in the ledger, and computes what has no result there."""

    def __init__(self, manifest: Manifest, books: Books, ledger: Ledger) -> None:
        self._manifest, self._books, self._ledger = manifest, books, ledger
        self._shelf, grid = shelf_of(manifest), manifest.config.grid
        self._written = _Pairs(manifest, books, "written")
        self._embedded = _Pairs(manifest, books, "neural")
        self._length = embedded_length(grid)
        shelf = self._shelf and hashlib.sha256(self._shelf.space.mean.tobytes()).hexdigest()
        # A user's function needs no digest here: the manifest refuses a changed one.
        self._left = [
            name
            for name in grid.measures
            if name != NEURAL and self._plan(name, self._written, name in (AUTO, SHELF) and shelf)
        ]
        self._neural: dict[str, str] = {}
        for name in manifest.config.neural.with_rivals([NEURAL] * (NEURAL in grid.measures)):
            encoder = name.partition("@")[2]
            record = manifest.encoders.get(encoder)
            if record and self._plan(name, self._embedded, record, self._length):
                self._neural[name] = encoder

    @property
    def is_done(self) -> bool:
        return not (self._left or self._neural)

    @property
    def sources(self) -> list[Source]:
        """What must be embedded before `finish_neural`."""
        pairs, encoders = self._embedded.names, self._neural.values()
        return [(pair, self._length, encoder) for encoder in encoders for pair in pairs]

    def run(self, executor: Executor) -> None:
        """All but the neural measures. The shelf's own readings go into the manifest."""
        try:
            if self._shelf and {AUTO, SHELF} & set(self._left):
                self._on_shelf(executor, self._shelf)
            if self._left:
                self._fitted_here(executor)
        except WorkError as error:
            for name in list(self._left):
                self._record(name, PairOutcome("failed", error=str(error)))

    def finish_neural(self, errors: dict[str, str]) -> None:
        """From the stored embeddings. `errors` says, by encoder, why some could not be made."""
        for name, encoder in self._neural.items():
            words = {t: self._books.word_count(t, "neural") for t in self._embedded.titles.values()}
            try:
                means = {
                    title: self._books.mean_embedding(title, self._length, encoder)
                    for title in words
                    if words[title] >= self._length
                }
            except InputError as error:
                self._record(name, PairOutcome("failed", error=errors.get(encoder, str(error))))
            else:
                sides = self._embedded.sides
                self._record(name, pair_scoring.score_by_embeddings(name, means, words, sides))

    def fail_neural(self, error: str) -> None:
        """Where no encoder could be had, so that no text has the words for one."""
        if NEURAL in (config := self._manifest.config).grid.measures:
            for name in set(config.neural.with_rivals([NEURAL])) - self._ledger.scored_names():
                for pair in self._ledger.plan_pairs(name, "", [pair.name for pair in config.pairs]):
                    self._ledger.record_pair(pair, name, PairOutcome("failed", error=error))
        self._neural.clear()

    def _plan(self, name: str, pairs: _Pairs, *tools: object) -> bool:
        basis = content_key(pairs.digest, tools, METHOD_VERSION)
        return bool(self._ledger.plan_pairs(name, basis, pairs.names))

    def _on_shelf(self, executor: Executor, shelf: Shelf) -> None:
        """A side's texts are joined, since the shelf's distance allows for their length."""
        shared, pairs = executor.share(shelf), self._written.sides
        sides = sorted({side for pair in pairs for side in pair})
        profiles = dict(zip(sides, self._read(executor, sides, profile_text, shared), strict=True))
        names = [name for name in self._left if name in (AUTO, SHELF)]
        if AUTO in names and (why := _unfit(profiles)):
            log.info(f"The measure `auto` is likeness, and not the shelf's distance. {why}")
            names.remove(AUTO)
        if not names:
            return
        work = [(SHELF, (profiles, pairs, shared))]
        ((_, found),) = outcomes(executor, pair_scoring.score_on_shelf, work)
        if not isinstance(found, PairOutcome):
            for pair, (_, reading) in zip(self._written.names, found, strict=True):
                self._keep_reading(pair, reading)
            found = [outcome for outcome, _ in found]
        for name in names:
            self._record(name, found)

    def _keep_reading(self, pair: str, reading: dict[str, Any] | None) -> None:
        old = self._manifest.authorship.pop(pair, None)
        # One of an earlier release names no measure, and stays unless a shelf is asked for.
        if old and "measure" not in old and not self._manifest.config.shelf:
            if reading and reading["reading"] == old["reading"]:
                old["likelihood_ratio"] = reading["likelihood_ratio"]
            reading = old
        if reading:
            self._manifest.authorship[pair] = reading

    def _fitted_here(self, executor: Executor) -> None:
        config, (sides, pairs) = self._manifest.config, self._written.as_texts()
        layer = None if config.measures_as_written else config.layer
        read = self._read(executor, sides, pair_scoring.open_text, config.language, layer)
        texts = executor.share(dict(zip(map("+".join, sides), read, strict=True)))
        meant = {AUTO: LIKENESS} | {code.name: code for code in config.grid.own}
        work = [(n, (texts, pairs, meant.get(n, n), config.language)) for n in self._left]
        for name, found in outcomes(executor, pair_scoring.score_by_measure, work):
            self._record(name, found)

    def _read(
        self, executor: Executor, sides: list[Side], read: Callable[..., Any], *options: object
    ) -> list[Any]:
        """A task for each side."""
        found = dict.fromkeys(sides)
        work = (
            (side, ("\n\n".join(self._books.words(title, "written") for title in side), *options))
            for side in sides
        )
        with showing_progress(f"Measuring {len(found):,} texts", len(found)) as advance:
            for side, value in outcomes(executor, read, work):
                found[side] = value
                advance(1)
        for side, value in found.items():
            if isinstance(value, PairOutcome):
                raise WorkError(f"{value.error} (in {'+'.join(side)})")
        return list(found.values())

    def _record(self, name: str, found: PairOutcome | Sequence[PairOutcome]) -> None:
        """An outcome for each pair, or one for all."""
        pairs = (self._embedded if name in self._neural else self._written).names
        found = [found] * len(pairs) if isinstance(found, PairOutcome) else found
        for pair, outcome in zip(pairs, found, strict=True):
            self._ledger.record_pair(pair, name, outcome)
        self._left = [other for other in self._left if other != name]
        if error := next((outcome.error for outcome in found if outcome.error), None):
            log.warning(f"The measure {name} failed: {error}")


def _unfit(profiles: dict[Side, Profile]) -> str | None:
    """A stray short text or book of verse is no reason to give up the shelf for all the others."""
    unmeasured = [(side, each.fault) for side, each in profiles.items() if each.fault]
    if len(unmeasured) > 2 + len(profiles) / 10:
        return f"{'+'.join(unmeasured[0][0])} {unmeasured[0][1]}."
    return misfit(list(profiles.values()))
