"""The driver's loop: keep the executor fed, store what arrives, and try failures again."""

import logging
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Sequence

from runner.execution import Done, Executor
from runner.execution.executor import NoEncoderError
from runner.execution.scoring import Outcome, Scoring, describe_error, score_jobs
from runner.progress import showing_progress
from runner.runs.books import Books, Chunk
from runner.runs.encoders import settled
from runner.runs.ledger import Ledger
from runner.runs.manifest import Manifest
from runner.study.config_neural import naming_rival
from runner.study.cost import embedding_seconds
from runner.study.plan import Job, Source, WorkItem
from tasks.errors import InputError

log = logging.getLogger(__name__)

ATTEMPTS = 3
_MOST_FAILURES_SHOWN = 5


class Scheduler:
    def __init__(
        self,
        manifest: Manifest,
        books: Books,
        ledger: Ledger,
        executor: Executor,
        on_pair_done: Callable[[str], None],
    ) -> None:
        self._manifest, self._books, self._ledger = manifest, books, ledger
        self._executor, self._on_pair_done = executor, on_pair_done
        self._scoring = Scoring.of(manifest.config, manifest.null_versions, manifest.kept_words)
        self._ready: deque[WorkItem] = deque()
        self._running = 0
        self._shared: dict[Source, object] = {}
        self._open_by_source: Counter[Source] = Counter()
        self._open_by_pair: Counter[str] = Counter()
        self._finished_pairs: list[str] = []
        self._failures = 0
        # Neural items wait, by source, for the chunks that the source lacks.
        self._blocked: dict[Source, list[WorkItem]] = defaultdict(list)
        self._lacks: dict[Source, set[Chunk]] = {}
        self._to_embed: deque[Chunk] = deque()
        self._embedding = 0
        self._encoder: str | None = None
        self._chunk_attempts: Counter[Chunk] = Counter()
        self.unembedded: dict[str, str] = {}
        """For each encoder that left some text out, the error."""

    def run(self, items: Sequence[WorkItem], title: str, sources: Sequence[Source] = ()) -> None:
        """The texts of `sources` are embedded too, though no item may need them."""
        self._blocked.update({source: [] for source in sources})
        self._enter(items)
        total = sum(item.seconds for item in items)
        total += sum(embedding_seconds(chunk.words) for chunk in self._to_embed)
        with showing_progress(title, total) as self._advance:
            while self._open_by_pair or self._lacks:
                self._feed()
                with naming_rival(self._encoder or ""):
                    ended = self._executor.collect()
                for done in ended:
                    (self._embedded if isinstance(done.tag, Chunk) else self._scored)(done)
                if self._ledger.commit_soon() or not self._open_by_pair:
                    self._report_finished()
                if not self._lacks:
                    self._executor.stop_encoders()

    def _report_finished(self) -> None:
        self._ledger.commit()
        while self._finished_pairs:
            self._on_pair_done(self._finished_pairs.pop())

    def _enter(self, items: Sequence[WorkItem]) -> None:
        for item in items:
            self._open(item)
            if item.jobs[0].cell.stream == "neural":
                self._blocked[item.source].append(item)
            else:
                self._ready.append(item)
        absent: dict[Chunk, None] = {}
        for source in self._blocked:
            chunks = [c for c in self._books.chunks(*source) if not self._books.has_embeddings(c)]
            self._lacks[source] = set(chunks)
            absent |= dict.fromkeys(chunks)
        encoders = list(self._manifest.encoders)
        self._to_embed.extend(sorted(absent, key=lambda chunk: encoders.index(chunk.encoder)))
        self._unblock()

    def _feed(self) -> None:
        # Actors hold one model at a time, so an encoder waits until the one before it is done.
        if self._to_embed and not self._embedding and self._to_embed[0].encoder != self._encoder:
            self._start_encoder(self._to_embed[0].encoder)
        while self._to_embed and self._embedding < self._executor.encoder_slots():
            if self._to_embed[0].encoder != self._encoder:
                break
            chunk = self._to_embed.popleft()
            self._executor.embed(chunk, self._books.units(chunk))
            self._embedding += 1
        while self._ready and self._running < self._executor.slots():
            item = self._ready.popleft()
            cell = item.jobs[0].cell
            if item.source not in self._shared:
                self._shared[item.source] = self._executor.share(self._books.material(cell))
            by_length = {job.cell.unit_length: job.cell for job in item.jobs}
            comminglings = {n: self._manifest.commingling(c) for n, c in by_length.items()}
            material = self._shared[item.source]
            self._executor.submit(
                item, score_jobs, material, item.jobs, comminglings, self._scoring
            )
            self._running += 1

    def _start_encoder(self, name: str) -> None:
        self._executor.stop_encoders()
        self._encoder, neural = name, self._manifest.config.neural.encoders()[name]
        with naming_rival(name):
            self._executor.start_encoders(neural, **settled(self._manifest.encoders[name]))

    def _scored(self, done: Done) -> None:
        item: WorkItem = done.tag
        self._running -= 1
        outcomes = done.value
        if done.error:
            outcomes = [Outcome(job, None, describe_error(done.error)) for job in item.jobs]
        for job, scores, error in outcomes:
            if scores is not None:
                self._ledger.record(job, scores)
            elif item.attempt < ATTEMPTS:
                # Alone, so that a job that kills its worker takes no other with it.
                again = WorkItem((job,), 0.0, item.attempt + 1)
                self._open(again)
                self._ready.appendleft(again)
            else:
                self._fail([job], error, str(job.cell))
        self._close(item)

    def _embedded(self, done: Done) -> None:
        chunk: Chunk = done.tag
        self._embedding -= 1
        self._chunk_attempts[chunk] += 1
        if isinstance(done.error, InputError):
            raise done.error
        if isinstance(done.error, NoEncoderError):
            self._to_embed = deque(c for c in self._to_embed if c.encoder != chunk.encoder)
            sources = [source for source in self._lacks if source[2] == chunk.encoder]
            self._abandon(sources, str(done.error), "Embedding")
        elif done.error and self._chunk_attempts[chunk] < ATTEMPTS:
            self._to_embed.appendleft(chunk)
        elif done.error:
            sources = [source for source, lacking in self._lacks.items() if chunk in lacking]
            self._abandon(sources, describe_error(done.error), f"Embedding {chunk.book}")
        else:
            self._books.store_embeddings(chunk, done.value)
            self._advance(embedding_seconds(chunk.words))
            for lacking in self._lacks.values():
                lacking.discard(chunk)
            self._unblock()

    def _unblock(self) -> None:
        for source in [source for source, lacking in self._lacks.items() if not lacking]:
            del self._lacks[source]
            # Ahead of the n-gram items, so that pairs finish in their order.
            self._ready.extendleft(self._blocked.pop(source))

    def _abandon(self, sources: list[Source], error: str, what: str) -> None:
        items = [item for source in sources for item in self._blocked.pop(source)]
        for source in sources:
            del self._lacks[source]
            self.unembedded[source[2]] = error
        if sources:
            self._fail([job for item in items for job in item.jobs], error, what)
        for item in items:
            self._close(item)

    def _fail(self, jobs: list[Job], error: str, what: str) -> None:
        self._ledger.mark(jobs, "failed", error)
        self._failures += 1
        if self._failures <= _MOST_FAILURES_SHOWN:
            log.warning(f"{what} failed: {error}")

    def _open(self, item: WorkItem) -> None:
        self._open_by_source[item.source] += 1
        self._open_by_pair[item.source[0]] += 1

    def _close(self, item: WorkItem) -> None:
        self._advance(item.seconds)
        pair = item.source[0]
        self._open_by_source[item.source] -= 1
        if not self._open_by_source[item.source]:
            self._shared.pop(item.source, None)
        self._open_by_pair[pair] -= 1
        if not self._open_by_pair[pair]:
            del self._open_by_pair[pair]
            self._finished_pairs.append(pair)
