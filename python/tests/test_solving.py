import inspect

import numpy as np
import pytest
import scipy.sparse
from pyspark.errors import IllegalArgumentException

import proxark
from proxark import Block, apps
from proxark import functions as f
from proxark._jvm import to_java

pytestmark = pytest.mark.usefixtures("spark")

V = np.array([3.0, -1.0, 0.5, 2.0])
SIGNS = np.sign(V)
HALF = np.eye(4)[:2]

# A function, a point of its domain, and its value there.
VALUES = {
    "zero": (f.zero(), V, 0),
    "linear": (f.linear([1, 2, 3, 4]), V, 10.5),
    "quadratic": (f.quadratic(2 * np.eye(4), np.ones(4)), V, V @ V + V.sum()),
    "least_squares": (f.least_squares(scipy.sparse.csr_matrix(HALF), [1, 1]), V, 4),
    "program": (f.program([1, 2, 3, 4], a=HALF, upper=3), V, 10.5),
    "l1": (f.l1([1, 2, 0, 1]), V, 7),
    "l2": (f.l2(2), V, 2 * np.linalg.norm(V)),
    "squared_l2": (f.squared_l2(2), V, V @ V),
    "linf": (f.linf(2), V, 6),
    "group_l2": (f.group_l2([0, 1, 1, 1]), V, 3 + np.linalg.norm(V[1:])),
    "elastic_net": (f.elastic_net(1, 4), V, 6.5 + 2 * V @ V),
    "nuclear": (f.nuclear(2, 2), V, np.linalg.norm(V.reshape(2, 2), "nuc")),
    "total_variation": (f.total_variation(2), V, 14),
    "huber": (f.huber(2), V, 4 + 0.5 + 0.125 + 2),
    "hinge": (f.hinge(SIGNS), V / 2, 0.5 + 0.75),
    "squared_hinge": (f.squared_hinge(SIGNS), V, 0.25),
    "pinball": (f.pinball(0.25, np.zeros(4)), V, 0.75 * 5.5 + 0.25),
    "logistic": (f.logistic(SIGNS), V, np.log1p(np.exp(-abs(V))).sum()),
    "poisson": (f.poisson([1, 1, 1, 1]), V, (np.exp(V) - V).sum()),
    "log_barrier": (f.log_barrier(), abs(V), -np.log(3)),
    "negative_log_det": (f.negative_log_det(), [2, 1, 1, 2], -np.log(3)),
    "scale": (f.scale(f.l1(), 2), V, 13),
    "translate": (f.translate(f.l1(), 1), V, 5.5),
    "plus_linear": (f.plus_linear(f.l1(), 1), V, 11),
    "plus_quadratic": (f.plus_quadratic(f.l1(), 2), V, 6.5 + V @ V),
    "separable_sum": (f.separable_sum([f.l1(), f.squared_l2(2)], [3, 1]), V, 8.5),
    "conjugate": (f.conjugate(f.squared_l2(2)), V, V @ V / 4),
}

# An indicator, and the projection of V on its set.
PROJECTIONS = {
    "simplices": (f.simplices([2, 2], [1, 3]), [1, 0, 0.75, 2.25]),
    "budgets": (f.budgets([2, 2], [1, 3]), [1, 0, 0.5, 2]),
    "point": (f.point(1), [1, 1, 1, 1]),
    "box": (f.box(0, [1, 1, 1, np.inf]), [1, 0, 0.5, 2]),
    "non_negative": (f.non_negative(), [3, 0, 0.5, 2]),
    "half_space": (f.half_space([1, 0, 0, 0], 1), [1, -1, 0.5, 2]),
    "affine_set": (f.affine_set(HALF, [7, 8]), [7, 8, 0.5, 2]),
    "simplex": (f.simplex(2), [1.5, 0, 0, 0.5]),
    "l1_ball": (f.l1_ball(2), [1.5, 0, 0, 0.5]),
    "l2_ball": (f.l2_ball(), V / np.linalg.norm(V)),
    "linf_ball": (f.linf_ball(), [1, -1, 0.5, 1]),
    "second_order_cone": (f.second_order_cone(), V),
    "psd_cone": (f.psd_cone(), [3, -0.25, -0.25, 2]),
}


def test_every_function_of_the_jar_is_here(spark):
    here = {n for n, v in inspect.getmembers(f, inspect.isfunction) if v.__module__ == f.__name__}
    assert here == VALUES.keys() | PROJECTIONS.keys()
    methods = (
        to_java(f.zero()._encoded).getClass().getClassLoader().loadClass("io.proxark.Functions")
    )
    public = {m.getName() for m in methods.getMethods() if "Functions." in m.toString()}
    # `smooth` takes code, which cannot run in the JVM, and `sum` is written `+`.
    assert {n.replace("_", "") for n in here} == {n.lower() for n in public - {"smooth", "sum"}}


