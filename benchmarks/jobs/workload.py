"""What a race runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame

Random = np.random.Generator


class Answer(NamedTuple):
    figure: float
    """One that both sides must agree on."""
    remark: str = ""
    seconds: float | None = None
    """A solver's own, where stating its problem is the benchmark's work and not a user's."""


@dataclass(frozen=True)
class Workload:
    draw: Callable[[Random, float], pd.DataFrame]
    ours: Callable[[DataFrame], Answer]
    peer: Callable[[pd.DataFrame], Answer] | None = None


def solved(found: Any) -> Answer:
    return Answer(found.objective, f"{found.status} in {found.rounds} rounds")
