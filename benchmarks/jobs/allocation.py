"""An allocation beside PDLP, both to a gap of 1e-4. The figure is the objective."""

import os

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame
from scipy import sparse
from workload import Answer, Random, Workload, solved

from proxark import apps

ITEMS, CHOICES, TOLERANCE = 1000, 10, 1e-4


def _choices(random: Random, scale: float) -> pd.DataFrame:
    """Items of uneven worth and popularity, with room for 60% of the users."""
    users = int(1_000_000 * scale)
    item = (ITEMS * random.random(users * CHOICES) ** 1.5).astype(int)
    rows = pd.DataFrame(
        {
            "user": np.repeat(np.arange(users), CHOICES),
            "item": item,
            "value": np.exp((np.sin(item) + random.normal(size=len(item))) / 2),
            "capacity": (random.uniform(0.2, 1, ITEMS) * users / ITEMS)[item],
        }
    )
    return rows.drop_duplicates(["user", "item"])


def _ours(rows: DataFrame) -> Answer:
    capacities = rows.select("item", "capacity").distinct()
    found = apps.allocate(rows.drop("capacity"), capacities, tol=TOLERANCE)
    found.value.shares.write.format("noop").mode("append").save()
    return solved(found)


def _pdlp(rows: pd.DataFrame) -> Answer:
    from ortools.pdlp import solvers_pb2
    from ortools.pdlp.python import pdlp

    count = len(rows)
    upper = np.ones(ITEMS + rows.user.max() + 1)
    upper[rows.item] = rows.capacity
    places = np.concatenate([rows.item, ITEMS + rows.user]), np.tile(np.arange(count), 2)
    program = pdlp.QuadraticProgram()
    program.objective_vector = -rows.value.to_numpy()
    program.constraint_matrix = sparse.csc_matrix((np.ones(2 * count), places))
    program.constraint_lower_bounds = np.full(len(upper), -np.inf)
    program.constraint_upper_bounds = upper
    program.variable_lower_bounds, program.variable_upper_bounds = np.zeros(count), np.ones(count)
    settings = solvers_pb2.PrimalDualHybridGradientParams(num_threads=os.cpu_count())
    criteria = settings.termination_criteria.simple_optimality_criteria
    criteria.eps_optimal_absolute = criteria.eps_optimal_relative = TOLERANCE
    return Answer(-rows.value @ pdlp.primal_dual_hybrid_gradient(program, settings).primal_solution)


WORKLOADS = {"allocate": Workload(_choices, _ours, _pdlp)}
