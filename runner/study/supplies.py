"""Check that a config's texts and models are at hand, and read them, before any work starts."""

import dataclasses
import hashlib
import logging
from dataclasses import dataclass
from pathlib import Path

from runner.io.document import Document
from runner.io.layers import check_spacy
from runner.runs.cache import content_key
from runner.runs.encoders import REVISION, Record, record_of
from runner.runs.manifest import Manifest, TextRecord, fixed_settings
from runner.runs.store import RunFolder
from runner.study import corpus
from runner.study.config import Config
from runner.study.config_neural import naming_rival
from runner.study.plan import Stream
from runner.study.stored_words import earlier_run, keep_stored_words, with_earlier_masks
from tasks.errors import InputError
from tasks.neural.encoder_options import check_encoder
from tasks.significance import NULLS, is_significant
from tasks.text.cleaning import CLEANING_VERSION, Cleaning, check_cleaning, clean, pipeline_version
from tasks.text.pipelines import describe_pipeline
from tasks.text.synthetic import synthetic_text

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Study:
    manifest: Manifest
    documents: dict[str, Document]
    """A resumed run may lack one whose words it has stored."""
    cleanings: dict[Stream, Cleaning | None]
    """How each stream in use gets its words. None keeps capitals and punctuation."""


def missing_texts(config: Config) -> list[str]:
    if config.synthetic:
        return []
    return [book for book in config.books if corpus.find_text(config.corpus, book) is None]


def downloadable(config: Config, books: list[str]) -> list[str]:
    return [book for book in books if config.download and corpus.fetchable(book)]


def available_only(config: Config) -> Config:
    """`config` without the pairs that lack a text in the corpus folder."""
    missing = missing_texts(config)
    pairs = [pair for pair in config.pairs if not set(missing) & set(pair.books)]
    if not pairs:
        raise InputError(
            f"--available: no pair has all its texts in {config.corpus}.\n"
            + corpus.describe_missing(config.corpus, missing)
        )
    if missing:
        log.info(
            f"Using {len(pairs)} of {len(config.pairs)} pairs. "
            f"The others need {', '.join(missing)}."
        )
    return config.model_copy(update={"pairs": pairs})


def open_book(config: Config, book: str) -> Document:
    if config.synthetic:
        text = synthetic_text(book, config.synthetic.words)
        return corpus.whole_text(book, "synthetic", text, config.read_as())
    return corpus.open_text(config.corpus, book, config.read_as())


def stream_cleanings(config: Config) -> dict[Stream, Cleaning | None]:
    words_only = dataclasses.replace(config.read_as().cleaning(), diacritics=config.diacritics)
    check_cleaning(words_only)
    cleanings: dict[Stream, Cleaning | None] = {}
    if config.grid.ngram_methods:
        cleanings["ngram"] = config.cleaning()
    if config.grid.embeds:
        cleanings["neural"] = words_only if config.neural.text == "words" else None
    return cleanings


def words_of(text: str | Document, cleaning: Cleaning | None) -> list[str]:
    """Only a Document can give another layer than the words."""
    if isinstance(text, Document):
        return text.words(cleaning)
    return clean(text, cleaning) if cleaning else text.split()


