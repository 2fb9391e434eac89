"""The settings of a solve, as keyword arguments."""

from collections.abc import Mapping
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike
from pyspark.sql import SparkSession

from proxark._jvm import BRIDGE, java, to_vector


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


def arguments(defaults: Any, options: Options) -> tuple[Any, ...]:
    """What a Java ``solve`` takes: the session if it is to run on Spark, and the Options."""
    unknown = options.keys() - Options.__annotations__.keys()
    if unknown:
        known = ", ".join(Options.__annotations__)
        raise TypeError(f"there is no option {min(unknown)!r}; the options are {known}")
    chosen = java(BRIDGE).keepingWarnings(defaults).withMethod(options.get("method", "auto"))
    chosen = chosen.withPlain(bool(options.get("plain", False)))
    for name, values in options.get("parameters", {}).items():
        chosen = chosen.withParameter(name, to_vector(values))
    if "tol" in options:
        chosen = chosen.withTolerance(float(options["tol"]))
    if "max_iter" in options:
        chosen = chosen.withMaxIterations(int(options["max_iter"]))
    if "time_limit" in options:
        milliseconds = round(1000 * options["time_limit"])
        chosen = chosen.withTimeLimit(java("java.time.Duration").ofMillis(milliseconds))
    engine = options.get("engine", "local")
    if engine not in ("local", "spark"):
        raise ValueError(f"the engine must be 'local' or 'spark', but is {engine!r}")
    return (chosen,) if engine == "local" else (SparkSession.active()._jsparkSession, chosen)
