"""What a study still lacks, found without the network, and sorted by what to do about it."""

from collections import defaultdict
from collections.abc import Iterator

from runner.files import shell_word
from runner.study.config import Config
from runner.study.corpus.catalogue import catalogue, fetchable, is_spooky
from runner.study.corpus.folder import SPOOKY_SOURCE, SPOOKY_TABLE
from tasks import defaults
from tasks.neural.encoder_options import check_folders, missing_libraries
from tasks.neural.model_source import as_folder, cached_folder, has_model, has_tokenizer
from tasks.text.cleaning import Cleaning, check_cleaning
from tasks.text.pipelines import has_pipeline

_BY_LAUNCH = "The launch will download"


def missing_by_remedy(
    config: Config, texts: list[str], cleaning: Cleaning | None
) -> dict[str, list[str]]:
    """`texts` and the models that are absent. A model that is misnamed is an InputError."""
    models = [*(_pipelines(cleaning) if cleaning else ()), *_encoders(config)]
    remedies = defaultdict(list)
    for remedy, name in sorted([(_text_remedy(config, name), name) for name in texts] + models):
        remedies[remedy].append(name)
    return dict(remedies)


def _text_remedy(config: Config, name: str) -> str:
    if fetchable(name):
        fetch = f"`runner corpus fetch --corpus {shell_word(config.corpus)}` downloads"
        return _BY_LAUNCH if config.download else fetch
    if is_spooky(name):
        return f"Download {SPOOKY_TABLE} from {SPOOKY_SOURCE} into {config.corpus}, for"
    if name in catalogue():
        return f"In copyright; save your own copies in {config.corpus} as NAME.txt"
    return f"Check the spelling, or save in {config.corpus} as NAME.txt"


def _pipelines(cleaning: Cleaning) -> Iterator[tuple[str, str]]:
    # Only the default is surely spelt right, and merely not installed yet.
    model = cleaning.spacy_model
    is_default = (model, cleaning.language) == (defaults.SPACY_MODEL, defaults.LANGUAGE)
    if cleaning.needs_spacy and is_default and not has_pipeline(model):
        yield f"`python -m spacy download {model}` installs", model
    else:
        check_cleaning(cleaning)


def _encoders(config: Config) -> Iterator[tuple[str, str]]:
    if not config.grid.embeds:
        return
    libraries = missing_libraries()
    yield from (('`pip install ".[neural]"` in a clone installs', name) for name in libraries)
    absent = set()
    for options in (neural.encoder_options() for neural in config.neural.encoders().values()):
        check_folders(options)
        parts = ((options.model, has_model), (options.tokenizer_name, has_tokenizer))
        for (name, is_whole), revision in zip(parts, options.revisions, strict=True):
            if not as_folder(name, "neural.model"):
                folder = None if "transformers" in libraries else cached_folder(name, revision)
                absent |= set() if folder and is_whole(folder) else {name}
    yield from ((f"{_BY_LAUNCH} from the Hugging Face hub", name) for name in absent)
