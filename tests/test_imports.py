"""What may import what."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

from tests.conftest import REPOSITORY

# A module may import from its own floor, and from those before it. The longest match counts.
FLOORS = [
    ["tasks"],
    ["runner"],
    ["runner.io"],
    [
        f"runner.study.{n}"
        for n in ("config", "config_neural", "config_file", "own_code", "plan", "corpus")
    ],
    ["runner.execution"],
    ["runner.runs"],
    ["runner.direct"],
    ["runner.tracking"],
    ["runner.report"],
    ["runner.study"],
    ["runner.cli"],
]


def modules_in(path):
    names = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {f"{node.module}.{alias.name}" for alias in node.names}
    return names


def imported(path):
    return {name.split(".")[0] for name in modules_in(path)}


def sources():
    return [
        file for package in ("runner", "tasks") for file in (REPOSITORY / package).rglob("*.py")
    ]


def floor_of(module):
    matches = [
        (len(name), floor)
        for floor, names in enumerate(FLOORS)
        for name in names
        if f"{module}.".startswith(f"{name}.")
    ]
    return max(matches, default=(0, -1))[1]


def importers(package, names):
    files = (REPOSITORY / package).rglob("*.py")
    return {file.relative_to(REPOSITORY).as_posix() for file in files if imported(file) & names}


def loaded_by(code):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.split())


def test_the_science_knows_nothing_of_the_runner():
    assert importers("tasks", {"numpy"})
    assert importers("tasks", {"runner", "ray", "mlflow", "typer"}) == set()


def test_imports_run_one_way():
    upward = [
        f"{module} imports {name}"
        for file in sources()
        if (module := ".".join(file.relative_to(REPOSITORY).with_suffix("").parts))
        != "runner.__init__"
        for name in modules_in(file)
        if floor_of(name) > floor_of(module)
    ]
    assert upward == []
    assert floor_of("runner.study.launch") > floor_of("runner.runs") > floor_of("runner.study.plan")


def test_the_runner_has_few_loose_modules():
    assert len(list((REPOSITORY / "runner").glob("*.py"))) <= 8


def test_what_is_imported_is_declared():
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["neural"]
    declared = {re.match(r"[\w-]+", line)[0] for line in wanted}
    names = set().union(*map(imported, sources())) - {"runner", "tasks", *sys.stdlib_module_names}
    owners = packages_distributions()
    used = [{owner.lower().replace("_", "-") for owner in owners[name]} for name in names]
    assert [candidates for candidates in used if not candidates & declared] == []
    # pandas writes Parquet with pyarrow, and openpyxl parses safely where it finds defusedxml.
    indirect = {"pyarrow", "defusedxml"}
    # Others are there only so that one platform can install us.
    indirect |= {re.match(r"[\w-]+", line)[0] for line in wanted if "platform_machine ==" in line}
    assert declared - set().union(*used) <= indirect


def test_one_module_imports_mlflow():
    assert importers("runner", {"mlflow"}) == {"runner/tracking/client.py"}


def test_the_python_api_loads_no_heavy_library():
    loaded = loaded_by("from runner import *")
    assert "tasks.significance" in loaded
    assert not loaded & {"ray", "mlflow", "torch", "spacy"}


def test_help_loads_not_even_numpy():
    loaded = loaded_by("from runner.cli import app\napp(['--help'], standalone_mode=False)")
    assert {"launch", "typer"} <= loaded
    assert not loaded & {"numpy", "pandas", "scipy", "pydantic", "ray", "mlflow", "torch"}
