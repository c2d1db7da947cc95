"""Which of a theory's labels take part, and under what names."""

from collections.abc import Sequence

from runner.io.labels import describe_labels, label_key
from runner.io.partitions import Theory
from tasks.errors import InputError


def pick_labels(
    table: str, theory: Theory, picked: Sequence[str]
) -> tuple[tuple[str, ...], list[int | None]]:
    """The names, and each passage's place among them: None for one that is left out."""
    present = {label_key(label): label for label in dict.fromkeys(theory.labels) if label}
    listing = describe_labels([*filter(None, theory.labels)], [*filter(None, theory.rows)])
    if len(present) == 1:
        raise InputError(
            f"{table} has only the label {listing}. Give the rest of the text a second label."
        )
    for label in picked:
        if label_key(label) not in present:
            raise InputError(f"--label {label}: {table} has no such label. Pick among {listing}.")
    names = [present[label_key(label)] for label in picked] or list(present.values())
    if len(set(names)) < len(names):
        raise InputError(
            f"--label names one label twice. Pick at least two different labels among {listing}, "
            "or give one to set it against the rest."
        )
    number_of: dict[str | None, int] = {name: at for at, name in enumerate(names)}
    if len(names) == 1:
        rest = [label for label in present.values() if label != names[0]]
        names.append(rest[0] if len(rest) == 1 else f"not {names[0]}")
        number_of.update(dict.fromkeys(rest, 1))
    return tuple(names), [number_of.get(label) for label in theory.labels]
