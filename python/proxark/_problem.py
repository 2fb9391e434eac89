"""The general block problem."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from proxark._jvm import Floats, floats, from_vector, interruptible, java, to_operator, to_vector
from proxark._options import Options, arguments
from proxark._results import Summary
from proxark.functions import Function

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Block:
    """One term f(x) of the objective, with its matrix A."""

    function: Function
    matrix: Any
    """An array, a SciPy sparse matrix, or a number for that multiple of the identity."""
    start: ArrayLike | None = None

    def _to_java(self, constraints: int) -> Any:
        if np.shape(self.matrix) == ():
            operator = java("io.proxark.Operators").identity(constraints, float(self.matrix))
        else:
            operator = to_operator(self.matrix)
        block = java("io.proxark.Block").of(self.function._to_java(), operator)
        return block if self.start is None else block.startingAt(to_vector(self.start))


class BlockSolution(Summary):
    """The solution of a block problem, with its certificate."""

    def __init__(self, result: Any) -> None:
        super().__init__(result, result.certificate(), result)
        self.x: list[Floats] = [from_vector(block) for block in result.x()]
        """Each block's variables."""
        self.multiplier: Floats = from_vector(result.multiplier())
        """The λ of the Lagrangian Σ f_i − λᵀ(Σ A_i x_i − b), or the y of a saddle point."""


def solve(
    blocks: Iterable[Block],
    *,
    equal_to: ArrayLike | None = None,
    at_least: ArrayLike | None = None,
    at_most: ArrayLike | None = None,
    saddle: Function | None = None,
    multiplier: ArrayLike | None = None,
    **options: Unpack[Options],
) -> BlockSolution:
    """Minimizes Σ f_i(x_i) subject to a constraint on Σ A_i x_i.

    Give ``equal_to``; or ``at_least``, ``at_most`` or both; or ``saddle``, the g of
    min max Σ f_i(x_i) − yᵀ Σ A_i x_i − g(y). A number stands for the same limit in each row.
    ``multiplier`` is where λ starts.
    """
    limited = at_least is not None or at_most is not None
    if (equal_to is not None) + limited + (saddle is not None) != 1:
        raise TypeError("give exactly one of equal_to, at_least and at_most, or saddle")
    lower = floats(next(v for v in (equal_to, at_least, -np.inf) if v is not None), 1)
    upper = floats(next(v for v in (equal_to, at_most, np.inf) if v is not None), 1)
    terms = list(blocks)
    heights = [np.shape(block.matrix)[0] for block in terms if np.shape(block.matrix)]
    size = max(len(lower), len(upper)) if max(len(lower), len(upper)) > 1 else [*heights, 1][0]
    objective = java("io.proxark.Problem").minimize([block._to_java(size) for block in terms])
    if saddle is not None:
        problem = objective.saddle(saddle._to_java(), size)
    else:
        limits = (np.repeat(side, size) if len(side) == 1 else side for side in (lower, upper))
        problem = objective.between(*map(to_vector, limits))
    if multiplier is not None:
        problem = problem.startingAt(to_vector(multiplier))
    defaults = java("io.proxark.control.Options").defaults()
    with interruptible():
        return BlockSolution(problem.solve(*arguments(defaults, options)))
