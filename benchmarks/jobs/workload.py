"""What a race runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame

Random = np.random.Generator


class Answer(NamedTuple):
    figure: float
    """One that both sides must agree on."""
    remark: str = ""


@dataclass(frozen=True)
class Workload:
    draw: Callable[[Random, float], pd.DataFrame]
    ours: Callable[[DataFrame], Answer]
    peer: Callable[[pd.DataFrame], Answer] | None = None
    refit: Callable[[DataFrame], str] | None = None