@pytest.mark.parametrize("name", VALUES)
def test_the_value_of_a_function(name):
    function, x, value = VALUES[name]
    assert proxark.solve([Block(function, 1)], equal_to=x, tol=1e-9).objective == pytest.approx(
        value, abs=1e-6
    )


@pytest.mark.parametrize("name", PROJECTIONS)
def test_the_projection_on_a_set(name):
    indicator, nearest = PROJECTIONS[name]
    result = proxark.solve([Block(indicator, 1), Block(f.squared_l2(), 1)], equal_to=V, tol=1e-9)
    assert result.x[0] == pytest.approx(nearest, abs=1e-6)


@pytest.mark.parametrize("engine", ["local", "spark"])
@pytest.mark.parametrize("layout", [np.asfortranarray, scipy.sparse.csc_matrix])
def test_a_least_norm_problem(engine, layout):
    a = np.random.default_rng(1).normal(size=(3, 8))
    blocks = [Block(f.squared_l2(), layout(part)) for part in (a[:, :5], a[:, 5:])]
    result = proxark.solve(blocks, equal_to=[1, 2, 3], engine=engine, tol=1e-8)
    assert result.status == "optimal"
    assert np.concatenate(result.x) == pytest.approx(np.linalg.pinv(a) @ [1, 2, 3], abs=1e-6)
    assert result.multiplier == pytest.approx(np.linalg.solve(a @ a.T, [1, 2, 3]), abs=1e-6)
    assert result.history.index[-1] == result.iterations


def test_limits_saddles_and_options():
    blocks = [Block(f.translate(f.squared_l2(), V), np.eye(4))]
    assert proxark.solve(blocks, at_least=0, at_most=1).x[0] == pytest.approx(
        V.clip(0, 1), abs=1e-4
    )
    assert proxark.solve(blocks, saddle=f.squared_l2()).x[0] == pytest.approx(V / 2, abs=1e-4)
    short = proxark.solve(
        blocks, equal_to=0, method="alm", parameters={"beta": 3}, plain=True, max_iter=1
    )
    assert (short.status, short.method) == ("iteration-limit", "alm")
    assert short.x[0] == pytest.approx(V / 4)
    assert proxark.solve(blocks, equal_to=0, tol=0, time_limit=0).status == "time-limit"
    warm = [Block(blocks[0].function, 1, start=np.zeros(4))]
    assert proxark.solve(warm, equal_to=np.zeros(4), multiplier=-V).iterations <= 2
    assert proxark.solve([Block(f.non_negative(), 1)], at_most=[-1, 1]).status == "infeasible"


def test_mistakes_are_named():
    blocks = [Block(f.l1(), np.ones((2, 3)))]
    with pytest.raises(TypeError, match="exactly one of"):
        proxark.solve(blocks)
    with pytest.raises(TypeError, match="no option 'tolerance'"):
        proxark.solve(blocks, equal_to=1, tolerance=1)
    with pytest.raises(ValueError, match=r"expected a matrix.*\(3,\)"):
        proxark.solve([Block(f.l1(), np.ones(3))], equal_to=1)
    with pytest.raises(IllegalArgumentException, match="2 rows"):
        proxark.solve(blocks, equal_to=[1, 2, 3])


def test_graphs(diabetes):
    covariance = apps.covariance(diabetes)
    rows = np.array([row.features.toArray() for row in diabetes.collect()])
    assert covariance == pytest.approx(np.cov(rows.T, bias=True))
    precision = apps.graphical_lasso([[2, 1], [1, 2]], 0.5, tol=1e-10).value
    assert np.linalg.inv(precision) == pytest.approx(np.array([[2, 0.5], [0.5, 2]]), abs=1e-4)
    factor = np.eye(5) + 1
    sparse, low_rank = apps.latent_graph(factor, 0.2, 0.01).value
    assert np.count_nonzero(sparse) == 5 and np.linalg.matrix_rank(low_rank, 1e-4) == 1


def test_the_nearest_correlation_matrix():
    higham = [[1, 1, 0], [1, 1, 1], [0, 1, 1]]
    assert apps.nearest_correlation(higham).value[0] == pytest.approx([1, 0.7607, 0.1573], abs=1e-3)
    assert apps.nearest_correlation(higham, upper=0.5).value[0, 1] == pytest.approx(0.5, abs=1e-3)


