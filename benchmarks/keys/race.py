"""Times mixed models and absorbed effects beside GPBoost and pyfixest; see docs/performance.md."""

import argparse
import multiprocessing
import re
import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import proxark

Random = np.random.Generator


@dataclass(frozen=True)
class Workload:
    draw: Callable[[Random, float], pd.DataFrame]
    formula: str
    options: dict[str, Any]
    peer: Callable[[pd.DataFrame], float] | None


@dataclass(frozen=True)
class Lap:
    seconds: float
    megabytes: float
    error: float
    """The standard error of the feature a, which both sides must agree on."""
    remark: str = ""


def _with_features(random: Random, effects: Any, **keys: Any) -> pd.DataFrame:
    a, b = random.normal(size=(2, len(effects)))
    a += effects / 2
    return pd.DataFrame({"y": 0.5 * a - b + effects, "a": a, "b": b} | keys)


def _panel(thin: bool) -> Callable[[Random, float], pd.DataFrame]:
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


def _ratings(
    rows: int, users: int, films: int, likes: bool = False, skew: bool = True
) -> Callable[[Random, float], pd.DataFrame]:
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


def _pyfixest(lsmr: bool) -> Callable[[pd.DataFrame], float]:
    def fit(rows: pd.DataFrame) -> float:
        import pyfixest

        chosen = {"demeaner": pyfixest.LsmrDemeaner()} if lsmr else {}
        found = pyfixest.feols(ABSORBED, rows, vcov={"CRV1": "firm"}, lean=True, **chosen)
        return float(found.se()["a"])

    return fit


def _gpboost(likelihood: str) -> Callable[[pd.DataFrame], float]:
    def fit(rows: pd.DataFrame) -> float:
        import gpboost

        model = gpboost.GPModel(group_data=rows[["user", "film"]], likelihood=likelihood)
        model.fit(y=rows.y, X=np.c_[np.ones(len(rows)), rows.a, rows.b])
        return float(model.get_coef(std_err=True).iloc[1, 1])

    return fit


ABSORBED = "y ~ a + b | worker + firm"
MIXED = "y ~ a + b + (1 | user) + (1 | film)"
WORKLOADS = {
    "panel": Workload(_panel(False), ABSORBED, {"cluster": "firm"}, _pyfixest(False)),
    "thin-panel": Workload(_panel(True), ABSORBED, {"cluster": "firm"}, _pyfixest(True)),
    "ratings": Workload(_ratings(1_000_000, 40_000, 12_000), MIXED, {}, _gpboost("gaussian")),
    "likes": Workload(
        _ratings(1_000_000, 40_000, 12_000, likes=True),
        MIXED,
        {"loss": "logistic"},
        _gpboost("bernoulli_logit"),
    ),
    "films": Workload(_ratings(32_000_000, 200_000, 84_000), MIXED, {}, None),
    "two-keys": Workload(_ratings(12_000_000, 3_100_000, 3_100_000, skew=False), MIXED, {}, None),
}


def _peak_megabytes(process: int | str) -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return float(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024


def _timed(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The median. With several repeats, one more run comes first, to warm up."""
    laps = []
    for _ in range(repeats + (repeats > 1)):
        start = time.perf_counter()
        result = work()
        laps.append(time.perf_counter() - start)
    return statistics.median(laps[-repeats:]), result


def ours(work: Workload, file: Path, given: argparse.Namespace) -> Lap:
    """From a cached DataFrame, with the errors, the levels and the report."""
    settings = {
        "spark.driver.memory": given.driver_memory,
        "spark.executor.memory": given.executor_memory,
        "spark.sql.files.maxPartitionBytes": "64m",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
    }
    spark: Any = proxark.session(given.master, settings)
    spark.sparkContext.setLogLevel("ERROR")
    rows = spark.read.parquet(str(file)).cache()
    rows.count()
    seconds, fitted = _timed(lambda: proxark.fit(work.formula, rows, **work.options), given.repeats)
    remark = f"{fitted.status} in {fitted.result['rounds']} rounds"
    if given.refit:
        before = proxark.fit(work.formula, rows.where("abs(hash(a)) % 103 >= 3"), **work.options)
        again = proxark.fit(work.formula, rows, start=before, **work.options)
        remark += f", and {again.result['rounds']} from a fit without 3% of the rows"
    error = float(fitted.coefficients.standardError["a"])
    return Lap(seconds, _peak_megabytes(spark._jvm.ProcessHandle.current().pid()), error, remark)


def peer(work: Workload, file: Path, given: argparse.Namespace) -> Lap:
    """From a pandas table in memory."""
    rows, fit = pd.read_parquet(file), work.peer
    assert fit is not None
    seconds, error = _timed(lambda: fit(rows), given.peer_repeats)
    return Lap(seconds, _peak_megabytes("self"), error)


def _lap(side: Callable[..., Lap], name: str, file: Path, given: argparse.Namespace) -> Lap:
    return side(WORKLOADS[name], file, given)


def _in_a_new_process(*arguments: Any) -> Lap:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_lap, arguments)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=list(WORKLOADS))
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--scale", type=float, default=1, help="of the rows and the levels")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--peer-repeats", type=int, default=1)
    parser.add_argument("--master", default="local[2]")
    parser.add_argument("--driver-memory", default="4g")
    parser.add_argument("--executor-memory", default="1g")
    parser.add_argument("--refit", action="store_true", help="also from an earlier model")
    parser.add_argument("--alone", action="store_true", help="without the peer")
    given = parser.parse_args()
    for name in given.names:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "rows.parquet")
            rows = WORKLOADS[name].draw(np.random.default_rng(given.seed), given.scale)
            rows.to_parquet(file, row_group_size=100_000)
            del rows
            own = _in_a_new_process(ours, name, file, given)
            line = f"{name}: {own.seconds:.1f} s, driver {own.megabytes:.0f} MB, {own.remark}"
            if WORKLOADS[name].peer and not given.alone:
                other = _in_a_new_process(peer, name, file, given)
                line += (
                    f"; peer {other.seconds:.1f} s; speed {other.seconds / own.seconds:.1f}x,"
                    f" memory {own.megabytes / other.megabytes:.1f}x,"
                    f" standard errors {abs(own.error / other.error - 1):.0e} apart"
                )
        print(line, flush=True)


if __name__ == "__main__":
    main()
