"""From a study's work to its time on the clock, and to what limits that."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Workload:
    """In seconds of one core, but for `on_gpu`."""

    scoring: float
    preparing: list[float]
    """For each text. One text is one task, however many cores there are."""
    driver_meanwhile: float
    """Collecting results and writing MLflow, while the workers score."""
    driver_alone: float
    """Starting, and the tables and report at the end."""
    on_cpu: float
    on_gpu: float
    """The embedding, on either."""

    @property
    def without_embedding(self) -> float:
        return self.scoring + sum(self.preparing) + self.driver_meanwhile + self.driver_alone

    def wall_time(self, cores: int, gpus: int) -> tuple[float, str]:
        """The seconds once all machines have joined, and what takes most of them."""
        embedding = 0 if gpus else self.on_cpu
        on_cores = "the embedding on CPUs: a GPU would help" if embedding > self.scoring else _CORES
        # These go on side by side, so the slowest sets the time.
        middle = max(
            ((self.scoring + embedding + self.driver_meanwhile) / cores, on_cores),
            (self.on_gpu / gpus if gpus else 0, "the embedding: more GPUs would help"),
            (self.driver_meanwhile, _DRIVER),
        )
        first = max(
            (sum(self.preparing) / cores, _CORES),
            (max(self.preparing), "the cleaning of the longest text: more cores would not help"),
        )
        stages = [first, middle, (self.driver_alone, _DRIVER)]
        return sum(seconds for seconds, _ in stages), max(stages)[1]


_CORES = "the cores: more would help"
_DRIVER = "the driver, which works alone: more cores would not help"
