"""What holds on a classic session and over Spark Connect. test_connect.py runs it again there."""

import numpy as np
import pyspark
import pytest
from pyspark.ml import Pipeline, PipelineModel, classification, regression
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder
from pyspark.sql.functions import lit

import proxark


@pytest.mark.parametrize(
    ("name", "params", "figures"),
    [
        ("LinearRegression", {"regParam": 2.0}, ["r2", "pValues"]),
        ("GeneralizedLinearRegression", {"family": "poisson", "regParam": 0.1}, ["aic", "tValues"]),
        ("AFTSurvivalRegression", {"tol": 1e-12}, []),
    ],
)
def test_a_regression_replaces_mllibs(diabetes, name, params, figures, tmp_path):
    data = diabetes.withColumn("censor", lit(1.0))
    ours = getattr(proxark, name)(**params).fit(data)
    theirs = getattr(regression, name)(**params).fit(data)
    assert isinstance(ours, type(theirs))
    assert ours.coefficients.toArray() == pytest.approx(theirs.coefficients.toArray(), abs=2e-3)
    for figure in figures:
        expected = getattr(theirs.summary, figure)
        assert getattr(ours.summary, figure) == pytest.approx(expected, rel=1e-3, abs=1e-6)
    ours.save(str(tmp_path / "model"))
    loaded = type(ours).load(str(tmp_path / "model"))
    assert loaded.certificate == ours.certificate
    assert loaded.certificate.status == "optimal"
    assert loaded.transform(data).first().prediction == ours.transform(data).first().prediction


@pytest.mark.parametrize("kind", [proxark.LogisticRegression, proxark.LinearSVC])
def test_a_classifier_has_mllibs_summaries(wdbc, kind):
    model = kind(regParam=0.1).fit(wdbc)
    summary = model.summary() if callable(model.summary) else model.summary
    exact = BinaryClassificationEvaluator(numBins=0).evaluate(model.transform(wdbc))
    assert summary.areaUnderROC == pytest.approx(exact) == model.evaluate(wdbc).areaUnderROC
    assert summary.objectiveHistory[-1] == model.certificate.objective
    assert summary.roc.columns == ["FPR", "TPR"]


def test_a_model_that_mllib_saved_opens(wdbc, tmp_path):
    theirs = classification.LogisticRegression(regParam=0.5, maxIter=2).fit(wdbc)
    theirs.save(str(tmp_path / "model"))
    loaded = proxark.LogisticRegressionModel.load(str(tmp_path / "model"))
    assert (loaded.coefficients, loaded.getRegParam()) == (theirs.coefficients, 0.5)
    assert not loaded.hasCertificate


@pytest.mark.parametrize("kind", [proxark.LogisticRegression, proxark.ProxClassifier])
def test_a_pipeline_is_tuned_saved_and_loaded(wdbc, kind, tmp_path):
    data = wdbc.drop("features")
    estimator = kind(elasticNetParam=1.0)
    assembler = VectorAssembler(inputCols=data.columns[:5], outputCol="features")
    tuned = CrossValidator(
        estimator=Pipeline(stages=[assembler, estimator]),
        estimatorParamMaps=ParamGridBuilder().addGrid(estimator.regParam, [5.0, 0.01]).build(),
        evaluator=BinaryClassificationEvaluator(),
        numFolds=2,
    ).fit(data)
    tuned.save(str(tmp_path / "tuned"))
    loaded = CrossValidatorModel.load(str(tmp_path / "tuned"))
    assert isinstance(loaded.bestModel, PipelineModel)
    model = loaded.bestModel.stages[-1]
    assert (model.getRegParam(), model.certificate.status) == (0.01, "optimal")
    assert model.coefficients == tuned.bestModel.stages[-1].coefficients
    assert loaded.transform(data).where("label = prediction").count() > 500


