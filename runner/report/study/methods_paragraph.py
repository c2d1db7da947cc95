"""A methods paragraph for an article, from what the run folder records."""

import pandas as pd

from runner.io.masks import NO_MASK
from runner.report.study.naming import method_name
from runner.report.wording import by_trust, without_folder
from runner.runs.answers import Answers
from runner.runs.encoders import describe
from runner.runs.manifest import DISTRIBUTION, Manifest
from runner.runs.summary import Results
from runner.study.config import Config
from runner.study.plan import Cell
from tasks import defaults
from tasks.phrases import counted, listed
from tasks.significance import NULLS
from tasks.text.masks import BUILTIN_MASKS, builtin_mask

_WEIGHTINGS = {
    "tfidf": "weighted by tf-idf",
    "zscore": "z-scored",
    "delta": "z-scored with each unit scaled to length 1 (cosine Delta)",
}
_CALIBRATIONS = {
    "shelf": "the known pairs of a reference shelf",
    "study": (
        "the study's known pairs that share no text and no known author with the pair in question"
    ),
}
_GAPS = {
    "too_short": "had too few units, and counted as not significant",
    "failed": "failed, and did not count",
    "pending": "had not been finished, and did not count",
}


def methods_paragraph(results: Results) -> str:
    """The grid is read from the cells, as the folder may hold more than its latest launch."""
    manifest, cells = results.manifest, results.cells
    sentences = [*(_of_cells(manifest, cells) if len(cells) else ()), *_encoders(manifest)]
    sentences += _of_answers(results.answers)
    if not sentences:
        return ""
    return " ".join([*sentences, *_selection(manifest.config), _software(manifest)])


def _of_cells(manifest: Manifest, cells: pd.DataFrame) -> list[str]:
    config = manifest.config
    texts = "synthetic texts" if manifest.synthetic else "texts"
    blocks = (
        counted(config.blocks, "consecutive block")
        if config.blocks
        else f"k consecutive blocks (k Poisson with mean {config.mean_blocks:g}, redrawn if 0)"
    )
    return [
        f"We tested {counted(cells['pair'].nunique(), 'pair')} of {texts} with the method of "
        "Yoffe, Dershowitz, Vishne and Sober (“Estimating the Influence of Sequentially Correlated "
        "Literary Properties in Textual Classification”).",
        f"Each book was cut into consecutive units of {_values(cells['unit_length'])} words, and "
        f"the second text of a pair was inserted into the first as {blocks} at random points, "
        f"{'once for all batches' if config.commingle == 'once' else 'anew for each batch'}.",
        *_features(manifest, cells),
        *_classifiers(manifest, set(cells["method"].unique())),
        *_test(manifest, by_trust(cells["null"].unique())),
        *_gaps(cells),
    ]


def _of_answers(answers: Answers) -> list[str]:
    """Only the steps that gave a result."""
    verdicts = answers.verdicts
    sentences = [
        f"For {counted(len(rows), 'pair')}, authorship was judged by {method_name(measure)}, which "
        f"became a reading and a likelihood ratio by way of {_CALIBRATIONS[source]}."
        for (measure, source), rows in verdicts.groupby(["measure", "calibration"])
        if source
    ]
    if tested := verdicts["style_p"].count():
        sentences.append(
            f"For {counted(tested, 'pair')}, a difference of style was tested by the pooled test "
            f"of “runner compare” ({method_name(defaults.METHOD, 'word', 1)})."
        )
    if answers.scores["p_known"].count():
        sentences.append(
            "Each score was ranked among those of the same-author pairs that share no text and no "
            "known author with its pair, which gave p_known."
        )
    if answers.leaderboard["auc_low"].count():
        sentences.append(
            "Methods were compared by their AUC on the known pairs, with a 95% score interval "
            "whose variance allows for pairs that share an author."
        )
    return sentences


def _values(column: pd.Series) -> str:
    *others, last = sorted(column.dropna().unique())
    return f"{', '.join(map(str, others))} or {last}" if others else str(last)


def _selection(config: Config) -> list[str]:
    chosen = [f"the speeches of {listed(config.speaker)}"] if config.speaker else []
    chosen += [f"the elements {config.select}"] if config.select else []
    return [f"Of each file, we read only {' within '.join(chosen)}."] if chosen else []


def _features(manifest: Manifest, cells: pd.DataFrame) -> list[str]:
    config, sentences = manifest.config, []
    ngrams = cells[cells["tokens"] != ""]
    if len(ngrams):
        kinds = [
            f"{name} n-grams (n = {_values(ngrams.loc[ngrams['tokens'] == tokens, 'n'])})"
            for tokens, name in (("word", "word"), ("char", "character"))
            if (ngrams["tokens"] == tokens).any()
        ]
        used = {str(manifest.methods[method].weighting) for method in ngrams["method"].unique()}
        weightings = " or ".join(_WEIGHTINGS.get(w, f"weighted by {w}") for w in sorted(used))
        times = "once" if config.cull == 1 else f"{config.cull:g} times"
        cull = f" among those found at least {times} per 10,000 words in each text"
        sentences += [
            f"For n-gram features, {cleaning_steps(manifest)}.",
            f"Units were described by the {_values(ngrams['features'])} most frequent "
            f"{' or '.join(kinds)}{cull if config.cull else ''}, {weightings}.",
        ]
        if kept := manifest.kept_words:
            sentences.append(f"Only n-grams within a list of {len(kept):,} words were counted.")
    return sentences


