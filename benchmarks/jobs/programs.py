"""Five problems with a model for each row. Each is drawn from a seed, at any size."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import cvxpy as cp
import numpy as np
import pandas as pd
import scipy.sparse as sp
from numpy.random import Generator


@dataclass(frozen=True)
class Program:
    rows: pd.DataFrame
    model: Any
    shared: Any
    limit: Any = None
    """On the sum of what is shared. With none, the rows agree on it."""
    at: str | None = None


def _table(**columns: Any) -> pd.DataFrame:
    return pd.DataFrame({name: list(values) for name, values in columns.items()})


def batteries(count: int, random: Generator) -> Program:
    """Linear: each buys and sells in 48 periods, and the grid limits what all draw in each."""
    periods, efficiency = 48, 0.95
    tariff = 1 + 0.6 * np.sin(np.linspace(0, 2 * np.pi, periods, endpoint=False))
    rows = _table(
        capacity=random.uniform(5, 80, count),
        power=random.uniform(1, 6, count),
        tariff=tariff * random.uniform(0.9, 1.1, (count, periods)),
    )
    bought, sold, stored = (cp.Variable(periods, name, nonneg=True) for name in "bst")
    capacity, power = cp.Parameter(name="capacity"), cp.Parameter(name="power")
    before = cp.hstack([0.3 * capacity, stored[:-1]])
    rules = [stored == before + efficiency * bought - sold / efficiency]
    rules += [bought <= power, sold <= power, stored <= capacity, stored[-1] >= 0.3 * capacity]
    bill = cp.Parameter(periods, "tariff") @ (bought - 0.97 * sold)
    grid = np.full(periods, rows["power"].sum() / 4)
    return Program(rows, cp.Problem(cp.Minimize(bill), rules), bought - sold, grid)


def accounts(count: int, random: Generator, cone: bool = False) -> Program:
    """Portfolios of 50 assets under the firm's limits. Risk is a quadratic cost, or a cone."""
    assets = 50
    factors = np.vstack(
        [random.normal(0, 0.1, (5, assets)), np.diag(random.uniform(0.1, 0.22, assets))]
    )
    funds = random.lognormal(0, 1.5, count)
    rows = _table(
        funds=funds,
        aversion=random.uniform(0.5, 4, count) / funds,
        before=random.dirichlet(np.ones(assets), count) * funds[:, None],
        returns=random.normal(random.normal(0.06, 0.04, assets), 0.02, (count, assets)),
    )
    after, own = cp.Variable(assets, "after", nonneg=True), cp.Parameter(name="funds", nonneg=True)
    fees = 0.002 * cp.norm1(after - cp.Parameter(assets, "before"))
    profit = cp.Parameter(assets, "returns") @ after - fees
    rules = [cp.sum(after) == own, after <= own / 5]
    exposure = sp.csr_array(factors) @ after
    if cone:
        rules.append(cp.norm2(exposure) <= 0.09 * own)
    else:
        profit -= cp.Parameter(name="aversion", nonneg=True) * cp.sum_squares(exposure)
    firm = np.full(assets, 1.8 * funds.sum() / assets)
    return Program(rows, cp.Problem(cp.Maximize(profit), rules), after, firm)


def scenarios(count: int, random: Generator) -> Program:
    """Two stages: 12 plants are built once, and serve 20 markets in each scenario."""
    plants, markets = 12, 20
    building, freight = random.uniform(3, 6, plants), random.uniform(1, 9, (plants, markets))
    rows = _table(
        orders=random.lognormal(3, 0.5, (count, markets)),
        running=random.binomial(1, 0.93, (count, plants)).astype(float),
    )
    built = cp.Variable(plants, "built", nonneg=True)
    shipped = cp.Variable((plants, markets), "shipped", nonneg=True)
    short = cp.Variable(markets, "short", nonneg=True)
    rules = [
        cp.sum(shipped, axis=0) + short == cp.Parameter(markets, "orders"),
        cp.sum(shipped, axis=1) <= cp.multiply(cp.Parameter(plants, "running"), built),
    ]
    cost = building @ built + cp.sum(cp.multiply(freight, shipped)) + 40 * cp.sum(short)
    return Program(rows, cp.Problem(cp.Minimize(cost), rules), built)


def campaigns(count: int, random: Generator) -> Program:
    """Quadratic and sparse: a visitor may see 8 campaigns, and there is one for ten visitors."""
    offers, budgets = 8, max(16, count // 10)
    rows = _table(
        worth=random.lognormal(0, 0.7, (count, offers)),
        charge=random.lognormal(0, 0.5, (count, offers)),
        offered=[random.choice(budgets, offers, replace=False) for _ in range(count)],
    )
    shown = cp.Variable(offers, "shown", nonneg=True)
    gain = cp.Parameter(offers, "worth") @ shown - cp.sum_squares(shown) / 20
    model = cp.Problem(cp.Maximize(gain), [shown <= 1, cp.sum(shown) <= 2])
    spent = cp.multiply(cp.Parameter(offers, "charge"), shown)
    return Program(rows, model, spent, random.uniform(0.3, 2, budgets) * count / budgets, "offered")


PROGRAMS: dict[str, Callable[[int, Generator], Program]] = {
    "batteries": batteries,
    "accounts": accounts,
    "capped-accounts": partial(accounts, cone=True),
    "scenarios": scenarios,
    "campaigns": campaigns,
}
