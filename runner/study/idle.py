"""Config keys that were set, and that nothing in the study reads."""

from runner.study.config import AUTO, Config, method_table
from tasks.authorship.measures import SHELF
from tasks.classify import Options

_NGRAM_KEYS = ("entities", "masks", "cull", "keep", "punctuation", "lemmas", "spacy_model")
_FILE_KEYS = ("download", "encoding", "format", "layer", "speaker", "select", "field")


def idle_keys(config: Config) -> list[str]:
    """A warning for each key that differs from its default to no effect."""
    grid = config.grid
    read = {key for name in grid.methods for key in method_table(grid.own)[name].option_names}
    causes = {key: "no method of the grid reads it" for key in vars(Options()) if key not in read}
    if config.blocks:
        causes["mean_blocks"] = "`blocks` fixes the number of blocks"
    if config.synthetic:
        causes |= dict.fromkeys(_FILE_KEYS, "the texts are synthetic")
    if not grid.embeds:
        causes["neural"] = "the grid has no neural method"
    if not {AUTO, SHELF} & set(grid.measures):
        causes["shelf"] = "the grid has neither the measure auto nor shelf"
    idle = [(key, why) for key, why in causes.items() if _is_set(config, key)]
    if not grid.ngram_methods and not config.tests_style:
        why = "the grid has no n-gram method"
        idle += [(key, why) for key in _NGRAM_KEYS if _is_set(config, key)]
    return [f"The key `{key}` has no effect, since {why}." for key, why in idle]


def _is_set(config: Config, key: str) -> bool:
    return bool(getattr(config, key) != Config.model_fields[key].default)
