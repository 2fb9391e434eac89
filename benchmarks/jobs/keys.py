"""Random and absorbed effects beside GPBoost and pyfixest. The figure is a's standard error."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame
from workload import Answer, Random, Workload

import proxark

Draw = Callable[[Random, float], pd.DataFrame]
Peer = Callable[[pd.DataFrame], Answer]


def _with_features(random: Random, effects: Any, **keys: Any) -> pd.DataFrame:
    a, b = random.normal(size=(2, len(effects)))
    a += effects / 2
    return pd.DataFrame({"y": 0.5 * a - b + effects, "a": a, "b": b} | keys)


def _panel(thin: bool) -> Draw:
    """Ten years of each worker. In a thin one, 5% of them move, to one of the 60 nearest firms."""

    def draw(random: Random, scale: float) -> pd.DataFrame:
        workers, firms = int(300_000 * scale), int(30_000 * scale)
        firm = random.integers(firms, size=(workers, 10))
        if thin:
            moves = random.integers(1, 31, firm.shape) * random.choice([-1, 1], firm.shape)
            firm = (firm[:, :1] + np.cumsum(moves * (random.random(firm.shape) < 0.05), 1)) % firms
        worker = np.repeat(np.arange(workers), 10)
        effects = random.normal(size=workers)[worker] + random.normal(size=firms)[firm.ravel()]
        rows = _with_features(random, effects, worker=worker, firm=firm.ravel())
        return rows.assign(y=rows.y + random.normal(size=len(rows)))

    return draw


def _ratings(rows: int, users: int, films: int, likes: bool = False, skew: bool = True) -> Draw:
    def draw(random: Random, scale: float) -> pd.DataFrame:
        count, powers = int(rows * scale), (2, 3) if skew else (1, 1)
        user = (users * scale * random.random(count) ** powers[0]).astype(np.int32)
        film = (films * scale * random.random(count) ** powers[1]).astype(np.int32)
        effects = random.normal(0, 0.6, user.max() + 1)[user]
        effects += random.normal(0, 0.8, film.max() + 1)[film]
        a, b = random.normal(size=(2, count))
        y = 0.5 * a - b + effects
        y = y > random.logistic(size=count) if likes else y + random.normal(size=count)
        return pd.DataFrame({"y": y.astype(float), "a": a, "b": b, "user": user, "film": film})

    return draw


def _pyfixest(lsmr: bool) -> Peer:
    def fit(rows: pd.DataFrame) -> Answer:
        import pyfixest

        chosen = {"demeaner": pyfixest.LsmrDemeaner()} if lsmr else {}
        found = pyfixest.feols(ABSORBED, rows, vcov={"CRV1": "firm"}, lean=True, **chosen)
        return Answer(found.se()["a"])

    return fit


def _gpboost(likelihood: str) -> Peer:
    def fit(rows: pd.DataFrame) -> Answer:
        import gpboost

        model = gpboost.GPModel(group_data=rows[["user", "film"]], likelihood=likelihood)
        model.fit(y=rows.y, X=np.c_[np.ones(len(rows)), rows.a, rows.b])
        return Answer(model.get_coef(std_err=True).iloc[1, 1])

    return fit


def _fit(draw: Draw, formula: str, peer: Peer | None = None, **options: Any) -> Workload:
    """With the errors, the levels and the report."""

    def ours(rows: DataFrame) -> Answer:
        fitted = proxark.fit(formula, rows, **options)
        remark = f"{fitted.status} in {fitted.result['rounds']} rounds"
        return Answer(fitted.coefficients.standardError["a"], remark)

    return Workload(draw, ours, peer)


ABSORBED = "y ~ a + b | worker + firm"
MIXED = "y ~ a + b + (1 | user) + (1 | film)"
SIZES = (1_000_000, 40_000, 12_000)
WORKLOADS = {
    "panel": _fit(_panel(False), ABSORBED, _pyfixest(False), cluster="firm"),
    "thin-panel": _fit(_panel(True), ABSORBED, _pyfixest(True), cluster="firm"),
    "ratings": _fit(_ratings(*SIZES), MIXED, _gpboost("gaussian")),
    "likes": _fit(
        _ratings(*SIZES, likes=True), MIXED, _gpboost("bernoulli_logit"), loss="logistic"
    ),
    "films": _fit(_ratings(32_000_000, 200_000, 84_000), MIXED),
    "two-keys": _fit(_ratings(12_000_000, 3_100_000, 3_100_000, skew=False), MIXED),
}
