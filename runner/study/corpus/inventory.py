"""What `runner corpus check` prints. Nothing here uses the network."""

from collections.abc import Sequence
from pathlib import Path

from runner.io.read_as import ReadAs
from runner.study.corpus.catalogue import catalogue
from runner.study.corpus.folder import describe_missing, find_text, open_text
from tasks.errors import InputError
from tasks.neural.encoder_options import EncoderOptions, check_encoder
from tasks.neural.model_source import as_folder, cached_folder, has_model, has_tokenizer
from tasks.text.cleaning import Cleaning, check_cleaning, pipeline_version


def describe_paper(corpus: Path) -> list[str]:
    return [
        *_describe_texts(corpus, list(catalogue()), ReadAs()),
        "Models:",
        _describe_pipeline(Cleaning(entities="spacy")),
        *_describe_encoder(EncoderOptions()),
    ]


def describe_grid(grid: str, corpus: Path | None) -> list[str]:
    # Imported here: a config brings in the classifiers, which the paper's list can do without.
    from runner.study.config_file import load_config

    config = load_config(grid, corpus=corpus)
    if config.synthetic:
        lines = [f"Texts: all {len(config.books)} are generated, and need no files."]
    else:
        lines = _describe_texts(config.corpus, config.books, config.read_as())
    cleaning = Cleaning(config.entities, config.language, config.spacy_model, config.lemmas)
    models = []
    if config.grid.ngram_methods and cleaning.needs_spacy:
        models.append(_describe_pipeline(cleaning))
    for neural in config.neural.encoders().values() if config.grid.embeds else ():
        models += _describe_encoder(neural.encoder_options())
    return [*lines, "Models:" if models else "Models: none needed.", *models]


def _describe_texts(corpus: Path, names: Sequence[str], read_as: ReadAs) -> list[str]:
    present, unreadable, missing = [], [], []
    for name in names:
        try:
            if (path := find_text(corpus, name)) is None:
                missing.append(name)
                continue
            format = open_text(corpus, name, read_as).format
            present.append(f"  {name}: {path}" + ("" if format == "plain" else f" ({format})"))
        except InputError as error:
            unreadable.append(f"  {name}: {error}")
    lines = [f"Present: {len(present)} of {len(names)} texts in {corpus}", *present]
    if unreadable:
        lines += [f"Unreadable: {len(unreadable)}", *unreadable]
    if missing:
        lines += [f"Missing: {len(missing)}", describe_missing(corpus, missing)]
    return lines


def _describe_pipeline(cleaning: Cleaning) -> str:
    try:
        check_cleaning(cleaning)
    except InputError as error:
        return f"  {cleaning.spacy_model}: missing. {error}"
    return f"  {cleaning.spacy_model}: present, {pipeline_version(cleaning)}"


def _describe_encoder(options: EncoderOptions) -> list[str]:
    try:
        check_encoder(options)
    except InputError as error:
        return [f"  {options.model}: missing. {error}"]
    parts = [(options.model, "neural.model", has_model)]
    if options.tokenizer_name != options.model:
        parts.append((options.tokenizer_name, "neural.tokenizer", has_tokenizer))
    lines = []
    for (name, key, is_whole), revision in zip(parts, options.revisions, strict=False):
        folder = as_folder(name, key) or cached_folder(name, revision)
        if folder and is_whole(folder):
            lines.append(f"  {name}: present, {folder}")
        else:
            lines.append(
                f"  {name}: missing. A launch downloads it into the Hugging Face cache; or run "
                f"`hf download {name} --local-dir FOLDER` and set {key} to that folder."
            )
    return lines
