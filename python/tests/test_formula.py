"""proxark.fit and ProxFormula. test_connect.py runs this file over Spark Connect too."""

import json
import os
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pyspark
import pytest
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.ml.tuning import CrossValidator

import proxark

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "datasets/examples"
TARIFF = "claims ~ ns(age, 4) + region * fuel + offset(log(years))"

# A table, a formula, its options, and any times of a survival curve.
KINDS = {
    "counts": ("policies", TARIFF, {"loss": "negative-binomial", "errors": "robust"}, []),
    "shapes": ("policies", "claims ~ fused(band, 0.001) + decreasing(bs(age, 4))", {}, []),
    "trials": ("policies", "cbind(claims, band) ~ scale(age) + hash(region, 8)", {}, []),
    "classes": ("policies", "region ~ age + fuel", {"cv": 3, "path_length": 5}, []),
    "margins": ("policies", "fuel ~ age + claims", {"loss": "squared-hinge", "lambda_": 1e-3}, []),
    "cox": ("patients", "Surv(start, stop, relapsed) ~ age + strata(clinic)", {}, [50, 200]),
    "weibull": ("patients", "Surv(stop, relapsed) ~ age", {"loss": "weibull"}, [100]),
    "mixed": ("jobs", "wage ~ tenure + (1 + trained | firm) + (1 | firm:year)", {}, []),
    "absorbed": ("jobs", "wage ~ tenure | worker + firm", {"cluster": "firm"}, []),
}


def example(name):
    return pd.read_csv(EXAMPLES / f"{name}.csv")


def assert_alike(found, expected):
    for name in expected.columns:
        if pd.api.types.is_numeric_dtype(expected[name]):
            numbers = found[name].to_numpy(dtype=float), expected[name].to_numpy(dtype=float)
            np.testing.assert_allclose(*numbers, rtol=2e-4, atol=2e-5, err_msg=name)
        else:
            assert list(found[name]) == list(expected[name])


@pytest.fixture(scope="module")
def elsewhere(tmp_path_factory):
    """For each kind, what the command line, Java and the scorer find, from two JVMs."""
    folder = tmp_path_factory.mktemp("kinds")
    kinds = [
        {"name": name, "data": str(EXAMPLES / f"{data}.csv"), "times": times}
        | {"options": options | {"formula": formula}}
        for name, (data, formula, options, times) in KINDS.items()
    ]
    (folder / "kinds.json").write_text(json.dumps(kinds))
    jars = Path(pyspark.__file__).parent / "jars"
    quick = "-XX:TieredStopAtLevel=1", f"@{ROOT}/conf/jvm.options"
    environment = {name: value for name, value in os.environ.items() if name != "SPARK_REMOTE"}
    program = Path(__file__).with_name("EveryInterface.java")
    command = ["java", *quick, "-cp", f"{jars}/*:{proxark.jar_path()}", program, folder]
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr[-4000:]
    return folder


@pytest.mark.parametrize("kind", KINDS)
def test_every_interface_finds_the_same_numbers(spark, elsewhere, tmp_path, kind):
    data, formula, options, times = KINDS[kind]
    rows, own = example(data), elsewhere / kind
    expected = pd.read_csv(own / "predictions/predictions.csv")
    fitted = proxark.fit(formula, rows, **options)
    assert fitted.status == "optimal"
    fitted.save(tmp_path / "saved")
    models = [fitted, *map(proxark.load, (tmp_path / "saved", own / "command", own / "java"))]
    for model in models:
        assert_alike(model.predict(rows, times=times), expected)
        assert list(model.coefficients.index) == list(fitted.coefficients.index)
        assert_alike(model.coefficients, fitted.coefficients)
        assert model.result["objective"] == pytest.approx(fitted.result["objective"], rel=1e-5)
    assert_alike(pd.read_json(own / "scorer.json"), expected)
    assert_alike(pd.read_csv(own / "of-java/predictions.csv"), expected)
    names = {path.name for path in (tmp_path / "saved").iterdir()}
    assert {name for name in names if name[0] != "."} == {
        path.name for path in (own / "command").iterdir() if path.name[0] != "."
    }


def test_a_model_reads_like_r(spark):
    fitted = proxark.fit(TARIFF, example("policies"), loss="poisson")
    west = fitted.coefficients.loc["region=West"]
    assert list(west.index) == "coefficient standardError statistic pValue lower upper".split()
    assert west.upper - west.lower == pytest.approx(2 * 1.959964 * west.standardError)
    assert "relativity" in repr(fitted) and "AIC" in repr(fitted)
    assert "Coefficients" in fitted._repr_html_()
    assert list(fitted.table("history").columns)[:2] == ["iteration", "rounds"]


def test_mistakes_are_plain_errors(spark, tmp_path):
    rows = example("customers")
    with pytest.raises(ValueError, match=r"(?s)'monts' is no column.*'months'.*\n {9}\^$"):
        proxark.fit("left ~ monts", rows)
    with pytest.raises(ValueError, match=r'read the table as it is:\n  missing="mean"$'):
        proxark.fit("left ~ age", rows)
    with pytest.raises(TypeError, match="nearest are lambda_"):
        proxark.fit("left ~ age", rows, lamda=1)
    fitted = proxark.fit("left ~ age", rows, missing="drop")
    with pytest.raises(ValueError, match=r"lacks its cell of 'age'.*missing=\"skip\"\)$"):
        fitted.predict(rows)
    assert fitted.predict(rows, missing="skip").probability_yes.isna().sum() == 15
    with pytest.raises(ValueError, match="has no column 'age'"):
        fitted.predict(rows[["plan"]])
    with pytest.raises(ValueError, match="has no key 'plan'"):
        fitted.levels("plan")
    fitted.save(tmp_path / "model")
    with pytest.raises(ValueError, match="is not empty"):
        fitted.save(tmp_path / "model")
    fitted.save(tmp_path / "model", overwrite=True)


