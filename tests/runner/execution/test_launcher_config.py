import re
from collections import Counter

import pytest
import yaml
from ray.autoscaler._private.util import prepare_config, validate_config
from ray.autoscaler.v2.instance_manager.config import AutoscalingConfig
from ray.autoscaler.v2.scheduler import ResourceDemandScheduler, SchedulingRequest
from ray.autoscaler.v2.utils import ResourceRequestUtil

from tests.conftest import REPOSITORY


@pytest.fixture
def config(monkeypatch):
    monkeypatch.chdir(REPOSITORY)
    return prepare_config(yaml.safe_load((REPOSITORY / "cluster.yaml").read_text()))


def test_ray_accepts_it_and_would_refuse_a_misspelling(config):
    validate_config(config)
    with pytest.raises(Exception, match="max_wokers"):
        validate_config(config | {"max_wokers": 1})
    assert all((REPOSITORY / local).exists() for local in config["file_mounts"].values())


def test_the_head_takes_no_task_and_cpu_workers_are_spot(config):
    types = config["available_node_types"]
    assert types[config["head_node_type"]]["resources"] == {"CPU": 0}
    assert types["cpu_worker"]["node_config"]["InstanceMarketOptions"] == {"MarketType": "spot"}
    assert types["gpu_worker"]["resources"]["GPU"] == 1


def test_nothing_is_open_to_the_world(config):
    # A node type without its own group gets Ray's, which takes SSH from anywhere.
    for node_type in config["available_node_types"].values():
        assert node_type["node_config"]["SecurityGroupIds"]
    hosts = re.findall(r"-host[= ](\S+)", " ".join(config["head_start_ray_commands"]))
    assert hosts == ["127.0.0.1", "127.0.0.1"]
    assert config.get("auth_mode", "token") == "token"


@pytest.mark.parametrize(
    ("refused", "chosen"), [([], "cpu_worker"), (["cpu_worker"], "cpu_worker_on_demand")]
)
def test_rays_autoscaler_prefers_spot_and_falls_back(config, refused, chosen):
    scaling = AutoscalingConfig(config, skip_content_hash=True)
    tasks = [ResourceRequestUtil.make({"CPU": 1})] * 2
    request = SchedulingRequest(
        disable_launch_config_check=True,
        node_type_configs=scaling.get_node_type_configs(),
        max_num_nodes=scaling.get_max_num_nodes(),
        resource_requests=ResourceRequestUtil.group_by_count(tasks),
        recoverable_resource_availabilities=dict.fromkeys(refused, 0.0),
    )
    launches = ResourceDemandScheduler().schedule(request).to_launch
    assert {launch.instance_type for launch in launches} - {"head"} == {chosen}


def test_the_manuals_quotas_cover_every_machine(config):
    needed = Counter()
    for name, kind in config["available_node_types"].items():
        machine = kind["node_config"]
        family, size = machine["InstanceType"].split(".")
        count = 1 if name == config["head_node_type"] else kind["max_workers"]
        quota = family[0], "InstanceMarketOptions" in machine
        needed[quota] += count * {"xlarge": 4, "4xlarge": 16}[size]
    page = (REPOSITORY / "docs/cluster.md").read_text()
    rows = re.findall(r"\| (All Standard|Running On-Demand \w+) .*\| (\d+) \|", page)
    assert {name: int(cpus) for name, cpus in rows} == {
        "All Standard": needed["m", True],
        "Running On-Demand Standard": needed["m", False],
        "Running On-Demand G": needed["g", False],
    }
