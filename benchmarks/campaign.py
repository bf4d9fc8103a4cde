"""Run a seeded trial many times, and count how the runs end."""

import argparse
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

RIGHT, NO_SOLUTION, FAILED, WRONG = "right", "no solution", "failed", "wrong"


class Trial(NamedTuple):
    ending: str
    detail: str = ""
    iterations: int = 0


def run_campaign(
    trial: Callable[..., Trial], description: str, default_runs: int, switches: dict[str, str] | None = None
) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--runs", type=int, default=default_runs)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--workers", type=int, default=2)
    for switch, meaning in (switches or {}).items():
        parser.add_argument(f"--{switch}", action="store_true", help=meaning)
    arguments = parser.parse_args()
    trial = partial(trial, **{switch: getattr(arguments, switch) for switch in switches or {}})
    seeds = range(arguments.first, arguments.first + arguments.runs)
    trials = []
    with ProcessPoolExecutor(arguments.workers) as pool:
        for seed, outcome in zip(seeds, pool.map(trial, seeds, chunksize=5), strict=True):
            trials.append(outcome)
            if outcome.ending in (FAILED, WRONG):
                print(f"seed {seed}: {outcome.ending}: {outcome.detail}", flush=True)
    endings = Counter(outcome.ending for outcome in trials)
    solvable = len(trials) - endings[NO_SOLUTION]
    iterations = [outcome.iterations for outcome in trials if outcome.ending == RIGHT] or [0]
    print(", ".join(f"{endings[ending]} {ending}" for ending in (RIGHT, NO_SOLUTION, FAILED, WRONG)))
    print(
        f"{endings[RIGHT] / max(solvable, 1):.2%} of the {solvable} with a solution were solved and passed the check."
    )
    print(f"Iterations: median {np.median(iterations):.0f}, most {max(iterations)}.")
    remarks = Counter(outcome.detail for outcome in trials if outcome.ending == RIGHT and outcome.detail)
    print(*(f"{count} {remark}." for remark, count in remarks.most_common()), sep="\n")