def open_study(config: Config, out: Path | None = None) -> Study:
    """Raises one InputError that names everything that is missing. `out` may hold a run."""
    stored = earlier_run(out)
    cleanings = {
        stream: cleaning and with_earlier_masks(cleaning, config.masks, stored)
        for stream, cleaning in stream_cleanings(config).items()
    }
    for_ngrams = cleanings.get("ngram") or with_earlier_masks(
        config.cleaning(), config.masks, stored
    )
    if config.layer != "word" and "neural" in cleanings:
        log.warning(f"Neural methods read the words themselves, not the layer {config.layer}.")
    encoders = _check_supplies(config, cleanings, out)
    if not is_significant(0.0, 1 / (1 + config.surrogates), config.surrogates, config.alpha):
        log.warning(
            f"With {config.surrogates} surrogates no cell can be significant at "
            f"alpha = {config.alpha}. Raise `surrogates`."
        )

    documents = _open_books(config, stored)
    settings = fixed_settings(config)
    settings |= {"masks": list(for_ngrams.masked), "cleaning_version": CLEANING_VERSION}
    settings["keep"] = sorted(config.counting().kept_words() or ()) or None
    if "ngram" in cleanings:
        settings["spacy_model"] = pipeline_version(for_ngrams)
        for document in documents.values():
            if document.needs_tagging(for_ngrams):
                check_spacy(config.layer, for_ngrams, document.name, document.layers)
                settings["spacy_model"] = describe_pipeline(config.spacy_model)
    recipes = {stream: _recipe(config, cleaning) for stream, cleaning in cleanings.items()}
    if "ngram" in recipes:
        recipes["ngram"] |= {"spacy_model": settings["spacy_model"], "layer": config.layer}
    first = encoders.pop("", {})
    manifest = Manifest(
        config=config,
        synthetic=config.synthetic is not None,
        pairs={pair.name: pair for pair in config.pairs},
        settings=settings,
        neural_settings=first,
        model_revision=first.get(REVISION),
        rival_settings=encoders,
        null_versions={name: NULLS[name].version for name in config.nulls},
        texts={book: _record(config, book, documents.get(book), recipes) for book in config.books},
    )
    if stored and out:
        keep_stored_words(manifest, stored, out)
    return Study(manifest, documents, cleanings)


def _open_books(config: Config, stored: Manifest | None) -> dict[str, Document]:
    documents = {}
    for book in config.books:
        try:
            documents[book] = open_book(config, book)
        except InputError as error:
            # An earlier release may have read a file that today's refuses.
            old = stored.texts.get(book) if stored else None
            if not old or old.file_sha256 != _record(config, book, None, {}).file_sha256:
                raise
            log.warning(f"The run goes on with the words that it stored, but: {error}")
    return documents


def _check_supplies(
    config: Config, cleanings: dict[Stream, Cleaning | None], out: Path | None
) -> dict[str, Record]:
    """Fetch what may be fetched, and return the record of each encoder that is needed."""
    missing = missing_texts(config)
    to_fetch = downloadable(config, missing)
    faults = []
    if absent := [book for book in missing if book not in to_fetch]:
        faults.append(
            f"corpus: these texts are not in {config.corpus}. Supply them, give another "
            "--corpus, or add --available to run the pairs that you have.\n"
            + corpus.describe_missing(config.corpus, absent)
        )
    try:
        if cleaning := cleanings.get("ngram"):
            check_cleaning(cleaning)
    except InputError as fault:
        faults.append(str(fault))
    records = {}
    began = out is not None and RunFolder(out).manifest.is_file() and "neural" in cleanings
    stored = RunFolder(out).read_manifest().encoders if out and began else {}
    for name, neural in config.neural.encoders().items() if "neural" in cleanings else ():
        try:
            with naming_rival(name):
                check_encoder(neural.encoder_options())
                # This may ask the hub, which a launch that is refused anyway has no reason to do.
                if not faults:
                    records[name] = record_of(neural, stored.get(name, {}))
        except InputError as fault:
            faults.append(str(fault))
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    if to_fetch:
        corpus.fetch(config.corpus, to_fetch)
    return records


def _recipe(config: Config, cleaning: Cleaning | None) -> dict[str, object]:
    """All that decides a text's words, but for the text itself."""
    recipe: dict[str, object] = config.model_dump(include={"format", "speaker", "select", "field"})
    if cleaning is None:
        return recipe | {"text": "as written"}
    return recipe | dataclasses.asdict(cleaning) | {"version": CLEANING_VERSION}


def _record(
    config: Config, book: str, document: Document | None, recipes: dict[Stream, dict[str, object]]
) -> TextRecord:
    digest = hashlib.sha256(document.text.encode() if document else b"")
    for passage in document.passages if document and config.layer != "word" else ():
        digest.update(repr([passage.layers.get(name) for name in ("word", config.layer)]).encode())
    words = {stream: content_key(digest.hexdigest(), recipe) for stream, recipe in recipes.items()}
    record = TextRecord(sha256=digest.hexdigest(), words=words)
    if not config.synthetic and (path := corpus.find_text(config.corpus, book)):
        record.file, record.file_sha256 = path.name, hashlib.sha256(path.read_bytes()).hexdigest()
    return record
