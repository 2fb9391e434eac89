"""What a round with next to no work costs: fixed + trips·delay + waves·(task + trips·delay).

A wave is one task on each core. The driver also spends some time of its own on each task, one
after another, which a forecast for many tasks adds.
"""

from typing import NamedTuple

import numpy as np

# A common size of executor. With so many cores in all, each gets at most one task.
CORES = 4
EXECUTORS = (100, 1000)
FORECAST_DELAY = 1


class Timing(NamedTuple):
    """Times are in ms, and of one round."""

    delay: float
    waves: int
    tasks: int
    wall: float
    scheduling: float


def _terms(waves: int, delay: float) -> list[float]:
    return [1, delay, waves, waves * delay]


def report(timings: list[Timing]) -> None:
    terms = np.array([_terms(own.waves, own.delay) for own in timings])
    walls = np.array([own.wall for own in timings])
    # By relative error, or the longest rounds would decide it all.
    costs = np.linalg.lstsq(terms / walls[:, None], np.ones(len(walls)))[0]
    serial = np.polyfit([own.tasks for own in timings], [own.scheduling for own in timings], 1)[0]
    print(
        "\nms a round: {:.1f} + {:.1f} * delay + waves * ({:.1f} + {:.1f} * delay)".format(*costs)
    )
    print(f"ms of the driver's processor for each task: {serial:.2f}\n")
    print("| Delay | Tasks | Measured | Model |\n" + "| --- " * 4 + "|")
    for own, modelled in zip(timings, terms @ costs, strict=True):
        print(f"| {own.delay:g} ms | {own.tasks} | {own.wall:.0f} ms | {modelled:.0f} ms |")
    for executors in EXECUTORS:
        tasks = CORES * executors
        forecast = costs @ _terms(1, FORECAST_DELAY) + serial * tasks
        print(f"| {FORECAST_DELAY} ms | {tasks} | A forecast | {forecast:.0f} ms |", flush=True)
