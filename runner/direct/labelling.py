"""The test alone, on a table of labels from any classifier."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from runner.direct.analysis import null_cautions
from runner.direct.door import entry_point
from runner.direct.results import Verdict, verdict_fields
from runner.direct.settings import checked_test
from runner.io.labels import read_labels
from tasks.comparison.scoring import Batch, Test
from tasks.significance import SequentialTestResult, sequential_test


@dataclass(frozen=True)
class Labelling(Verdict):
    source: str
    names: tuple[str, str]
    """The reference's labels, in the order of their first rows."""
    batch: Batch = field(repr=False, compare=False)
    test: Test = field(repr=False)
    result: SequentialTestResult = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "units": len(self.batch.units)}


@entry_point()
def check_labelling(path: Path, *, encoding: str | None, **options: Any) -> Labelling:
    test = checked_test(**options)
    columns = read_labels(path, encoding=encoding)
    predicted, reference = (np.array([label != c[0] for label in c]) for c in columns)
    result, perfect = (
        sequential_test(labels, reference, **asdict(test)) for labels in (predicted, reference)
    )
    notes = [
        f"Every `{name}` label is the same, so there is no split to test."
        for name, labels in (("predicted", predicted), ("reference", reference))
        if not labels.any()
    ]
    names = [*dict.fromkeys(columns[1]), "(no second label)"]
    return Labelling(
        **verdict_fields(result, perfect, test),
        notes=(*notes, *null_cautions(test.null)),
        source=path.name.encode(errors="replace").decode(),
        names=(names[0], names[1]),
        batch=Batch(np.arange(len(reference)), predicted, reference, 0),
        test=test,
        result=result,
    )
