from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import proxark
from proxark import apps

EXAMPLES = Path(__file__).parents[2] / "datasets/examples"


@pytest.fixture
def meters():
    return pd.read_csv(EXAMPLES / "meters.csv").assign(hour=range(400)).set_index("hour") * 1.0


def cells(frame):
    return frame.toPandas().set_index("hour").sort_index().to_numpy()


def test_the_parts_of_a_table_are_those_of_its_matrix(spark, meters):
    rows = spark.createDataFrame(meters.reset_index()).repartition(3)
    found, whole = apps.tall_robust_pca(rows, "hour"), apps.robust_pca(meters)
    assert found.status == "optimal"
    assert found.value.sparse.dtypes == rows.dtypes
    assert cells(found.value.low_rank) == pytest.approx(whole.value.low_rank, abs=0.01)
    assert cells(found.value.sparse) == pytest.approx(whole.value.sparse, abs=0.01)
    _, values, vectors = np.linalg.svd(whole.value.low_rank, full_matrices=False)
    assert found.value.singular_values[:2] == pytest.approx(values[:2], rel=1e-4)
    assert abs(found.value.basis.toPandas().v1 @ vectors[0]) == pytest.approx(1)


def test_a_completion_goes_on_from_its_checkpoint(spark, meters, tmp_path):
    given = meters.mask(meters.abs() > 18)
    rows = spark.createDataFrame(given.reset_index())
    with pytest.warns(proxark.ConvergenceWarning):
        apps.tall_complete(rows, ["hour"], checkpoint=tmp_path, max_iter=5)
    found = apps.tall_complete(rows, ["hour"], checkpoint=tmp_path)
    assert found.history.index[0] > 5
    assert cells(found.value.low_rank) == pytest.approx(apps.complete(given).value, abs=0.05)
    with pytest.raises(ValueError, match="checksum"):
        apps.tall_complete(rows.where("hour > 0"), ["hour"], checkpoint=tmp_path)


def test_joint_graphs_find_the_new_edge(spark):
    rows = spark.createDataFrame(pd.read_csv(EXAMPLES / "sensors.csv").drop(columns="reading"))
    found = apps.joint_graphs(rows, "month", 0.2, fused=0.1)
    edges = found.value.edges.toPandas()
    assert list(edges.month[(edges["from"] == "speed") & (edges.to == "fan")]) == [3, 4]
    assert (found.value.sparse.count(), found.value.low_rank.count()) == (24, 0)
    with pytest.raises(ValueError, match="has no column 'moth'"):
        apps.joint_graphs(rows, "moth", 0.2)
