"""Count lemmas, parts of speech or morphology in place of words."""

import functools
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import regex

from runner.io.passage import NO_VALUE, Passage
from tasks.errors import InputError
from tasks.text.capitals import capitalised_words
from tasks.text.characters import lower_case
from tasks.text.cleaning import Cleaning, clean_passages, word_folding
from tasks.text.marks import marks_in
from tasks.text.pipelines import check_pipeline, load_pipeline

_LONGEST_PIECE = 5_000  # characters; spaCy's memory grows with them
_AROUND_A_TOKEN = regex.compile(r"^[\p{P}\s]+|[\p{P}\s]+$")

Token = tuple[str, str]  # as written, and its value in the layer


def edition_words(passages: Sequence[Passage], layer: str, cleaning: Cleaning) -> list[list[str]]:
    """The edition's own values, without those of punctuation, names and masked words."""
    tokens = [
        list(zip(p.layers["word"], p.layers[layer], strict=True)) if layer in p.layers else []
        for p in passages
    ]
    return _counted([passage.text for passage in passages], tokens, layer, cleaning)


def token_words(tokens: Sequence[str], cleaning: Cleaning) -> list[list[str]]:
    """A user's own tokens are never divided: each is one word, unless it is dropped."""
    fold, language = word_folding(cleaning), cleaning.language
    masked = set(map(fold, cleaning.masked))
    by_capitals = cleaning.entities == "capitals"
    names = capitalised_words(" ".join(tokens), language) if by_capitals else frozenset()

    @functools.cache
    def count_as(token: str) -> list[str]:
        bare = _AROUND_A_TOKEN.sub("", token)
        word = "_".join(lower_case(bare, language).split())
        is_kept = any(map(str.isalnum, word)) and word not in names and fold(word) not in masked
        words = [fold(word)] if is_kept else []
        if not cleaning.punctuation:
            return words
        before, _, after = token.partition(bare) if bare else (token, "", "")
        return [*marks_in(before), *words, *marks_in(after)]

    return list(map(count_as, tokens))


def check_spacy(layer: str, cleaning: Cleaning, name: str, own_layers: Sequence[str]) -> None:
    """Refuse a layer that the file lacks, unless a spaCy pipeline is there to supply it."""
    if cleaning.lemmas and layer != "lemma":
        raise InputError(f"--lemmas and --layer {layer} count different things. Give one of them.")
    try:
        check_pipeline(cleaning.spacy_model, cleaning.language)
    except InputError as error:
        raise InputError(
            f"{name} has no {layer} layer (its layers: {', '.join(own_layers)}), and spaCy cannot "
            f"supply it. {error}"
        ) from None


def spacy_words(texts: Sequence[str], layer: str, cleaning: Cleaning) -> list[list[str]]:
    """The same from a spaCy pipeline."""
    if layer == "lemma":
        return clean_passages(texts, replace(cleaning, lemmas=True))
    tokens = _tagged(texts, layer, cleaning)
    if not any(value for passage in tokens for _, value in passage):
        raise InputError(
            f"The spaCy pipeline {cleaning.spacy_model} gives no {layer} layer. "
            "Name another with spacy_model (--spacy-model)."
        )
    return _counted(texts, tokens, layer, cleaning)


def _tagged(texts: Sequence[str], layer: str, cleaning: Cleaning) -> list[list[Token]]:
    nlp = load_pipeline(cleaning.spacy_model, entities=False, lemmas=True)
    tokens: list[list[Token]] = [[] for _ in texts]
    for doc, owners in nlp.pipe(_paragraphs(texts), as_tuples=True, batch_size=16):
        for token in doc:
            value = token.pos_ or token.tag_ if layer == "pos" else str(token.morph)
            tokens[owners[token.idx]].append((token.text, value))
    return tokens


def _paragraphs(texts: Sequence[str]) -> Iterable[tuple[str, list[int]]]:
    """Whole paragraphs for the tagger, with the passage to which each character belongs."""
    chunks: list[str] = []
    owners: list[int] = []
    for index, text in enumerate(texts):
        for chunk in text.replace("_", " ").replace("--", " -- ").split():
            if len(owners) > _LONGEST_PIECE:
                yield " ".join(chunks), owners
                chunks, owners = [], []
            chunks.append(chunk)
            owners += [index] * (len(chunk) + 1)
        if text.endswith("\n\n") or index == len(texts) - 1:
            yield " ".join(chunks), owners
            chunks, owners = [], []


def _counted(
    texts: Sequence[str], tokens: list[list[Token]], layer: str, cleaning: Cleaning
) -> list[list[str]]:
    bare = replace(cleaning, entities="none", lemmas=False, masked=())
    spelt = _spellings({word for passage in tokens for word, _ in passage}, bare)
    masked = {word for words in _spellings(cleaning.masked, bare).values() for word in words}
    lemmas = _spellings({value for row in tokens for _, value in row if layer == "lemma"}, bare)

    @functools.cache
    def count_as(word: str, value: str) -> str:
        if value == NO_VALUE or not spelt[word] or masked.issuperset(spelt[word]):
            return ""
        if layer != "lemma":
            return "".join(value.lower().split()) or "_"
        lemma = "".join(lemmas[value] or spelt[word])
        return "" if lemma in masked else lemma

    counted = []
    for passage, names in zip(tokens, _names(texts, cleaning, bare), strict=True):
        values = []
        for word, value in passage:
            if names and spelt[word] and names[spelt[word][0]] > 0:
                names[spelt[word][0]] -= 1
            elif kept := count_as(word, value):
                values.append(kept)
        counted.append(values)
    return counted


def _spellings(forms: Iterable[str], bare: Cleaning) -> dict[str, list[str]]:
    forms = sorted(forms)
    return dict(zip(forms, clean_passages(forms, bare), strict=True)) if forms else {}


def _names(texts: Sequence[str], cleaning: Cleaning, bare: Cleaning) -> list[Counter[str] | None]:
    """The written words of each passage that are dropped as names."""
    if cleaning.entities == "none":
        return [None] * len(texts)
    unnamed = clean_passages(texts, replace(bare, entities=cleaning.entities))
    every = clean_passages(texts, bare)
    return [Counter(words) - Counter(kept) for words, kept in zip(every, unnamed, strict=True)]
