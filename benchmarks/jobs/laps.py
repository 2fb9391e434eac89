"""Times the steps of a job, with the peak memory of the process that does the work."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path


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