def _encoders(manifest: Manifest) -> list[str]:
    """For neural methods and the measure `neural` alike."""
    neural = manifest.config.neural
    named = {name: without_folder(own.model) for name, own in neural.encoders().items()}
    models = [f"{named.get(n, n)} ({describe(used)})" for n, used in manifest.encoders.items()]
    text = "cleaned words" if neural.text == "words" else "original text"
    long_units = "averaged over windows" if neural.long_units == "window" else "truncated"
    sentence = (
        f"For neural features, each unit's {text} went through {' or '.join(models)}, and long "
        f"units were {long_units}."
    )
    return [sentence] if models else []


def cleaning_steps(manifest: Manifest) -> str:
    """What happened to the words that n-gram methods count."""
    config = manifest.config
    entities = {
        "spacy": f"named entities were removed with spaCy ({without_folder(config.spacy_model)})",
        "capitals": "names were removed where capital letters marked them",
        "none": "names were kept",
    }
    marks = (
        "punctuation marks counted as words" if config.punctuation else "punctuation was dropped"
    )
    steps = [entities[config.entities], "text was lower-cased", marks]
    if config.lemmas:
        steps.append("words were lemmatised")
    if config.layer != "word":
        steps.append(f"the {config.layer} layer was counted")
    if config.spelling == "merge":
        steps.append("editorial spellings were merged")
    if config.diacritics == "strip":
        steps.append("diacritics were stripped")
    # A built-in list may not exist for the language, or not yet when the run was made.
    masked = set(manifest.settings.get("masks", ()))
    asked = [mask for mask in config.masks if mask != NO_MASK]
    idle = [
        m
        for m in asked
        if m in BUILTIN_MASKS and masked.isdisjoint(builtin_mask(m, config.language))
    ]
    if masks := [without_folder(mask) for mask in asked if mask not in idle]:
        steps.append(f"listed words were masked ({', '.join(masks)})")
    if idle:
        steps.append(f"no list of {' or '.join(idle)} was applied, the language having none")
    return listed(steps)


def _classifiers(manifest: Manifest, methods: set[str]) -> list[str]:
    config = manifest.config
    sentences = [f"Each setting was run on {counted(config.batches, 'batch', 'batches')}."]
    for supervised, share, sentence in (
        (False, config.sample_share, "drew {} from each text"),
        (True, config.train_share, "trained on {} of each text, and labelled all others"),
    ):
        procedures = {
            method.procedure.format(**vars(config.classifier_options())) or name: None
            for name, method in manifest.methods.items()
            if name in methods and method.supervised == supervised
        }
        if procedures:
            units = f"as many units as {100 * share:g}% of the shorter text's"
            sentences.append(f"For {listed(procedures)}, a batch {sentence.format(units)}.")
    return sentences


def _test(manifest: Manifest, nulls: list[str]) -> list[str]:
    config = manifest.config
    described = [
        f"{null}, version {entry.version}: {entry.definition}"
        for null in nulls
        for entry in [NULLS[manifest.null_as_run(null) if null in manifest.null_versions else null]]
    ]
    correction = {
        "across": (
            "The batches' mean p was corrected (Benjamini–Hochberg) across the n and unit lengths "
            "of each pair, method, token kind, feature count and null."
        ),
        "within": (
            "Within a setting, the batches' p were corrected (Benjamini–Hochberg), then averaged."
        ),
    }
    return [
        "Agreement with the true partition was scored as 50 + 50·|MCC| (Matthews correlation), and "
        f"compared with that of {counted(config.surrogates, 'surrogate labelling')} under "
        f"{'each null' if len(nulls) > 1 else 'the null'} ({'; '.join(described)}).",
        f"Surrogates came from the {config.sampler} sampler.",
        correction[config.fdr],
        "A setting was significant when both its corrected p and the upper end of the 95% Wilson "
        f"interval of its raw p were under {config.alpha:g}.",
    ]


def _gaps(cells: pd.DataFrame) -> list[str]:
    sentences = []
    if cells.groupby(["pair", "null"]).size().unstack(fill_value=0).stack().nunique() > 1:
        sentences.append("Not every pair was run at every setting and under every null.")
    for status, fate in _GAPS.items():
        if count := len(cells[cells["status"] == status].drop_duplicates(list(Cell._fields))):
            sentences.append(f"Of the combinations of pair and setting, {count:,} {fate}.")
    return sentences


def _software(manifest: Manifest) -> str:
    records = [*manifest.earlier_packages, manifest.packages]
    versions = listed(dict.fromkeys(r[DISTRIBUTION] for r in records if DISTRIBUTION in r))
    return f"We used {f'{DISTRIBUTION} {versions}'.strip()} with seed {manifest.config.seed}."
