"""Names under which the jar holds something for a call, since Spark Connect passes only text."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event, Thread
from uuid import uuid4

from pyspark.ml.wrapper import JavaTransformer
from pyspark.sql import SparkSession
from pyspark.sql.utils import is_remote

from proxark._jvm import from_bytes, java, needing_the_jar

_STAGE = "io.proxark.internal.python.HandleStage"

_SECONDS_BETWEEN_LOOKS = 0.5


@dataclass(frozen=True)
class Progress:
    """One iteration of a fit. The gap and the residuals are relative."""

    iteration: int
    rounds: int
    seconds: float
    objective: float
    gap: float
    primal_residual: float
    dual_residual: float


class _Stage(JavaTransformer):
    pass


class Handle:
    def __init__(self) -> None:
        self.name = f"proxark-handle-{uuid4().hex}"
        self._spark = SparkSession.active()
        self._seen = 0

    def _tell(self, word: str) -> bytes:
        stage = _Stage(_STAGE if is_remote() else java(_STAGE)(self.name))._resetUid(self.name)
        with needing_the_jar():
            return bytes(stage.transform(self._spark.range(0).toDF(word)).collect()[0][0])

    def __enter__(self) -> str:
        return self.name

    def __exit__(self, *_: object) -> None:
        self._tell("close")

    def _pass_on(self, listener: Callable[[Progress], object]) -> None:
        for iteration, rounds, *rest in from_bytes(self._tell(str(self._seen))).reshape(-1, 7):
            self._seen += 1
            listener(Progress(int(iteration), int(rounds), *map(float, rest)))

    @contextmanager
    def followed_by(self, listener: Callable[[Progress], object]) -> Iterator[str]:
        """Another thread tells the listener of each iteration, a little after it."""
        done = Event()

        def look() -> None:
            while not done.wait(_SECONDS_BETWEEN_LOOKS):
                self._pass_on(listener)

        self._tell("open")
        thread = Thread(target=look, daemon=True)
        with self:
            thread.start()
            try:
                yield self.name
            finally:
                done.set()
                thread.join()
            self._pass_on(listener)
