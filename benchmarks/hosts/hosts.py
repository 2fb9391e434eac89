"""Solves on a cluster of separate hosts, under delays and faults; see docs/clusters.md."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cluster
import round_cost
from network import Network
from solves import SOLVES

DELAYS = (0, 1, 10)
CUT_SECONDS = 60

# By then each of the solves, which run together, is among its rounds.
SECONDS_TO_A_FAULT = 4

# A solve that starts after a loss has other blocks, and so ends elsewhere within its tolerance.
AGREEMENT = 1e-4


class Driver:
    def __init__(self, network: Network, seed: int, short: bool) -> None:
        program = Path(__file__).with_name("solves.py")
        self._process = network.start(
            "driver", "solves", sys.executable, program, seed, int(short), stdout=subprocess.PIPE
        )

    def tell(self, line: str) -> None:
        print(line, file=self._process.stdin, flush=True)

    def answer(self) -> Any:
        assert self._process.stdout is not None
        return json.loads(self._process.stdout.readline() or sys.exit("error: the driver ended"))

    def ask(self, step: str) -> Any:
        self.tell(step)
        return self.answer()


def _difference(answer: dict[str, Any], calm: dict[str, Any]) -> float:
    pairs = zip(answer["figures"], calm["figures"], strict=True)
    difference = max(abs(own / known - 1) for own, known in pairs)
    if answer["status"] != "optimal" or not difference <= AGREEMENT:
        sys.exit(f"error: {answer} is not the calm run's {calm}")
    return float(difference)


def _delayed(network: Network, driver: Driver, calm: dict[str, Any]) -> None:
    print("| Delay | Solve | Seconds | Rounds | ms a round | kB a round | Difference |")
    print("| --- " * 7 + "|")
    timings = []
    for delay in DELAYS:
        network.delay(delay)
        for name in SOLVES:
            own = driver.ask(name)
            print(
                f"| {delay} ms | {name} | {own['seconds']:.1f} | {own['rounds']}"
                f" | {1e3 * own['seconds'] / own['rounds']:.0f}"
                f" | {own['bytes'] / 1e3 / own['rounds']:.0f}"
                f" | {_difference(own, calm[name]):.0e} |"
            )
        timings += [round_cost.Timing(delay, *own) for own in driver.ask("rounds")]
        race = driver.ask("race")
        print(
            f"| {delay} ms | formula, {race['peer'] / race['ours']:.1f} times as fast as MLlib"
            f" | {race['ours']:.1f} | | | | |",
            flush=True,
        )
    network.delay(0)
    round_cost.report(timings)


def _shaken(title: str, fault: Callable[[], None], driver: Driver, calm: dict[str, Any]) -> None:
    driver.tell("shaken")
    time.sleep(SECONDS_TO_A_FAULT)
    struck = time.time()
    fault()
    answers = driver.ask("passed")
    for name in SOLVES:
        own = [answer for answer in answers if answer["solve"] == name]
        (hit,) = (answer for answer in own if answer["start"] < struck < answer["end"])
        print(
            f"{title}, {name}: {hit['end'] - hit['start']:.0f} s, {hit['rounds']} rounds,"
            f" difference {max(_difference(answer, calm[name]) for answer in own):.0e}",
            flush=True,
        )


def _run(network: Network, seed: int, short: bool) -> None:
    def cut() -> None:
        network.connect("host2", False)
        time.sleep(CUT_SECONDS)
        network.connect("host2", True)

    network.lay_out()
    cluster.start(network)
    driver = Driver(network, seed, short)
    calm = {name: driver.ask(name) for name in SOLVES}
    if not short:
        driver.ask("race")
        driver.ask("rounds")
        _delayed(network, driver, calm)
        _shaken("a host is cut off", cut, driver, calm)
    _shaken("a host is lost", lambda: network.lose("host3", silently=not short), driver, calm)
    driver.tell("end")


def main() -> None:
    parser = argparse.ArgumentParser(prog="bin/benchmark hosts", description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--short", action="store_true", help="only a calm run and a lost host")
    given = parser.parse_args()
    trial = "unshare --net --uts --pid --fork --mount-proc true".split()
    if subprocess.run(trial, capture_output=True).returncode:
        print("skipped: this user may not make network namespaces")
        return
    if not all(map(shutil.which, ["ip"] if given.short else ["ip", "vde_switch", "wirefilter"])):
        sys.exit("error: install iproute2, and for the delays vde-switch and vde-wirefilter")
    folder = Path(tempfile.mkdtemp(prefix="proxark-hosts-"))
    print(f"Until the run has passed, its logs are in {folder}", file=sys.stderr)
    with Network(folder) as network:
        _run(network, given.seed, given.short)
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
