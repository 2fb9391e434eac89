"""The general block problem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from proxark import _wire as wire
from proxark._each import Each, solve_rows
from proxark._jvm import (
    BRIDGE,
    WIRE,
    active_context,
    from_bytes,
    from_vector,
    interruptible,
    java,
    to_java,
    to_vector,
)
from proxark._options import Options, arguments
from proxark._results import Summary
from proxark._row_solution import RowSolution
from proxark._wire import Floats, floats
from proxark.functions import Function

if TYPE_CHECKING:
    from pyspark import RDD
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Block:
    """One term f(x) of the objective, with its matrix A."""

    function: Function
    matrix: Any
    """An array, a SciPy sparse matrix, or a number for that multiple of the identity."""
    start: ArrayLike | None = None

    def _encoded(self, constraints: int) -> bytes:
        if np.shape(self.matrix) == ():
            operator = wire.call("identity", [wire.whole(constraints), wire.number(self.matrix)])
        else:
            operator = wire.operator(self.matrix)
        start = [] if self.start is None else [wire.vector(self.start)]
        return wire.sequence([self.function._encoded, operator, *start])


class BlockSolution(Summary):
    """The solution of a block problem, with its certificate."""

    def __init__(self, result: Any) -> None:
        super().__init__(result, result.certificate(), result)
        self.multiplier: Floats = from_vector(result.multiplier())
        """The λ of the Lagrangian Σ f_i − λᵀ(Σ A_i x_i − b), or the y of a saddle point."""

    @cached_property
    def x(self) -> list[Floats]:
        """Each block's variables, on the driver."""
        return [from_vector(block) for block in self._course.x()]

    @property
    def distributed_x(self) -> RDD[Floats]:
        """For an RDD of blocks: their variables, in the same partitions and order."""
        from pyspark import RDD
        from pyspark.serializers import NoOpSerializer

        packed = java(BRIDGE).ofVectors(self._course.distributedX())
        return RDD(packed, active_context(), NoOpSerializer()).map(from_bytes)

    def close(self) -> None:
        """Frees what the executors keep of this solution."""
        self._course.close()


def _checked(block: object) -> Block:
    if not isinstance(block, Block):
        raise TypeError(f"expected a proxark.Block, but got a {type(block).__name__}")
    return block


def _height(block: Block) -> tuple[int, ...]:
    return tuple(np.shape(_checked(block).matrix))[:1]


def _minimize(blocks: Iterable[Block] | RDD[Block], limits: int) -> tuple[Any, int]:
    """The objective and the number of constraints, which a matrix gives if the limits do not."""
    problems = java("io.proxark.Problem")
    if isinstance(blocks, Iterable):
        terms = list(map(_checked, blocks))
        size = limits if limits > 1 else [*(h for block in terms for h in _height(block)), 1][0]
        return problems.minimize([java(WIRE).block(block._encoded(size)) for block in terms]), size
    size = limits if limits > 1 else [*blocks.flatMap(_height).take(1), 1][0]
    encoded: Any = blocks.map(lambda block: _checked(block)._encoded(size))
    encoded._bypass_serializer = True  # The JVM gets the bytes themselves, and no pickle of them.
    return problems.minimize(java(WIRE).blocks(encoded._jrdd)), size


@overload
def solve(
    blocks: Each | Sequence[Each],
    *,
    equal_to: ArrayLike | None = None,
    at_least: ArrayLike | None = None,
    at_most: ArrayLike | None = None,
    start: RowSolution | ArrayLike | None = None,
    checkpoint: str | PathLike[str] | None = None,
    checkpoint_interval: float = 60,
    **options: Unpack[Options],
) -> RowSolution: ...


@overload
def solve(
    blocks: Iterable[Block] | RDD[Block],
    *,
    equal_to: ArrayLike | None = None,
    at_least: ArrayLike | None = None,
    at_most: ArrayLike | None = None,
    saddle: Function | None = None,
    multiplier: ArrayLike | None = None,
    **options: Unpack[Options],
) -> BlockSolution: ...


def solve(
    blocks: Any,
    *,
    equal_to: ArrayLike | None = None,
    at_least: ArrayLike | None = None,
    at_most: ArrayLike | None = None,
    saddle: Function | None = None,
    multiplier: ArrayLike | None = None,
    start: RowSolution | ArrayLike | None = None,
    checkpoint: str | PathLike[str] | None = None,
    checkpoint_interval: float = 60,
    **options: Unpack[Options],
) -> BlockSolution | RowSolution:
    """Minimizes Σ f_i(x_i) subject to a constraint on Σ A_i x_i.

    Give ``equal_to``; or ``at_least``, ``at_most`` or both; or ``saddle``, the g of
    min max Σ f_i(x_i) − yᵀ Σ A_i x_i − g(y). A number stands for the same limit in each row.
    ``multiplier`` is where λ starts. An RDD of blocks is solved where it is, on the executors.
    So are the rows of an ``Each``, or of a list of them; they need limits only with ``uses``.
    Rows can ``start`` from an earlier result, or from its prices. They can save their progress in
    the folder ``checkpoint``, every so many seconds, and go on from there.
    """
    limited = at_least is not None or at_most is not None
    couplings = (equal_to is not None) + limited + (saddle is not None)
    lower = floats(next(v for v in (equal_to, at_least, -np.inf) if v is not None), 1)
    upper = floats(next(v for v in (equal_to, at_most, np.inf) if v is not None), 1)
    kinds = [blocks] if isinstance(blocks, Each) else blocks
    if isinstance(kinds, Sequence) and kinds and all(isinstance(each, Each) for each in kinds):
        if couplings > 1 or saddle is not None or multiplier is not None:
            raise TypeError("rows take equal_to, or at_least and at_most; no saddle or multiplier")
        sides = (lower, upper) if couplings else None
        return solve_rows(kinds, sides, start, checkpoint, checkpoint_interval, options)
    if start is not None or checkpoint is not None:
        raise TypeError("start and checkpoint are for Each; blocks start from their own start")
    if couplings != 1:
        raise TypeError("give exactly one of equal_to, at_least and at_most, or saddle")
    objective, size = _minimize(blocks, max(len(lower), len(upper)))
    if saddle is not None:
        problem = objective.saddle(to_java(saddle._encoded), size)
    else:
        limits = (np.repeat(side, size) if len(side) == 1 else side for side in (lower, upper))
        problem = objective.between(*map(to_vector, limits))
    if multiplier is not None:
        problem = problem.startingAt(to_vector(multiplier))
    defaults = java("io.proxark.control.Options").defaults()
    with interruptible():
        return BlockSolution(problem.solve(*arguments(defaults, options)))
