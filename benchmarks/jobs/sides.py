"""The same job as a formula, by the drop-ins and by MLlib, each from the Parquet files."""

import tempfile
from collections.abc import Callable
from types import ModuleType
from typing import Any

from laps import Clock
from pyspark.ml import Pipeline, PipelineModel, classification, regression
from pyspark.ml.feature import OneHotEncoder, StringIndexer, VectorAssembler
from pyspark.sql import DataFrame, functions
from shapes import Shape

import proxark

Read = Callable[[], DataFrame]
FOLDS = 5

# Folds that take longer end with the status time-limit, and their ratio is then an upper bound.
FOLDS_SECONDS = 45


def _error(shape: Shape, predicted: DataFrame) -> str:
    """It makes Spark predict every row, and shows that the sides' models are equally good."""
    miss = functions.col("prediction") - functions.col("label")
    mean = functions.avg((miss != 0).cast("double") if shape.classifies else miss * miss)
    return f"error {predicted.agg(mean).collect()[0][0]:.4f}"


def _options(shape: Shape) -> dict[str, Any]:
    return {"loss": shape.loss, "lambda_": shape.penalty, "l1_ratio": shape.l1_ratio}


def formula(shape: Shape, read: Read, clock: Clock) -> None:
    """The fit includes its scores and its report, and without a penalty its standard errors."""
    with clock.lap("fit") as lap:
        fitted = proxark.fit("label ~ .", read(), **_options(shape))
        lap.remark = f"{fitted.status}, {len(fitted.coefficients)} coefficients"
    with clock.lap("predict") as lap:
        lap.remark = _error(shape, fitted.predict(read()))
    with tempfile.TemporaryDirectory() as folder, clock.lap("save and load"):
        fitted.save(f"{folder}/model")
        proxark.load(f"{folder}/model")


def folds(shape: Shape, read: Read, clock: Clock) -> None:
    with clock.lap("folds") as lap:
        options = _options(shape) | {"lambda_": None, "cv": FOLDS, "time_limit": FOLDS_SECONDS}
        fitted = proxark.fit("label ~ .", read(), **options)
        lap.remark = f"{fitted.status}, {fitted.result['rounds']} rounds"


def _estimator(shape: Shape, regressors: ModuleType, classifiers: ModuleType) -> Any:
    net = {"regParam": shape.penalty, "elasticNetParam": shape.l1_ratio}
    if shape.is_glm:
        return regressors.GeneralizedLinearRegression(
            family=shape.loss, link="log", regParam=shape.penalty
        )
    if shape.loss == "hinge":
        return classifiers.LinearSVC(regParam=shape.penalty)
    return (classifiers.LogisticRegression if shape.classifies else regressors.LinearRegression)(
        **net
    )


def _summarize(shape: Shape, model: Any) -> float:
    if shape.loss == "hinge":
        return float(model.summary().areaUnderROC)
    figure = {"squared": "r2", "logistic": "areaUnderROC", "multinomial": "accuracy"}
    return float(getattr(model.summary, figure.get(shape.loss, "deviance")))


def _pipeline(shape: Shape, read: Read, clock: Clock, estimator: Any) -> PipelineModel:
    texts = shape.text_names
    indices, vectors = [f"{name}i" for name in texts], [f"{name}v" for name in texts]
    coders: list[Any] = [
        StringIndexer(inputCols=texts, outputCols=indices),
        OneHotEncoder(inputCols=indices, outputCols=vectors),
    ]
    assembler = VectorAssembler(inputCols=shape.number_names + vectors, outputCol="features")
    with clock.lap("fit"):
        model = Pipeline(stages=[*(coders if texts else []), assembler, estimator]).fit(read())
    with clock.lap("summary") as lap:
        lap.remark = f"figure {_summarize(shape, model.stages[-1]):.5g}"
    return model


def drop_ins(shape: Shape, read: Read, clock: Clock) -> None:
    _pipeline(shape, read, clock, _estimator(shape, proxark, proxark))


def mllib(shape: Shape, read: Read, clock: Clock) -> None:
    model = _pipeline(shape, read, clock, _estimator(shape, regression, classification))
    with clock.lap("predict") as lap:
        lap.remark = _error(shape, model.transform(read()))
    with tempfile.TemporaryDirectory() as folder, clock.lap("save and load"):
        model.save(f"{folder}/model")
        PipelineModel.load(f"{folder}/model")
