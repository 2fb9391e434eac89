"""A model for each row, against Clarabel on the whole problem."""

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest

import proxark
from proxark import Each

pytestmark = pytest.mark.usefixtures("spark")
METHODS = ["interior-ppa", "parallel-ppa", "gr-ppa"]


def table(**columns):
    frame = pd.DataFrame({name: list(values) for name, values in columns.items()})
    return frame.assign(id=[f"r{i}" for i in range(len(frame))])


def column(result, name, kind=0):
    return np.array([row[name] for row in result.solutions[kind].orderBy("id").collect()])


def plant(x, cost, mix, size):
    """It has a matrix of each kind, a constant, a dependent equation and a cone."""
    value = cp.sum(cp.multiply(cost, x)) - cp.sum_squares(x[0]) - cp.norm1(x[1] - 0.2) + 3
    rules = [cp.sum(x) == size, 2 * cp.sum(x) == 2 * size, cp.norm2(mix @ x[1]) <= size, x >= 0]
    return value, rules


@pytest.mark.parametrize(
    ("seed", "unit", "method"),
    [(seed, 10.0 ** (3 * seed - 7), "auto") for seed in range(5)]
    + [(5, 1e-4, "parallel-ppa"), (6, 1e5, "gr-ppa")],
)
def test_random_rows_get_the_optimum_and_the_prices_of_the_whole(seed, unit, method):
    random = np.random.default_rng(seed)
    rows = table(
        cost=random.normal(size=(7, 2, 3)),
        mix=random.normal(size=(7, 2, 3)),
        size=random.lognormal(size=7),
    )
    limit = rows["size"].sum() * np.array([0.1, 0.3, 1]) + 7
    own = [cp.Variable((2, 3)) for _ in range(7)]
    parts = [plant(own[row.Index], row.cost, row.mix, row.size) for row in rows.itertuples()]
    shared = sum(cp.sum(x, axis=0) + 1 for x in own) <= limit
    values, rules = zip(*parts, strict=True)
    whole = cp.Problem(cp.Maximize(sum(values)), [*(r for some in rules for r in some), shared])
    whole.solve(solver="CLARABEL")

    x = cp.Variable((2, 3), name="x")
    cost, mix = (cp.Parameter((2, 3), name=name) for name in ("cost", "mix"))
    value, rules = plant(x / unit, cost, mix, cp.Parameter(name="size"))
    each = Each(rows, cp.Problem(cp.Maximize(value), rules), uses=cp.sum(x, axis=0) + unit)
    result = proxark.solve(each, at_most=unit * limit, method=method)
    warm = proxark.solve(each, at_most=unit * limit, method=method, start=result)

    assert (result.status, result.method) == ("optimal", method.replace("auto", "interior-ppa"))
    assert [result.objective, warm.objective] == pytest.approx([whole.value] * 2, rel=2e-6)
    assert warm.iterations < result.iterations
    assert unit * result.multiplier == pytest.approx(shared.dual_value, abs=1e-3)
    assert column(result, "x") / unit == pytest.approx(np.array([x.value for x in own]), abs=3e-3)


def seller(low=0.0):
    x = cp.Variable(name="x")
    price, most = cp.Parameter(name="price"), cp.Parameter(nonneg=True, name="most")
    return x, cp.Problem(cp.Maximize(price * x), [x >= low, x <= most])


