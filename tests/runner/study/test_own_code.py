"""Users' own estimators and distance functions in a study."""

import json
import shutil
import sys

import pandas as pd
import pytest
from sklearn.cluster import KMeans
from sklearn.svm import LinearSVC

import runner
from runner.study import views
from runner.study.config_file import load_config
from tasks.errors import InputError
from tests.conftest import REPOSITORY
from tests.runner.direct.texts import run as run_here
from tests.runner.execution.nodes import running_head
from tests.runner.study.harness import (
    RUNNER,
    launch_here,
    run,
    unshared,
    users_environment,
    write_study,
)

SETTING = {"word_ngrams": [1], "char_ngrams": [], "unit_lengths": [100], "measures": []}
MINE = """
import pathlib
from helper import sides

pathlib.Path(__file__).with_name("imported").touch()

class Halves:
    def __init__(self, column=0):
        self.column = column

    def fit_predict(self, rows):
        return sides(rows[:, self.column])
"""


@pytest.fixture
def mine(study):
    (study.parent / "mine.py").write_text(MINE)
    (study.parent / "helper.py").write_text("def sides(values):\n    return values > 0\n")
    methods = ["delta-kmeans", {"name": "mine", "estimator": "mine.py:Halves"}]
    return write_study(study.parent, grid=SETTING | {"methods": methods}, nulls=["calibrated"])


def test_the_example_gives_the_same_tables_on_workers_that_see_no_file(study, tmp_path, no_report):
    folder = shutil.copytree(REPOSITORY / "examples/own-method", tmp_path / "example")
    (tmp_path / "private").mkdir()
    hidden = unshared("mount", 'mount --bind "$0" private; exec "$@"', folder)
    with running_head(tmp_path / "home", {}) as nodes:
        nodes.add(num_cpus=1)
        launch = [RUNNER, "launch", "--grid=private/study.yaml", "--set=style=false", "--out=ray"]
        env = users_environment(RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0")
        run(*hidden, *launch, "--address", nodes.address, cwd=tmp_path, env=env)
    results = launch_here(folder / "study.yaml", tmp_path / "here", "style=false").results
    for name in ("cells.csv", "scores.csv", "leaderboard.csv"):
        assert (tmp_path / "ray" / name).read_text() == (tmp_path / "here" / name).read_text()
    board = results.answers.leaderboard.set_index("method")
    own = board.loc[["svm", "pca", "hellinger"]]
    assert own["kind"].tolist() == ["supervised", "clustering", "measure"]
    assert own["auc"]["svm"] == own["auc"]["hellinger"] == 1
    assert results.manifest.own_code["svm"].params == {"C": 1}


def test_only_a_launch_and_a_trusting_explain_import_it(mine, tmp_path):
    out, trace = tmp_path / "out", tmp_path / "imported"
    launch_here(mine, out)
    trace.unlink()
    for name in [name for name in sys.modules if name.startswith("own_")]:
        del sys.modules[name]
    views.report(out)
    run_here("status", out)
    look = ["explain", out, "--pair", "AB", "--method", "mine"]
    with pytest.raises(InputError, match="--run-code"):
        run_here(*look)
    assert not trace.exists()
    run_here(*look, "--run-code")
    assert trace.exists()
    (tmp_path / "mine.py").write_text(MINE + "# edited")
    with pytest.raises(InputError, match="mine has changed in its source"):
        run_here(*look, "--run-code")


@pytest.mark.usefixtures("no_report")
def test_changed_code_is_refused_and_moved_code_is_not(mine, tmp_path):
    first = launch_here(mine, tmp_path / "out").results
    (tmp_path / "mine.py").rename(tmp_path / "moved.py")
    entry = {"name": "mine", "estimator": "moved.py:Halves"}
    again = launch_here(mine, tmp_path / "out", f"grid.methods={json.dumps([entry])}").results
    pd.testing.assert_frame_equal(first.cells, again.cells)
    for key, value in {"params": {"column": 1}, "weighting": "tfidf"}.items():
        with pytest.raises(InputError, match=f"mine has changed in its {key}"):
            launch_here(
                mine, tmp_path / "out", f"grid.methods={json.dumps([entry | {key: value}])}"
            )
    (tmp_path / "helper.py").write_text("def sides(values):\n    return values > 1\n")
    with pytest.raises(InputError, match="mine has changed in its source"):
        launch_here(mine, tmp_path / "out", f"grid.methods={json.dumps([entry])}")


@pytest.mark.usefixtures("no_report")
def test_an_error_fails_its_cells_with_the_traceback_and_can_be_mended(mine, tmp_path):
    helper = tmp_path / "helper.py"
    sound = helper.read_text()
    helper.write_text("def sides(values):\n    return 1 / 0\n")
    cells = launch_here(mine, tmp_path / "out").results.cells.set_index("method")
    assert set(cells["status"]["delta-kmeans"]) == {"ok"}
    (error,) = set(cells["error"]["mine"])
    assert error.startswith("ZeroDivisionError")
    assert 'mine.py", line 12, in fit_predict' in error
    assert "return 1 / 0" in error
    assert "scoring.py" not in error
    helper.write_text(sound)
    assert launch_here(mine, tmp_path / "out").results.count("ok") == 4


@pytest.mark.usefixtures("no_report")
def test_an_object_in_python_is_its_line_of_yaml(mine, tmp_path):
    def cells(out, *methods):
        found = runner.launch(mine, out=out, overrides={"grid.methods": methods}, in_process=True)
        return found.cells

    line = {"name": "LinearSVC", "estimator": "sklearn.svm:LinearSVC", "params": {"C": 0.01}}
    by_object = cells("a", LinearSVC(C=0.01))
    pd.testing.assert_frame_equal(by_object, cells("b", line))
    assert len(cells("a", LinearSVC(C=0.01), {"name": "two", "estimator": KMeans(2)})) == 4
    with pytest.raises(InputError, match="LinearSVC has changed"):
        cells("a", LinearSVC(C=2))


def test_parameters_keep_their_types(study):
    params = "{a: 1, b: 1e-3, c: true, d: None, e: no, f: '1', g: [2, 0.5], h: null}"
    line = f"grid.methods=[{{name: x, estimator: 'm:f', params: {params}}}]"
    (code,) = load_config(study, overrides=[line]).grid.own
    assert (
        json.dumps(list(code.params.values()))
        == '[1, 0.001, true, null, "no", "1", [2, 0.5], null]'
    )


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"estimator": "absent.py:make"}, "no such file"),
        ({"estimator": "mine.py:Absent"}, "no attribute 'Absent'"),
        ({"estimator": "sklearn.svm.LinearSVC"}, "MODULE:NAME"),
        ({"estimator": "sklearn.svm:LinearSVC", "params": {"c": 1}}, "unexpected keyword"),
        ({"estimator": "sklearn.decomposition:PCA"}, "labels no units"),
        ({"estimator": "mine.py:Halves", "name": "delta-kmeans"}, "is taken"),
        ({"estimator": "mine.py:Halves", "param": {}}, "Did you mean params"),
        ({"function": "mine.py:Halves"}, "has no 'x'"),
    ],
)
def test_a_faulty_entry_is_refused_before_any_work(mine, tmp_path, entry, message):
    with pytest.raises(InputError, match=message):
        launch_here(mine, tmp_path / "out", f"grid.methods={json.dumps([{'name': 'x'} | entry])}")
    assert not (tmp_path / "out").exists()