def test_recovery_of_matrices_and_signals():
    random = np.random.default_rng(2)
    truth = np.outer(random.normal(size=30), random.normal(size=20))
    chosen = random.random(truth.shape) < 0.05
    assert apps.complete(np.where(chosen, np.nan, truth)).value == pytest.approx(truth, abs=1e-2)
    for weight in (None, 0.2):
        parts = apps.robust_pca(truth + 9 * chosen, weight=weight).value
        assert np.median(abs(parts.low_rank - truth)) < 1e-3
        assert np.array_equal(parts.sparse > 4, chosen)
    a, x = random.normal(size=(20, 40)), np.eye(40)[7] - 2 * np.eye(40)[9]
    assert apps.basis_pursuit(a, a @ x).value == pytest.approx(x, abs=1e-3)
    assert apps.basis_pursuit(a, a @ np.c_[x, -x]).value == pytest.approx(np.c_[x, -x], abs=1e-3)


@pytest.mark.parametrize("shape", [(12, 16), (12, 16, 3)])
def test_an_image_keeps_its_layout(shape):
    pixels = np.random.default_rng(3).integers(0, 256, shape, dtype=np.uint8)
    assert apps.deblur(pixels, 1e4).value == pytest.approx(pixels / 255, abs=2e-3)
    assert apps.disk_kernel(2).sum() == pytest.approx(apps.gaussian_kernel(1).sum())


def test_games_and_linear_programs(root):
    rows, columns, value = apps.game([[3, -1], [-2, 1]]).value
    assert [rows[0], columns[0], value] == pytest.approx([3 / 7, 2 / 7, 1 / 7], abs=1e-4)
    plan = apps.linear_program(root / "driver/src/test/resources/fuzz/seed.mps")
    assert plan.objective == pytest.approx(4, abs=1e-4)
    assert plan.value.x["X"] == pytest.approx(1, abs=1e-4)
    assert list(plan.value.duals.index) == ["LIM 1", "LOW", "EQ"]


def test_blocks_are_built_on_the_executors(spark):
    """min Σ ‖x_i − c_i‖²/2 with Σ x_i = 0 moves each c_i by their mean."""
    centres = np.random.default_rng(0).normal(size=(6, 3))
    frame = spark.createDataFrame([(row.tolist(),) for row in centres], "centre array<double>")

    def block(row):
        import scipy.sparse

        distance = proxark.functions.translate(proxark.functions.squared_l2(), row.centre)
        return proxark.Block(distance, scipy.sparse.identity(3) if row.centre[0] > 0 else 1)

    result = proxark.solve(frame.rdd.map(block).cache(), equal_to=0, tol=1e-9)
    assert result.status == "optimal"
    expected = centres - centres.mean(axis=0)
    assert np.array(result.distributed_x.collect()) == pytest.approx(expected, abs=1e-6)
    assert np.array(result.x) == pytest.approx(expected, abs=1e-6)
    result.close()
    with pytest.raises(Exception, match="expected a proxark.Block, but got a Row"):
        proxark.solve(frame.rdd, equal_to=0)


def test_an_allocation_of_data_frames(spark):
    values = spark.createDataFrame([("ann", 7, 3.0), ("bob", 7, 5.0)], ["user", "item", "value"])
    capacities = spark.createDataFrame([(7, 1.5)], ["item", "capacity"])
    found = apps.allocate(values, capacities)
    assert (found.status, found.objective) == ("optimal", pytest.approx(-6.5, abs=1e-4))
    shares = {(row.user, row.item): row.share for row in found.value.shares.collect()}
    assert shares == pytest.approx({("ann", 7): 0.5, ("bob", 7): 1}, abs=1e-4)
    assert found.value.prices.first().price == pytest.approx(3, abs=1e-3)
    with pytest.raises(IllegalArgumentException, match="the user 'ann' has the item '7' twice"):
        apps.allocate(values.union(values.limit(1)), capacities)


def test_a_solve_that_is_not_optimal_warns():
    with pytest.warns(proxark.ConvergenceWarning, match="infeasible"):
        proxark.solve([Block(f.box(0, 1), np.eye(1))], equal_to=2)


def test_allocate_takes_costs_and_warns_of_other_columns(spark):
    values = spark.createDataFrame(
        [("ann", "ads", 8.0, 4.0, 1)], "user item value cost age".split()
    )
    capacities = spark.createDataFrame([("ads", 1.0)], ["item", "capacity"])
    with pytest.warns(proxark.ProxarkWarning, match="not used: 'age'"):
        result = apps.allocate(values, capacities)
    assert result.value.shares.first().share == pytest.approx(0.25, abs=1e-5)


def test_a_program_and_a_sum_are_functions(spark):
    disc = f.program([-1, 0], c=[[0, 0], [1, 0], [0, 1]], d=[5, 0, 0])
    blocks = [proxark.Block(disc, [[0, 1]]), proxark.Block(f.l1(0.1) + f.box(-1, 1), 1)]
    result = proxark.solve(blocks, equal_to=4)

    assert result.status == "optimal"
    assert np.concatenate(result.x) == pytest.approx([4, 3, 1], abs=1e-4)
