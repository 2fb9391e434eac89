"""The applications, on NumPy arrays. docs/applications.md has their objectives.

Each function also takes the keywords of ``proxark.Options``.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pyspark.sql import DataFrame

from proxark._jvm import (
    from_rows,
    from_texts,
    from_vector,
    interruptible,
    java,
    plain_errors,
    to_operator,
    to_rows,
    to_vector,
)
from proxark._options import Options, arguments
from proxark._results import Solution
from proxark._wire import Floats

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Allocation",
    "Decomposition",
    "JointGraphs",
    "LpValues",
    "Strategies",
    "TableParts",
    "allocate",
    "basis_pursuit",
    "complete",
    "covariance",
    "deblur",
    "disk_kernel",
    "game",
    "gaussian_kernel",
    "graphical_lasso",
    "joint_graphs",
    "latent_graph",
    "linear_program",
    "nearest_correlation",
    "robust_pca",
    "tall_complete",
    "tall_robust_pca",
]

_T = TypeVar("_T")


class Allocation(NamedTuple):
    """Who gets how much of each item."""

    shares: DataFrame
    """``user``, ``item`` and ``share``, for each share above 0."""
    prices: DataFrame
    """``item``, ``price`` and ``used``. A price is what one more unit of the item would add."""


class Decomposition(NamedTuple):
    """Two parts of a matrix."""

    sparse: Floats
    low_rank: Floats


class TableParts(NamedTuple):
    """The parts of a table. The first two have its columns, and stay on the executors."""

    low_rank: DataFrame
    """For a completion, the table with its missing cells filled in."""
    sparse: DataFrame
    basis: DataFrame
    """A row for each column of numbers, with the right singular vectors ``v1``, ``v2``, …"""
    singular_values: Floats


class JointGraphs(NamedTuple):
    """A graph for each level of a key. The first column of each table is that key."""

    edges: DataFrame
    """``from``, ``to``, ``precision`` and ``partialCorrelation``."""
    sparse: DataFrame
    """For each ``variable``, its row of S."""
    low_rank: DataFrame
    """The same of L. It has no rows without latent variables."""


class Strategies(NamedTuple):
    """The probability of each action, and what the row player wins on average."""

    rows: Floats
    columns: Floats
    value: float


class LpValues(NamedTuple):
    """By name. A dual value is the objective's rate of change with its row's limit."""

    x: pd.Series[float]
    duals: pd.Series[float]


def _applications() -> Any:
    return java("io.proxark.apps.Applications")


def _solve(application: Any, convert: Callable[[Any], _T], options: Options) -> Solution[_T]:
    with interruptible():
        return Solution(application.explain(*arguments(application.defaults(), options)), convert)


def _decomposition(parts: Any) -> Decomposition:
    return Decomposition(from_rows(parts.sparse()), from_rows(parts.lowRank()))


def covariance(data: DataFrame, features_col: str = "features") -> Floats:
    """The covariance of a column of vectors, computed on Spark; the divisor is the rows."""
    return from_rows(_applications().covariance(data._jdf, features_col))


def graphical_lasso(
    covariance: ArrayLike,
    penalty: float,
    *,
    penalize_diagonal: bool = False,
    **options: Unpack[Options],
) -> Solution[Floats]:
    """A sparse precision matrix."""
    stated = _applications().graphicalLasso(to_rows(covariance), float(penalty), penalize_diagonal)
    return _solve(stated, from_rows, options)


def latent_graph(
    covariance: ArrayLike,
    penalty: float,
    trace_penalty: float,
    *,
    penalize_diagonal: bool = False,
    **options: Unpack[Options],
) -> Solution[Decomposition]:
    """A precision matrix as a sparse part less the low-rank part of latent variables."""
    stated = _applications().latentGraph(
        to_rows(covariance), float(penalty), float(trace_penalty), penalize_diagonal
    )
    return _solve(stated, _decomposition, options)


def nearest_correlation(
    matrix: ArrayLike,
    *,
    lower: ArrayLike = -np.inf,
    upper: ArrayLike = np.inf,
    **options: Unpack[Options],
) -> Solution[Floats]:
    """The nearest correlation matrix, within bounds off the diagonal: numbers or matrices."""
    stated = _applications().nearestCorrelation(to_rows(matrix), to_rows(lower), to_rows(upper))
    return _solve(stated, from_rows, options)


def disk_kernel(radius: float) -> Floats:
    """An out-of-focus blur."""
    return from_rows(_applications().diskKernel(float(radius)))


def gaussian_kernel(deviation: float) -> Floats:
    """A Gaussian blur."""
    return from_rows(_applications().gaussianKernel(float(deviation)))


def deblur(
    image: ArrayLike,
    mu: float,
    *,
    kernel: ArrayLike = 1.0,
    periodic: bool = False,
    **options: Unpack[Options],
) -> Solution[Floats]:
    """Total-variation restoration of height × width, or height × width × 3, pixels.

    Pixels count from 0 to 1; unsigned integers are divided by the largest of their type.
    Without a kernel only noise is removed. The default tolerance is 1e-3.
    """
    pixels = np.asarray(image)
    if pixels.ndim < 2 or pixels.shape[2:] not in ((), (1,), (3,)):
        raise ValueError(f"an image must be grey or have 3 channels, but has shape {pixels.shape}")
    full = np.iinfo(pixels.dtype).max if pixels.dtype.kind == "u" else 1
    height, width = pixels.shape[:2]
    channels = np.atleast_3d(pixels / full).transpose(2, 0, 1)
    stated = _applications().deblur(
        to_vector(channels.ravel()), height, width, to_rows(kernel), float(mu), periodic
    )

    def restored(samples: Any) -> Floats:
        planes = from_vector(samples).reshape(channels.shape)
        return planes.transpose(1, 2, 0).reshape(pixels.shape)

    return _solve(stated, restored, options)


def robust_pca(
    matrix: ArrayLike,
    *,
    weight: float | None = None,
    noise: float = 0.0,
    **options: Unpack[Options],
) -> Solution[Decomposition]:
    """A low-rank part plus a sparse part of that weight. NaN is a missing cell.

    ``noise`` is the standard deviation of the noise in every cell.
    """
    if weight is None:
        stated = _applications().noisyRobustPca(to_rows(matrix), float(noise))
    else:
        stated = _applications().robustPca(to_rows(matrix), float(weight), float(noise))
    return _solve(stated, _decomposition, options)


def complete(matrix: ArrayLike, **options: Unpack[Options]) -> Solution[Floats]:
    """Fills in the cells that are NaN, with the least nuclear norm."""
    return _solve(_applications().complete(to_rows(matrix)), from_rows, options)


def _solve_table(
    stated: Any,
    convert: Callable[[Any], _T],
    checkpoint: str | PathLike[str] | None,
    interval: float,
    options: Options,
) -> Solution[_T]:
    if checkpoint is not None:
        pause = java("java.time.Duration").ofMillis(round(1000 * interval))
        stated = stated.withCheckpoints(fspath(checkpoint), pause)
    chosen = arguments(java("io.proxark.control.Options").defaults(), options)[-1]
    with plain_errors(), interruptible():
        return Solution(stated.explain(chosen), convert)


def _parts(data: DataFrame) -> Callable[[Any], TableParts]:
    def convert(found: Any) -> TableParts:
        frames = (found.lowRank(), found.sparse(), found.basis())
        low_rank, sparse, basis = (DataFrame(frame, data.sparkSession) for frame in frames)
        return TableParts(low_rank, sparse, basis, from_vector(found.singularValues()))

    return convert


def _names(columns: str | Sequence[str]) -> list[str]:
    return [columns] if isinstance(columns, str) else list(columns)


def _number(value: float | None) -> float | None:
    return None if value is None else float(value)


def tall_robust_pca(
    data: DataFrame,
    keep: str | Sequence[str] = (),
    *,
    weight: float | None = None,
    noise: float = 0.0,
    checkpoint: str | PathLike[str] | None = None,
    checkpoint_interval: float = 60,
    **options: Unpack[Options],
) -> Solution[TableParts]:
    """``robust_pca`` of a table of up to 5000 columns, whose rows stay on the executors.

    The columns in ``keep``, such as an id, are copied to the parts. All others are numbers, with
    null or NaN for a missing cell. Progress is saved in the folder ``checkpoint`` every so many
    seconds, and a later call goes on from it.
    """
    stated = _applications().tallRobustPca(data._jdf, _names(keep), _number(weight), float(noise))
    return _solve_table(stated, _parts(data), checkpoint, checkpoint_interval, options)


def tall_complete(
    data: DataFrame,
    keep: str | Sequence[str] = (),
    *,
    checkpoint: str | PathLike[str] | None = None,
    checkpoint_interval: float = 60,
    **options: Unpack[Options],
) -> Solution[TableParts]:
    """``complete`` of such a table. The answer is ``low_rank``."""
    stated = _applications().tallComplete(data._jdf, _names(keep))
    return _solve_table(stated, _parts(data), checkpoint, checkpoint_interval, options)


def joint_graphs(
    data: DataFrame,
    by: str,
    penalty: float,
    *,
    group_penalty: float = 0.0,
    fused: float = 0.0,
    trace_penalty: float | None = None,
    penalize_diagonal: bool = False,
    checkpoint: str | PathLike[str] | None = None,
    checkpoint_interval: float = 60,
    **options: Unpack[Options],
) -> Solution[JointGraphs]:
    """A Gaussian graph of the other columns for each level of the column ``by``.

    ``group_penalty`` gives all levels the same edges, or else ``fused`` keeps neighbouring levels
    alike. ``trace_penalty`` adds latent variables.
    """

    def convert(found: Any) -> JointGraphs:
        frames = (found.edges(), found.sparse(), found.lowRank())
        return JointGraphs(*(DataFrame(frame, data.sparkSession) for frame in frames))

    penalties = (float(penalty), float(group_penalty), float(fused), _number(trace_penalty))
    with plain_errors():
        stated = _applications().jointGraphs(data._jdf, by, *penalties, bool(penalize_diagonal))
    return _solve_table(stated, convert, checkpoint, checkpoint_interval, options)


def basis_pursuit(a: Any, b: ArrayLike, **options: Unpack[Options]) -> Solution[Floats]:
    """The x with Ax = b and the least L1 norm. The columns of a matrix b share their support.

    A is an array or a SciPy sparse matrix.
    """
    sides = np.asarray(b)
    stated = _applications().basisPursuit(to_operator(a), to_rows(sides.reshape(len(sides), -1)))
    return _solve(stated, lambda x: from_rows(x).reshape(-1, *sides.shape[1:]), options)


def game(payoff: ArrayLike, **options: Unpack[Options]) -> Solution[Strategies]:
    """A zero-sum game, given what the row player wins."""

    def strategies(found: Any) -> Strategies:
        return Strategies(from_vector(found.rows()), from_vector(found.columns()), found.value())

    return _solve(_applications().game(to_rows(payoff)), strategies, options)


def linear_program(mps: str | PathLike[str], **options: Unpack[Options]) -> Solution[LpValues]:
    """The linear program of an MPS file. State one of arrays with ``proxark.solve``."""

    def named(values: Any, names: Any) -> pd.Series[float]:
        numbers = from_vector(values)
        return pd.Series(numbers, index=from_texts(names)[: len(numbers)], dtype=float)

    def convert(found: Any) -> LpValues:
        x = named(found.x(), found.columnNames())
        return LpValues(x, named(found.duals(), found.rowNames()))

    return _solve(_applications().linearProgram(fspath(mps)), convert, options)


def allocate(
    values: DataFrame,
    capacities: DataFrame,
    *,
    users: DataFrame | None = None,
    start: DataFrame | None = None,
    **options: Unpack[Options],
) -> Solution[Allocation]:
    """The shares with the greatest Σ value·share, solved on the executors whatever ``engine`` is.

    ``values`` has the columns user, item and value, and ``capacities`` item and capacity.
    A user's shares add up to at most 1, and an item's to at most its capacity. With a column
    cost in ``values``, a whole share takes that much of the capacity. With a column minimum in
    ``capacities``, an item gives out at least that. ``users`` (user, limit) lets a user's shares,
    each at most 1, add up to another limit. ``start`` is an earlier solution's prices.
    """

    def frames(found: Any) -> Allocation:
        spark = values.sparkSession
        return Allocation(DataFrame(found.shares(), spark), DataFrame(found.prices(), spark))

    chosen = arguments(java("io.proxark.control.Options").defaults(), options)[-1]
    with interruptible():
        tables = (None if t is None else t._jdf for t in (values, capacities, users, start))
        return Solution(_applications().allocate(*tables, chosen), frames)