def test_a_fit_with_every_kind_of_param_has_its_summary(diabetes):
    model = proxark.ProxRegressor(
        loss="huber",
        epsilon=30.0,
        elasticNetParam=1.0,
        groups=[0, 0, 1, 1, 2, 2, 3, 3, 4, 4],
        penaltyFactors=[1.0] * 10,
        constraintMatrix=np.ones((1, 10)),
        constraintUpper=[3.0],
        numFolds=2,
        pathLength=4,
        seed=7,
    ).fit(diabetes)
    summary = model.summary
    assert summary.status == "optimal"
    assert sum(model.coefficients.toArray()) == pytest.approx(3, abs=1e-3)
    assert summary.regParam == summary.validation["loss"].idxmin()
    assert summary.featureNames == diabetes.columns[:10]
    assert summary.objectiveHistory[-1] == summary.objective
    assert "certificate of optimality" in summary.report.html
    row = model.transform(diabetes).first()
    assert row.prediction == pytest.approx(model.predict(row.features))
    assert row.prediction == pytest.approx(model.coefficients.dot(row.features) + model.intercept)


def test_levels_stay_tables(diabetes, tmp_path):
    data = diabetes.withColumn("decade", (diabetes[0] / 10).cast("int"))
    model = proxark.ProxRegressor(byCols=["decade"], byRegParams=[0.1]).fit(data)
    model.save(str(tmp_path / "model"))
    loaded = proxark.ProxRegressionModel.load(str(tmp_path / "model"))
    assert sorted(loaded.levels("decade").collect()) == sorted(model.levels("decade").collect())
    assert loaded.levels("decade").count() == data.select("decade").distinct().count()
    assert loaded.levelRegParams == [0.1]
    assert loaded.countUnseen(data.withColumn("decade", lit(99)), "decade") == data.count()


def test_what_is_left_out_is_named(diabetes):
    with pytest.raises(Exception, match="no inverse link for the gamma family. Set link to log"):
        proxark.GeneralizedLinearRegression(family="gamma").fit(diabetes)


def few_rows(spark, key, label):
    rows = spark.sql(f"select id, sin(id) age, {key} key, double({label}) label from range(30)")
    return VectorAssembler(inputCols=["age"], outputCol="features").transform(rows)


@pytest.mark.parametrize("estimator", [proxark.ProxClassifier, proxark.LogisticRegression])
def test_a_fit_that_is_not_optimal_warns_and_so_does_its_model(spark, estimator):
    rows = few_rows(spark, "0", "sin(id) > 0")
    with pytest.warns(proxark.ProxarkWarning) as heard:
        model = estimator().fit(rows)
    cause, status = (w for w in heard if issubclass(w.category, proxark.ProxarkWarning))
    assert "separable by 'age'" in str(cause.message)
    assert status.category is proxark.ConvergenceWarning
    assert "unbounded" in str(status.message)
    assert status.filename == __file__
    with pytest.warns(proxark.ConvergenceWarning, match="unbounded"):
        model.transform(rows)


@pytest.mark.filterwarnings("error::proxark.ProxarkWarning")
def test_unseen_keys_are_counted_in_a_warning(spark):
    rows = few_rows(spark, "id % 3", "id % 3")
    model = proxark.ProxRegressor(byCols=["key"], byRegParams=[0.1]).fit(rows)
    model.transform(rows)
    with pytest.warns(proxark.UnseenKeyWarning, match="12 rows have a level of 'key'"):
        model.transform(few_rows(spark, "id % 5", "0"))


@pytest.mark.skipif(pyspark.__version__ < "4", reason="Spark 3 has no collations")
def test_a_collated_key_has_the_levels_that_its_collation_sees(spark):
    key = "collate(element_at(array('ann', 'Bo', 'ANN', 'bo'), int(id % 4) + 1), 'UTF8_LCASE')"
    rows = few_rows(spark, key, "id % 2")
    model = proxark.ProxRegressor(byCols=["key"], byRegParams=[1e-9]).fit(rows)
    assert sorted(row.key for row in model.levels("key").collect()) == ["ann", "bo"]
    errors = [row.prediction - row.label for row in model.transform(rows).collect()]
    assert errors == pytest.approx([0] * 30, abs=1e-5)
