"""Starts Spark with the jar, and carries arrays to and from its JVM."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyspark
from numpy.typing import ArrayLike
from pyspark.errors import IllegalArgumentException
from pyspark.sql import SparkSession
from pyspark.sql.utils import is_remote

from proxark import _wire as wire
from proxark._wire import Floats

JAVA_FILES = Path(__file__).parent / "java"
BRIDGE = "io.proxark.internal.python.Bridge"
WIRE = "io.proxark.internal.python.Wire"

_COMPLAINT = re.compile(
    r"io\.proxark\.spi\.InvalidInputException[:)] (.*?)"
    r"(?:\n\tat |\n\nJVM stacktrace:|\. SQLSTATE:|$)",
    re.DOTALL,
)


def jar_path() -> str:
    """The jar that this package carries, for ``spark.jars`` or ``--jars``."""
    return str(JAVA_FILES / "proxark.jar")


def session(master: str | None = None, config: Mapping[str, Any] | None = None) -> SparkSession:
    """Starts a SparkSession that has the jar, or checks that the running one has it.

    Name other jars in ``config["spark.jars"]``: the setting replaces that of spark-defaults.conf.
    With ``SPARK_REMOTE`` or ``config["spark.remote"]`` it is a client of Spark Connect. A server
    that runs already needs the jar from its own start.
    """
    settings = dict(config or {})
    remote = settings.get("spark.remote", os.environ.get("SPARK_REMOTE", ""))
    if not remote.startswith("sc://") and active_context() is None:
        settings["spark.jars"] = ",".join(filter(None, [settings.get("spark.jars"), jar_path()]))
        if master is not None:
            settings["spark.master"] = master
    with _one_blas_thread():
        spark = SparkSession.Builder().config(map=settings).getOrCreate()
    if not is_remote():
        java(BRIDGE)
    return spark


def active_context() -> Any:
    """None in a client that has no JVM."""
    return getattr(pyspark, "SparkContext", None) and pyspark.SparkContext._active_spark_context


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


def refuse_connect(what: str) -> None:
    if is_remote():
        raise RuntimeError(
            f"{what} cannot run over Spark Connect, which calls only `fit` and `transform` of a"
            " library. Use a classic session: unset SPARK_REMOTE and spark.remote, and set"
            " spark.api.mode=classic."
        )


@contextmanager
def needing_the_jar() -> Iterator[None]:
    """Around a call of one of our stages over Spark Connect."""
    try:
        yield
    except Exception as error:
        if "CONNECT_ML.UNSUPPORTED" not in str(error) or "io.proxark" not in str(error):
            raise
        raise RuntimeError(
            "The Spark Connect server lacks Proxark's jar. Start it with --jars and a copy of"
            f" {jar_path()}."
        ) from None


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turns the jar's complaint about its input into a ValueError, without Java's stack."""
    try:
        yield
    except Exception as error:
        found = _COMPLAINT.search(str(error))
        if not (found or isinstance(error, IllegalArgumentException)):
            raise
        text = found[1] if found else str(error).split("\n\nJVM stacktrace:")[0]
        raise ValueError(text.strip()) from None


def java(name: str) -> Any:
    """A class of the driver's JVM."""
    refuse_connect("proxark.apps, and proxark.solve of anything but Each,")
    context = active_context()
    if context is None:
        raise RuntimeError("There is no SparkSession. Call proxark.session() first.")
    found = getattr(context._jvm, name)
    if type(found).__name__ != "JavaClass":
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


def to_java(encoded: bytes) -> Any:
    return java(WIRE).read(encoded)


def to_vector(values: ArrayLike) -> Any:
    return to_java(wire.vector(values))


def to_rows(values: ArrayLike) -> Any:
    return to_java(wire.rows(values))


def to_operator(matrix: Any) -> Any:
    return to_java(wire.operator(matrix))


def from_bytes(packed: bytes) -> Floats:
    return np.frombuffer(packed, "<f8").copy()


def from_vector(vector: Any) -> Floats:
    return from_bytes(java(BRIDGE).ofVector(vector))


def from_rows(rows: Any) -> Floats:
    return from_bytes(java(BRIDGE).ofRows(rows)).reshape(len(rows), -1)


def from_texts(texts: Any) -> list[str]:
    return list(json.loads(java(BRIDGE).ofTexts(texts)))
