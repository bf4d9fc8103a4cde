"""Time and memory of one piece of work."""

import gc
import time
import tracemalloc

import numpy as np


def best_time(run, prepare, repeats):
    """The least wall time of `run(prepare())`, and its last answer. A first call, which warms up, is left out."""
    times = []
    for _ in range(repeats + 1):
        # The last answer is let go first, or freeing its network would count as work.
        answer, prepared = None, prepare()
        start = time.perf_counter()
        answer = run(prepared)
        times.append(time.perf_counter() - start)
    return min(times[1:] or times), answer


def in_turns(rounds, *rivals):
    """Times by round and rival, each a `run` and its `prepare`. A slow spell of the machine then falls on all alike."""
    return np.array([[best_time(run, prepare, 1)[0] for run, prepare in rivals] for _ in range(rounds)])


def peak_bytes(run):
    """The most memory that Python and NumPy held during the call. Matrix factors in C libraries are not seen."""
    gc.collect()
    tracemalloc.start()
    try:
        run()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