def test_a_column_that_the_model_does_not_use_is_never_computed(spark):
    rows = spark.range(100).selectExpr("id % 7 x", "2 * (id % 7) y", "int(raise_error('read')) z")
    fitted = proxark.fit("y ~ x", rows, exclude=[])
    assert fitted.coefficients.coefficient["x"] == pytest.approx(2)


def test_levels_and_slopes_are_learned_from_all_rows_of_a_large_table(spark):
    rows = spark.range(0, 100_000, 1, 2).selectExpr(
        "id",
        "id % 50 g",
        "if(id < 99990, 'early', 'late') t",
        "id % 50000 / 50000 z",
        "sin(id) + 5 * int(id >= 99990) + sin(id % 50) * (id % 50000 / 50000) y",
    )
    with pytest.warns(proxark.ProxarkWarning, match="'id' counts upward"):
        proxark.fit("y ~ .", rows)
    fitted = proxark.fit("y ~ t + (0 + z | g)", rows)
    assert fitted.coefficients.coefficient["t=late"] == pytest.approx(5, abs=0.3)
    asked = pd.DataFrame({"t": "early", "g": 1, "z": [np.nan, 0.49999]})
    filled, at_mean = fitted.predict(asked, missing="mean").prediction
    assert filled == pytest.approx(at_mean, rel=1e-9)


def test_pandas_keeps_its_index_and_its_categories(spark):
    size = pd.Categorical(["low", "mid", "high"] * 10, categories=["low", "mid", "high"])
    rows = pd.DataFrame({"size": size, "y": [1.0, 3, 2] * 10}, index=range(30, 0, -1))
    rows["flag"] = pd.array([True, None, False] * 10, dtype="boolean")
    rows["count"] = pd.array([1, None, 2**60] * 10, dtype="Int64")
    found = proxark.fit("y ~ increasing(size)", rows).predict(rows)
    assert list(found.index) == list(rows.index)
    assert list(found.prediction[:3]) == pytest.approx([1, 2.5, 2.5], abs=1e-5)


def test_a_start_saves_rounds_and_progress_is_heard(spark, tmp_path):
    rows, formula = example("jobs"), "absences ~ tenure + (1 | worker) + (1 + trained | firm)"
    before = proxark.fit(formula, rows[rows.firm != "f07"], loss="poisson")
    before.save(tmp_path / "before")
    lines = []
    cold = proxark.fit(formula, rows, loss="poisson", progress=lines.append)
    assert len(lines) == cold.result["iterations"]
    assert lines[-1].objective == cold.result["objective"]
    for start in (before, tmp_path / "before"):
        warm = proxark.fit(formula, rows, loss="poisson", start=start)
        assert warm.result["logLikelihood"] == pytest.approx(cold.result["logLikelihood"], abs=1e-3)
        assert warm.result["rounds"] < cold.result["rounds"]
    levels = cold.levels("firm").toPandas()
    assert list(levels.columns) == ["firm", "intercept", "trained", "sd_intercept", "sd_trained"]


def test_limits_and_checkpoints(spark, tmp_path):
    rows, options = example("policies"), {"loss": "poisson", "checkpoint": tmp_path / "saved"}
    with pytest.warns(proxark.ProxarkWarning) as heard:
        assert proxark.fit(TARIFF, rows, time_limit=0, **options).status == "time-limit"
    assert heard[-1].category is proxark.ConvergenceWarning
    with warnings.catch_warnings():
        warnings.simplefilter("error", proxark.ProxarkWarning)
        resumed = proxark.fit(TARIFF, rows, **options)
    assert resumed.status == "optimal" and "resuming from checkpoint" in repr(resumed)


def test_the_stage_is_tuned_and_saved_in_a_pipeline(spark, tmp_path):
    rows = spark.createDataFrame(example("reactions"))
    stage = proxark.ProxFormula("Reaction ~ Days + factor(Subject)", l1Ratio=0)
    grid = [{stage.regParam: 100.0}, {stage.regParam: 0.01}]
    evaluator = RegressionEvaluator(labelCol="Reaction")
    tuned = CrossValidator(estimator=stage, estimatorParamMaps=grid, evaluator=evaluator, seed=1)
    assert proxark.Fitted(tuned.fit(rows).bestModel).result["lambda"] == 0.01
    Pipeline(stages=[stage]).save(str(tmp_path / "unfitted"))
    model = Pipeline.load(str(tmp_path / "unfitted")).fit(rows)
    model.save(str(tmp_path / "fitted"))
    loaded = PipelineModel.load(str(tmp_path / "fitted"))
    assert loaded.transform(rows).collect() == model.transform(rows).collect()


def test_a_stream_is_predicted(spark, tmp_path):
    rows = spark.createDataFrame(example("reactions"))
    fitted = proxark.fit("Reaction ~ Days + (Days | Subject)", rows)
    rows.write.parquet(str(tmp_path / "in"))
    stream = fitted.predict(spark.readStream.schema(rows.schema).parquet(str(tmp_path / "in")))
    writer = stream.writeStream.format("memory").queryName("scored").trigger(availableNow=True)
    writer.option("checkpointLocation", str(tmp_path / "state")).start().awaitTermination()
    assert sorted(spark.table("scored").collect()) == sorted(fitted.predict(rows).collect())
