"""Speed and memory, measured beside stated baselines. Run `python -m benchmarks`."""
