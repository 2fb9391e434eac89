"""Starts Spark with the jar, and carries arrays to and from its JVM."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from py4j.java_gateway import JavaClass
from pyspark import SparkContext
from pyspark.sql import SparkSession
from pyspark.sql.utils import is_remote

Floats = NDArray[np.float64]

JAVA_FILES = Path(__file__).parent / "java"
BRIDGE = "io.proxark.internal.python.Bridge"


def jar_path() -> str:
    """The jar that this package carries, for ``spark.jars`` or ``--jars``."""
    return str(JAVA_FILES / "proxark.jar")


def session(master: str | None = None, config: Mapping[str, Any] | None = None) -> SparkSession:
    """Starts a SparkSession that has the jar, or checks that the running one has it.

    Name other jars in ``config["spark.jars"]``: the setting replaces that of spark-defaults.conf.
    """
    _refuse_connect()
    settings = dict(config or {})
    if SparkContext._active_spark_context is None:
        settings["spark.jars"] = ",".join(filter(None, [settings.get("spark.jars"), jar_path()]))
        if master is not None:
            settings["spark.master"] = master
    with _one_blas_thread():
        spark = SparkSession.Builder().config(map=settings).getOrCreate()
    java(BRIDGE)
    return spark


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """For the JVM alone, whose tasks fill the cores already."""
    name = "OPENBLAS_NUM_THREADS"
    chosen = name in os.environ
    os.environ.setdefault(name, "1")
    try:
        yield
    finally:
        if not chosen:
            del os.environ[name]


def _refuse_connect() -> None:
    if is_remote():
        raise RuntimeError(
            "Proxark needs RDDs, which Spark Connect does not offer. Use a classic session:"
            " unset SPARK_REMOTE and spark.remote, and set spark.api.mode=classic."
        )


def java(name: str) -> Any:
    """A class of the driver's JVM."""
    _refuse_connect()
    context = SparkContext._active_spark_context
    if context is None:
        raise RuntimeError("There is no SparkSession. Call proxark.session() first.")
    found = getattr(context._jvm, name)
    if not isinstance(found, JavaClass):
        raise RuntimeError(
            "This SparkSession lacks Proxark's jar. Restart Python and call proxark.session()"
            f" before anything else starts Spark, or set spark.jars={jar_path()}"
            " (--jars for pyspark and spark-submit)."
        )
    return found


@contextmanager
def interruptible() -> Iterator[None]:
    """Passes a KeyboardInterrupt on to the JVM's thread, which would otherwise go on solving."""
    threads = java("java.lang.Thread")
    solver = threads.currentThread()
    try:
        yield
    except KeyboardInterrupt:
        solver.interrupt()
        threads.interrupted()  # If no call was under way, that thread is still ours.
        raise


def floats(values: ArrayLike, dimensions: int) -> Floats:
    """A copy. A number stands for a vector or a matrix of one entry."""
    array = np.array(values, dtype="<f8")
    if array.ndim == 0:
        return array.reshape((1,) * dimensions)
    if array.ndim != dimensions:
        wanted = "vector" if dimensions == 1 else "matrix"
        raise ValueError(f"expected a {wanted}, but got an array of the shape {array.shape}")
    return array


def to_vector(values: ArrayLike) -> Any:
    return java(BRIDGE).toVector(floats(values, 1).tobytes())


def to_integers(values: ArrayLike) -> Any:
    whole = np.asarray(values).astype("<i4")
    if not np.array_equal(whole, np.asarray(values)):
        raise ValueError("expected whole numbers below 2**31")
    return java(BRIDGE).toIntegers(whole.tobytes())


def to_rows(values: ArrayLike) -> Any:
    matrix = floats(values, 2)
    return java(BRIDGE).toRows(matrix.tobytes(), *matrix.shape)


def to_operator(matrix: Any) -> Any:
    """From an array, or from one of SciPy's sparse matrices."""
    operators = java("io.proxark.Operators")
    if not hasattr(matrix, "tocoo"):
        return operators.dense(to_rows(matrix))
    entries = matrix.tocoo()
    places = to_integers(entries.row), to_integers(entries.col)
    return operators.sparse(*map(int, entries.shape), *places, to_vector(entries.data))


def from_bytes(packed: bytes) -> Floats:
    return np.frombuffer(packed, "<f8").copy()


def from_vector(vector: Any) -> Floats:
    return from_bytes(java(BRIDGE).ofVector(vector))


def from_rows(rows: Any) -> Floats:
    return from_bytes(java(BRIDGE).ofRows(rows)).reshape(len(rows), -1)


def from_texts(texts: Any) -> list[str]:
    return list(json.loads(java(BRIDGE).ofTexts(texts)))
