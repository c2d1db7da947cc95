# Ray's cluster launcher, on AWS. docs/cluster.md goes from `ray up` to `ray down`.
# Fill in the two values marked REPLACE, and run `ray up` from this folder.
cluster_name: stylometry
max_workers: 16
upscaling_speed: 2.0
idle_timeout_minutes: 5

provider:
  type: aws
  region: us-east-1
  cache_stopped_nodes: false # `ray down` deletes the machines and their disks

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    resources: {CPU: 0} # the driver and MLflow only: no task runs here
    node_config:
      <<: &every_node
        # An Ubuntu 24.04 image with NVIDIA's driver, such as AWS's Deep Learning Base GPU AMI.
        ImageId: ami-REPLACE
        # Your own group: SSH from your address, everything from the group itself, nothing else.
        # Without one, Ray makes a group that opens SSH to the world.
        SecurityGroupIds: [sg-REPLACE]
        BlockDeviceMappings:
          - {DeviceName: /dev/sda1, Ebs: {VolumeSize: 150, VolumeType: gp3, Encrypted: true}}
      InstanceType: m7i.xlarge
  cpu_worker:
    min_workers: 0
    max_workers: 8
    priority: 1 # tried first
    resources: {CPU: 16}
    node_config:
      <<: *every_node
      InstanceType: m7i.4xlarge
      InstanceMarketOptions: {MarketType: spot}
  cpu_worker_on_demand: # at the full price: when spot machines are refused, or all 8 are busy
    min_workers: 0
    max_workers: 4
    resources: {CPU: 16}
    node_config:
      <<: *every_node
      InstanceType: m7i.4xlarge
  gpu_worker:
    min_workers: 0
    max_workers: 4
    resources: {CPU: 0, GPU: 1} # no tasks here either, so it goes when the embedding is done
    node_config:
      <<: *every_node
      InstanceType: g5.xlarge

# The project alone. Texts go to the head only, with `ray rsync-up`.
file_mounts:
  ~/project/pyproject.toml: pyproject.toml
  ~/project/README.md: README.md
  ~/project/runner: runner
  ~/project/tasks: tasks
  ~/project/configs: configs
rsync_exclude: ["**/__pycache__"]

# The head's versions of all packages, for the workers that start later.
cluster_synced_files: [/home/ubuntu/versions.txt]

setup_commands:
  # At first boot, the system's own updates hold apt's locks. `update` does not wait for them.
  - >-
    for try in $(seq 60); do
    sudo apt-get update -q && sudo apt-get install -qy python3-venv && break; sleep 10; done
  - test -x ~/venv/bin/pip || python3 -m venv ~/venv
  - grep -q venv/bin/activate ~/.bashrc || echo 'source ~/venv/bin/activate' >> ~/.bashrc
  - ~/venv/bin/pip install -q uv
head_setup_commands:
  - source ~/venv/bin/activate && uv pip install -q --torch-backend cpu "$HOME/project[neural]" boto3
  - source ~/venv/bin/activate && uv pip freeze | grep == | sed 's/+.*//' > /home/ubuntu/versions.txt
  - source ~/venv/bin/activate && python -m spacy download en_core_web_sm
worker_setup_commands:
  # `auto` is the build of torch that this machine's driver can run, or the small one for CPUs.
  - >-
    source ~/venv/bin/activate && uv pip install -q --torch-backend auto
    --constraints /home/ubuntu/versions.txt "$HOME/project[neural]"
  - source ~/venv/bin/activate && python -m spacy download en_core_web_sm

head_start_ray_commands:
  - ~/venv/bin/ray stop
  - >-
    mkdir -p ~/mlflow;
    MLFLOW_DISABLE_TELEMETRY=true DO_NOT_TRACK=true MLFLOW_MODEL_CATALOG_URI=
    MLFLOW_SERVER_ENABLE_JOB_EXECUTION=false
    setsid -f flock -n ~/mlflow/.server ~/venv/bin/mlflow server --host 127.0.0.1 --port 5000
    --workers 2 --backend-store-uri "sqlite:///$HOME/mlflow/mlflow.db"
    --artifacts-destination ~/mlflow/mlflow-artifacts >> ~/mlflow/server.log 2>&1 < /dev/null
  - grep -q MLFLOW_TRACKING_URI ~/.bashrc || echo 'export MLFLOW_TRACKING_URI=http://127.0.0.1:5000' >> ~/.bashrc
  - >-
    ulimit -n 65536; source ~/venv/bin/activate; MLFLOW_TRACKING_URI=http://127.0.0.1:5000
    ray start --head --port=6379 --object-manager-port=8076 --dashboard-host=127.0.0.1
    --autoscaling-config=~/ray_bootstrap_config.yaml --disable-usage-stats
worker_start_ray_commands:
  - ~/venv/bin/ray stop
  - >-
    ulimit -n 65536; source ~/venv/bin/activate;
    ray start --address=$RAY_HEAD_IP:6379 --object-manager-port=8076 --disable-usage-stats
