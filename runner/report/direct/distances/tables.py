"""The tables of `distances`."""

import numpy as np
import pandas as pd

from runner.direct.distances.result import Distances
from runner.report.direct.distances import wording


def tables(result: Distances) -> dict[str, pd.DataFrame]:
    found = {}
    for name, values in (("distances", result.matrix.round(4)), ("readings", result.readings)):
        if values is not None:
            found[name] = pd.DataFrame(values, columns=result.names)
            found[name].insert(0, "", result.names)
    tree, measured, pca = result.tree, result.measured, result.pca
    texts = pd.DataFrame(wording.neighbours(result))
    texts["leaf"] = pd.Series(np.argsort(tree.order) + 1, measured, dtype="Int64")
    texts[["map_x", "map_y"]] = pd.DataFrame(result.map.points.round(4), measured)
    texts["unmeasured"] = texts["text"].map(result.unmeasured)
    texts[["pca_1", "pca_2"]] = pd.DataFrame(pca.points.round(4), measured)
    starts, stops = tree.spans()[len(measured) :].T
    groups = {"first_leaf": starts + 1, "last_leaf": stops, "texts": stops - starts}
    joins = {"distance": tree.linkage[:, 2].round(4), "support": tree.support}
    first, second = pca.loadings.round(4).T
    return found | {
        "texts": texts,
        "groups": pd.DataFrame(groups | joins),
        "loadings": pd.DataFrame({"word": pca.words, "pca_1": first, "pca_2": second}),
        "contradictions": pd.DataFrame(
            wording.contradictions(result), columns=wording.Contradiction._fields
        ),
    }
