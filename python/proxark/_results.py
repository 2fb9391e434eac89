"""What a solve gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Generic, TypeVar

import pandas as pd

from proxark._jvm import BRIDGE, from_bytes, from_texts, java
from proxark._warnings import ConvergenceWarning, warn
from proxark._wire import Floats

T = TypeVar("T")

_PROGRESS = "iteration rounds seconds objective gap primal_residual dual_residual".split()


@dataclass(frozen=True)
class Report:
    """A solve at a glance. Jupyter shows it; in Zeppelin, ``print("%html", report.inline)``."""

    html: str = field(repr=False)
    """A whole page, which needs no network."""
    inline: str = field(repr=False)
    """The page in a frame, on one line."""

    def save(self, path: str | PathLike[str]) -> None:
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        return self.inline


class Summary:
    """How a solve ended. The gap and the residuals are relative, and of the user's own problem."""

    def __init__(self, outcome: Any, certificate: Any, course: Any) -> None:
        self._course = course
        self.status: str = outcome.status().toString()
        """``optimal``, or why not: ``iteration-limit``, ``time-limit``, ``infeasible``, …"""
        self.method: str = outcome.method()
        self.objective: float = certificate.objective()
        self.gap: float = certificate.gap()
        self.primal_residual: float = certificate.primalResidual()
        self.dual_residual: float = certificate.dualResidual()
        self.iterations: int = certificate.iteration()
        self.rounds: int = certificate.rounds()
        self.seconds: float = certificate.seconds()
        self._warn(from_texts(java(BRIDGE).warnings()))

    def _warn(self, texts: list[str]) -> None:
        for text in texts:
            warn(text)
        if self.status != "optimal":
            warn(f"the solve ended with the status {Summary.__repr__(self)}", ConvergenceWarning)

    @cached_property
    def history(self) -> pd.DataFrame:
        """The same figures by iteration. A long run is thinned out."""
        frame = pd.DataFrame(self._figures().reshape(-1, len(_PROGRESS)), columns=_PROGRESS)
        return frame.astype({"iteration": int, "rounds": int}).set_index("iteration")

    @cached_property
    def report(self) -> Report:
        return self._page()

    def _figures(self) -> Floats:
        return from_bytes(java(BRIDGE).ofProgress(self._course.history()))

    def _page(self) -> Report:
        page = self._course.report()
        return Report(page.html(), page.inline())

    def __repr__(self) -> str:
        return (
            f"{self.status}: objective {self.objective:.10g}, gap {self.gap:.1e},"
            f" {self.iterations} iterations of {self.method}"
        )

    def _repr_html_(self) -> str:
        return self.report.inline


class Solution(Summary, Generic[T]):
    """An application's answer, with its certificate."""

    def __init__(self, explained: Any, convert: Callable[[Any], T]) -> None:
        solution = explained.solution()
        super().__init__(solution, solution.certificate(), explained)
        self.value: T = convert(solution.value())
        """It means nothing if the status says that there is no optimum."""
