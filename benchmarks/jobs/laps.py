"""Times the steps of a job, with the peak memory of the process that does the work."""

import argparse
import multiprocessing
import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from pyspark.sql import DataFrame, SparkSession

import proxark


@dataclass
class Lap:
    seconds: float = 0.0
    megabytes: float = 0.0
    remark: str = ""

    def __add__(self, later: "Lap") -> "Lap":
        return Lap(
            self.seconds + later.seconds,
            max(self.megabytes, later.megabytes),
            ", ".join(filter(None, (self.remark, later.remark))),
        )


class Line(NamedTuple):
    job: str
    table: str
    ours: Lap
    peer: Lap | None
    scan: Lap

    @property
    def ratio(self) -> float:
        return self.peer.seconds / self.ours.seconds if self.peer else float("inf")


@dataclass
class Clock:
    process: int
    laps: dict[str, Lap] = field(default_factory=dict)

    @contextmanager
    def lap(self, name: str) -> Iterator[Lap]:
        lap = self.laps[name] = Lap()
        # Linux sets the peak back to what is resident now.
        Path(f"/proc/{self.process}/clear_refs").write_text("5")
        start = time.perf_counter()
        yield lap
        lap.seconds = time.perf_counter() - start
        status = Path(f"/proc/{self.process}/status").read_text()
        lap.megabytes = float(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024

    def scan(self, read: Callable[[], DataFrame]) -> None:
        with self.lap("scan"):
            read().write.format("noop").mode("overwrite").save()


def in_a_new_process(work: Callable[..., Any], *arguments: Any) -> Any:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def _own_jvm() -> int:
    """A client of Spark Connect has no handle on the server that it started."""
    for task in Path(f"/proc/{os.getpid()}/task").iterdir():
        for child in map(int, (task / "children").read_text().split()):
            if Path(f"/proc/{child}/comm").read_text().strip() == "java":
                return child
    raise RuntimeError("Spark's JVM was not found")


@contextmanager
def session(given: argparse.Namespace, remote: bool = False) -> Iterator[tuple[SparkSession, int]]:
    """A new one, with the number of its driver's process."""
    settings = {
        "spark.remote" if remote else "spark.master": given.master,
        "spark.driver.memory": given.driver_memory,
        "spark.executor.memory": given.executor_memory,
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
    }
    spark = proxark.session(config=settings)
    yield spark, _own_jvm()
    spark.stop()
