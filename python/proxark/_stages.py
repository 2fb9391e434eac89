"""What every estimator and model shares, on a classic session and over Spark Connect."""

import json
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.util import JavaMLReadable, JavaMLReader, MLReadable
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import lit
from pyspark.sql.utils import is_remote

from proxark._jvm import interruptible, java, needing_the_jar
from proxark._warnings import ConvergenceWarning, ProxarkWarning, warn

PACKAGE = "io.proxark.ml"

S = TypeVar("S", bound=MLReadable[Any])
M = TypeVar("M", bound=JavaModel)
E = TypeVar("E", bound="Keyworded[Any]")


def _own(stage: type) -> type:
    """The stage itself, or the one that a user's class derives from."""
    return next(base for base in stage.__mro__ if base.__module__.startswith("proxark."))


def java_name(stage: type) -> str:
    return f"{PACKAGE}.{_own(stage).__name__}"


class _Reader(JavaMLReader[S]):
    @classmethod
    def _load_java_obj(cls, clazz: type[JavaMLReadable[S]]) -> Any:
        return java(java_name(clazz))


class Readable(JavaMLReadable[S]):
    @classmethod
    def read(cls) -> JavaMLReader[S]:
        if not is_remote():
            return _Reader(cls)
        from pyspark.ml.connect.readwrite import RemoteMLReader

        # That reader takes the name of the Java class from the Python class's module.
        named = type(_own(cls).__name__, (_own(cls),), {"__module__": PACKAGE})
        return cast(JavaMLReader[S], RemoteMLReader(named))


class Fitting(JavaEstimator[M]):
    def _bind(self) -> None:
        name = java_name(type(self))
        self._java_obj = name if is_remote() else java(name)(self.uid)

    def _fit(self, dataset: DataFrame) -> M:
        model = self._fit_in_java(dataset)
        cast(Certified, model)._repeat_warnings()
        return model

    def _fit_in_java(self, dataset: DataFrame) -> M:
        if not is_remote():
            with interruptible():
                return super()._fit(dataset)
        with needing_the_jar():
            return super()._fit(dataset)


class Keyworded(Fitting[M]):
    """An estimator of Proxark's own. The drop-ins keep the ``setParams`` of MLlib's."""

    def setParams(self: E, **params: Any) -> E:
        """Sets Params by their names. None leaves one as it is."""
        for name in params:
            if not self.hasParam(name):
                known = ", ".join(param.name for param in self.params)
                raise TypeError(f"there is no Param {name!r}; the Params are {known}")
        return self._set(**{name: value for name, value in params.items() if value is not None})


def figure(value: float | None) -> float:
    """JSON has null for what is not finite."""
    return float("nan") if value is None else value


@dataclass(frozen=True)
class Certificate:
    """How a fit ended. The gap and the residuals are relative, and of the user's own problem."""

    status: str
    """``optimal``, or why not: ``iteration-limit``, ``unbounded``, …"""
    objective: float
    gap: float
    primal_residual: float
    dual_residual: float
    iterations: int
    rounds: int
    seconds: float

    @staticmethod
    def _of(answer: dict[str, Any]) -> "Certificate":
        errors = (figure(answer[k]) for k in ("objective", "gap", "primalResidual", "dualResidual"))
        objective, gap, primal, dual = errors
        counts = int(answer["iterations"]), int(answer["rounds"])
        return Certificate(
            answer["status"], objective, gap, primal, dual, *counts, answer["seconds"]
        )


class Asked(JavaModel):
    """A model that is asked for its parts."""

    def _table(self, question: str, dataset: DataFrame | None = None) -> DataFrame:
        """The jar's Questions says why a model is asked through ``transform``."""
        rows = SparkSession.active().range(0) if dataset is None else dataset
        return super()._transform(rows.withColumn(f"proxark:{question}", lit(0)))

    def _ask(self, question: str, dataset: DataFrame | None = None) -> Any:
        return json.loads(self._table(question, dataset).collect()[0][0])


class Certified(Asked):
    certificateJson: Param[str] = Param(
        Params._dummy(),
        "certificateJson",
        "the status and the certificate as JSON, which the fit sets",
        TypeConverters.toString,
    )

    def _ending(self) -> dict[str, Any]:
        """The stored certificate, which never changes."""
        if "_stored" not in vars(self):
            vars(self)["_stored"] = self._ask("certificate") if is_remote() else self._read_param()
        return cast(dict[str, Any], vars(self)["_stored"])

    def _read_param(self) -> Any:
        """Every fit and transform asks, and this spares them a query."""
        model = cast(Any, self._java_obj)
        stored = model.hasCertificate() and model.getOrDefault(model.getParam("certificateJson"))
        return json.loads(stored or "{}")

    def _repeat_warnings(self) -> None:
        """The fit has given them only to the log of its JVM. That of a status comes last."""
        *others, last = self._ending()["warnings"] or [""]
        for text in others:
            warn(text)
        if last:
            warn(last, ProxarkWarning if self._is_optimal() else ConvergenceWarning)

    def _is_optimal(self) -> bool:
        return bool(self._ending().get("status", "optimal") == "optimal")

    def _transform(self, dataset: DataFrame) -> DataFrame:
        if not self._is_optimal():
            warn(
                f"the fit of {self.uid} ended with the status {self._ending()['status']},"
                " so it is not certified optimal",
                ConvergenceWarning,
            )
        return super()._transform(dataset)

    @property
    def hasCertificate(self) -> bool:
        """A model that MLlib fitted has none."""
        return bool(self._ending())

    @property
    def certificate(self) -> Certificate:
        """How the fit ended. It is saved with the model."""
        answer = self._ending()
        if not answer:
            raise RuntimeError("This model was saved without a certificate. Fit it again for one.")
        return Certificate._of(answer)
