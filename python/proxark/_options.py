"""The settings of a solve, as keyword arguments."""

import json
from collections.abc import Mapping
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike
from pyspark.sql import SparkSession

from proxark._jvm import BRIDGE, java
from proxark._wire import floats


class Options(TypedDict, total=False):
    """The keywords that every solving function takes. None of them is needed."""

    method: str
    """Such as ``parallel-ppa``."""
    parameters: Mapping[str, ArrayLike]
    """Of the method, such as ``{"gamma": 1.5}``."""
    plain: bool
    """The paper's iteration exactly: no scaling, adaptation or acceleration."""
    tol: float
    """The relative bound on the gap and on both residuals."""
    max_iter: int
    time_limit: float
    """In seconds."""
    engine: Literal["local", "spark"]
    """Threads of the driver (the default), or Spark's executors."""


def keywords(options: Options) -> str:
    """As the jar's Bridge reads them."""
    unknown = options.keys() - Options.__annotations__.keys()
    if unknown:
        known = ", ".join(Options.__annotations__)
        raise TypeError(f"there is no option {min(unknown)!r}; the options are {known}")
    given: dict[str, Any] = {
        "method": options.get("method", "auto"),
        "plain": bool(options.get("plain", False)),
        "parameters": [
            {"name": name, "values": floats(values, 1).tolist()}
            for name, values in options.get("parameters", {}).items()
        ],
    }
    numbers: Mapping[str, Any] = options
    for name, kind in (("tol", float), ("max_iter", int), ("time_limit", float)):
        if name in options:
            given[name] = kind(numbers[name])
    return json.dumps(given, allow_nan=False)


def arguments(defaults: Any, options: Options) -> tuple[Any, ...]:
    """What a Java ``solve`` takes: the session if it is to run on Spark, and the Options."""
    chosen = java(BRIDGE).options(defaults, keywords(options))
    engine = options.get("engine", "local")
    if engine not in ("local", "spark"):
        raise ValueError(f"the engine must be 'local' or 'spark', but is {engine!r}")
    return (chosen,) if engine == "local" else (SparkSession.active()._jsparkSession, chosen)