@pytest.mark.parametrize("method", METHODS)
def test_kinds_of_block_add_to_the_constraints_that_they_name(method):
    x, model = seller()
    y = cp.Variable(2, nonneg=True, name="y")
    pair = cp.Problem(cp.Maximize(2 * cp.sum(y)), [y <= 1e12])
    singles = table(price=[1.0, 3, 5], most=[4, 4, 4], market=[0, 0, 2])
    kinds = [
        Each(singles, model, uses=x, at="market"),
        Each(table(markets=[[0, 1]]), pair, uses=y, at="markets"),
    ]
    result = proxark.solve(kinds, at_most=[5, 2, 3, 1], method=method)

    assert result.objective == pytest.approx(12 + 2 + 4 + 15)
    assert column(result, "x") == pytest.approx([0, 4, 3], abs=1e-4)
    assert column(result, "y", 1)[0] == pytest.approx([1, 2], abs=1e-4)
    assert result.multiplier == pytest.approx([2, 2, 5, 0], abs=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_rows_agree_or_share_nothing(method):
    x, target = cp.Variable(name="x"), cp.Parameter(name="target")
    model, rows = cp.Problem(cp.Minimize(cp.abs(x - target))), table(target=[1.0, 7, 2, 90, 4])
    median = proxark.solve(Each(rows, model, agrees=x), method=method)
    apart = proxark.solve(Each(rows, model), method=method)

    assert [*column(median, "x"), *median.shared] == pytest.approx([4] * 6, abs=1e-3)
    assert column(apart, "x") == pytest.approx(rows.target, abs=1e-5)


@pytest.mark.parametrize("method", METHODS[:2])
def test_loose_bounds_do_not_excuse_a_broken_limit(method):
    x, model = seller()
    each = Each(table(price=np.linspace(1, 2, 50), most=[900] * 50), model, uses=x)
    result = proxark.solve(each, at_most=2, method=method, start=[1.0])

    assert result.status == "optimal"
    assert column(result, "x").sum() == pytest.approx(2, rel=3e-6)


def test_neither_rounding_noise_nor_a_limit_that_stands_for_none_misleads():
    x = cp.Variable(5, nonneg=True, name="x")
    sun, price = cp.Parameter(5, name="sun"), cp.Parameter(5, name="price")
    model = cp.Problem(cp.Maximize(price @ x), [cp.cumsum(x) <= sun])
    rows = table(
        sun=[[1e-17, 1e-17, 1e-17, 2, 3], [1e9, 1e9, 1e9, 1e9, 4]],
        price=[[1, 1, 1, 3, 2], [1e-17, 1e-17, 1e-17, -1e12, 1]],
    )
    result = proxark.solve(Each(rows, model, uses=cp.sum(x)), at_most=6)

    assert result.status == "optimal"
    assert result.objective == pytest.approx(3 * 2 + 2 + 3, rel=1e-5)


@pytest.mark.parametrize("method", METHODS[:2])
def test_what_has_no_optimum_is_named(method):
    def ends(status, reason, each, **limits):
        with pytest.warns(proxark.ProxarkWarning) as caught:
            result = proxark.solve(each, **limits, method=method)
        assert result.status == status
        assert any(reason in str(warning.message) for warning in caught)
        assert result.solutions[0].where("x is not null").count() == 0
        assert result.iterations < 300

    x, model = seller(low=1)
    rows = table(price=[1.0, 2, 3], most=[2, 0.5, 2], market=[0, 1, 1])
    ends("infeasible", "id=r1", Each(rows, model, uses=x), at_most=10)
    able = Each(rows.assign(most=2), model, uses=x, at="market")
    ends("infeasible", "indices [1]", able, at_most=[3, 1.5, 0])
    price = cp.Parameter(name="price")
    open_ended = cp.Problem(cp.Minimize((2.5 - price) * x), [x >= 0])
    ends("unbounded", "id=r2", Each(rows, open_ended, uses=x), at_least=1)
    ends("unbounded", "id=r2", Each(rows, open_ended))
    ends("infeasible", "agree", Each(rows, cp.Problem(cp.Minimize(x), [x == price]), agrees=x))


def test_a_solve_goes_on_from_its_checkpoint(tmp_path):
    x, model = seller()
    each = Each(table(price=[1.0, 3, 5], most=[4, 4, 4]), model, uses=x)
    with pytest.warns(proxark.ConvergenceWarning):
        proxark.solve(each, at_most=6, checkpoint=tmp_path, max_iter=2)
    result = proxark.solve(each, at_most=6, checkpoint=tmp_path)

    assert (result.history.index[0], result.objective) == (3, pytest.approx(26))
    assert "Solved" in result.report.html
    result.close()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"price": [1.0, None]}, r"id=r1.*'price' (holds a null|must hold finite)"),
        ({"price": [[1.0], [1.0, 2.0]]}, "id=r1.*holds 2 numbers, but the model needs 1"),
        ({"price": ["a", "b"]}, "which is no number"),
        ({"most": [1, -1]}, "id=r1.*'most' must not be negative"),
        ({"market": [0, 2]}, "id=r1.*numbered from 0 to 1"),
        ({"x": [0, 0]}, "two columns named 'x'"),
    ],
)
def test_a_bad_cell_is_named(change, message):
    x, model = seller()
    rows = table(**{"price": [1.0, 2], "most": [1, 1], "market": [0, 1], **change})
    with pytest.raises(Exception, match=message):
        proxark.solve(Each(rows, model, uses=x, at="market"), at_most=[1, 1])


def test_a_model_that_cannot_be_solved_is_refused_at_once():
    x, a = cp.Variable(name="x"), cp.Parameter(name="a")
    for cost, message in [
        (-cp.square(x), "not convex"),
        (a * a * x, "DPP"),
        (cp.exp(x), "exponential"),
        (x + cp.Variable(integer=True), "integer"),
        (x * cp.Parameter(name="b"), "parameter 'b'"),
        (cp.Variable(), "name the variables"),
    ]:
        with pytest.raises(ValueError, match=message):
            Each(table(a=[1.0]), cp.Problem(cp.Minimize(cost)))
