import pytest

from runner.study.config_file import BUILTIN_GRIDS, load_config
from runner.study.idle import idle_keys


@pytest.mark.parametrize("grid", BUILTIN_GRIDS)
def test_a_built_in_grid_has_no_idle_key(grid):
    assert idle_keys(load_config(grid)) == []


@pytest.mark.parametrize(
    ("grid", "overrides", "key"),
    [
        ("demo", ["rounds=7"], "rounds"),
        ("demo", ["mean_blocks=5"], "mean_blocks"),
        ("demo", ["encoding=cp1251"], "encoding"),
        ("public", ["neural.pooling=mean"], "neural"),
        ("public", ["grid.methods=neural-kmeans", "cull=2", "style=false"], "cull"),
    ],
)
def test_a_key_without_effect_is_named(grid, overrides, key):
    (warning,) = idle_keys(load_config(grid, overrides=overrides))
    assert f"`{key}` has no effect" in warning
