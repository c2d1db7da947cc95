"""A RoBERTa with random weights, small enough for any test, laid out as STAR is."""

import json
from pathlib import Path

WINDOW = 64
DIMENSIONS = 16


def build_tiny_star(folder: Path, *, pooler=True) -> tuple[Path, Path]:
    """Write (model folder, tokenizer folder) under `folder`, with the same weights every time."""
    import torch
    from tokenizers.pre_tokenizers import ByteLevel
    from transformers import RobertaConfig, RobertaModel

    model, tokenizer = folder / "model", folder / "tokenizer"
    tokenizer.mkdir(parents=True)
    # "Ġ" is a space, in byte-level BPE.
    merges = [("Ġ", letter) for letter in "abcdefghilmnoprstw"]
    merges += [(first, vowel) for first in "bcdhlmnrstv" for vowel in "aeiou"]
    tokens = ["<s>", "<pad>", "</s>", "<unk>", *sorted(ByteLevel.alphabet())]
    tokens += [*("".join(merge) for merge in merges), "<mask>"]
    files = {
        "vocab.json": json.dumps({token: code for code, token in enumerate(tokens)}),
        "merges.txt": "\n".join(["#version: 0.2", *(" ".join(merge) for merge in merges), ""]),
        # No model_max_length: the window has to come from the position embeddings.
        "tokenizer_config.json": json.dumps({"tokenizer_class": "RobertaTokenizer"}),
    }
    for name, content in files.items():
        (tokenizer / name).write_text(content, encoding="utf-8")

    config = RobertaConfig(
        vocab_size=len(tokens),
        hidden_size=DIMENSIONS,
        num_hidden_layers=1,
        num_attention_heads=2,
        intermediate_size=32,
        max_position_embeddings=WINDOW + 2,
        type_vocab_size=1,
        # Large enough that the first token's state depends on the others.
        initializer_range=0.3,
    )
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(0)
        weights = RobertaModel(config, add_pooling_layer=pooler).state_dict()
    config.save_pretrained(model)
    # To an open file, so that the archive's bytes do not depend on the path.
    with (model / "pytorch_model.bin").open("wb") as stream:
        torch.save(weights, stream)
    return model, tokenizer


def as_sentence_model(model: Path, pooling: dict, *more_layers: str) -> None:
    """Add what sentence-transformers saves beside a model, with a length of 32 tokens."""
    paths = {"Transformer": "", "Pooling": "1_Pooling"} | {name: name for name in more_layers}
    modules = [{"type": f"sentence_transformers.models.{n}", "path": p} for n, p in paths.items()]
    (model / "1_Pooling").mkdir()
    (model / "1_Pooling/config.json").write_text(json.dumps(pooling))
    (model / "modules.json").write_text(json.dumps(modules))
    (model / "sentence_bert_config.json").write_text('{"max_seq_length": 32}')
