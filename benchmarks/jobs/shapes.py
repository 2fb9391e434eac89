"""Tables drawn from a seed, each with the model that is fitted to it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

ROWS, NUMBERS, LEVELS = (5_000, 3_000_000), (5, 100), (3, 5_000)
MOST_TEXTS = 6
CLASSES = 5
LOSSES = ("squared", "logistic", "poisson", "gamma", "multinomial", "hinge")

# MLlib's generalized linear models refuse more, and take only a ridge.
MOST_GLM_FEATURES = 4096


@dataclass(frozen=True)
class Shape:
    rows: int
    numbers: int
    levels: tuple[int, ...]
    loss: str
    penalty: float
    l1_ratio: float

    @property
    def number_names(self) -> list[str]:
        return [f"x{k}" for k in range(self.numbers)]

    @property
    def text_names(self) -> list[str]:
        return [f"t{k}" for k in range(len(self.levels))]

    @property
    def classifies(self) -> bool:
        return self.loss in ("logistic", "multinomial", "hinge")

    @property
    def is_glm(self) -> bool:
        return self.loss in ("poisson", "gamma")

    def __str__(self) -> str:
        penalty = f"λ {self.penalty:.1g}, L1 {self.l1_ratio:g}" if self.penalty else "no penalty"
        return (
            f"{self.loss}, {self.rows:,} rows, {self.numbers} numbers,"
            f" {sum(self.levels):,} levels, {penalty}"
        )


def _between(ends: tuple[float, float], share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)


def draw(random: np.random.Generator, count: int) -> list[Shape]:
    """One for each of so many ranges of rows, so that every run has small and large ones."""
    shapes: list[Shape] = []
    losses = [str(loss) for loss in random.permutation(LOSSES)]
    while len(shapes) < count:
        loss = losses[len(shapes) % len(losses)]
        # Rare levels separate classes and zero counts, so only least squares has an optimum then.
        free = loss in ("squared", "gamma") and random.random() < 0.5
        nets = loss in ("squared", "logistic", "multinomial") and not free
        shape = Shape(
            round(_between(ROWS, (len(shapes) + random.random()) / count)),
            round(_between(NUMBERS, random.random())),
            tuple(
                round(_between(LEVELS, u)) for u in random.random(random.integers(MOST_TEXTS + 1))
            ),
            loss,
            0.0 if free else _between((1e-4, 1e-1), random.random()),
            float(random.choice([0, 0.5, 1])) if nets else 0.0,
        )
        if not shape.is_glm or shape.numbers + sum(shape.levels) < MOST_GLM_FEATURES:
            shapes.append(shape)
    return shapes


def table(random: np.random.Generator, shape: Shape) -> pd.DataFrame:
    """Normal numbers in their own units, Zipf levels, and a label of the shape's family."""
    outputs = CLASSES if shape.loss == "multinomial" else 1
    terms = shape.numbers + len(shape.levels)
    eta = np.zeros((shape.rows, outputs))
    columns: dict[str, Any] = {}
    for name in shape.number_names:
        values = random.normal(size=shape.rows)
        eta += np.outer(values, random.normal(size=outputs) / terms**0.5)
        columns[name] = (values * 10 ** random.uniform(0, 2) + random.normal()).round(4)
    for name, levels in zip(shape.text_names, shape.levels, strict=True):
        shares = 1 / np.arange(1, levels + 1)
        codes = random.choice(levels, shape.rows, p=shares / shares.sum())
        eta += random.normal(size=(levels, outputs))[codes] / terms**0.5
        names = pd.Index([f"{name} level {k}" for k in range(levels)])
        columns[name] = pd.Categorical.from_codes(codes, names)
    first = eta[:, 0]
    if shape.loss == "multinomial":
        label = (eta + random.gumbel(size=eta.shape)).argmax(axis=1)
    elif shape.classifies:
        label = first > random.logistic(size=shape.rows)
    elif shape.is_glm:
        mean = np.exp(first / 2)
        label = random.poisson(mean) if shape.loss == "poisson" else random.gamma(2, mean / 2)
    else:
        label = first + random.normal(size=shape.rows)
    return pd.DataFrame(columns).assign(label=label.astype(float))


def write(random: np.random.Generator, shape: Shape, folder: Path) -> None:
    """As Spark would have left it: in several parts."""
    rows = table(random, shape)
    folder.mkdir()
    for part, own in enumerate(np.array_split(np.arange(shape.rows), 4)):
        rows.iloc[own].to_parquet(folder / f"part-{part}.parquet", index=False)
