"""How the report names methods, settings, nulls and pairs to a reader."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tasks import defaults
from tasks.significance import NULLS

# A cell whose smaller cluster holds under this share of the units is flagged.
TINY_CLUSTER = 0.05
TINY_MEANS = (
    "That mostly means that the classifier set a few odd passages aside, and did not split the "
    "texts (but a supervised method rightly gives a tiny cluster to a far shorter text)."
)


def by_trust(nulls: Iterable[str]) -> list[str]:
    """The nulls, the one that the report leads with first."""
    return sorted(set(nulls), key=lambda null: (NULLS[null].trust, null))


def without_folder(name: str) -> str:
    """For text that will be published: a config's paths are absolute, and a hub's names are not."""
    return Path(name).name if Path(name).is_absolute() else name


def side_name(books: Sequence[str]) -> str:
    return " + ".join(books)


def p_text(p: float, alpha: float = defaults.ALPHA, *, decimals: int = 4) -> str:
    """With more decimals where rounding would carry p to the other side of `alpha`."""
    if p < 10**-decimals:
        return f"{p:.1e}"
    while (round(p, decimals) < alpha) != (p < alpha):
        decimals += 1
    return f"{p:.{decimals}f}"
