"""Time and memory of one piece of work."""

import gc
import time
import tracemalloc


def best_time(run, prepare, repeats):
    """The least wall time of `run(prepare())`, and its last answer. A first call, which warms up, is left out."""
    times = []
    for _ in range(repeats + 1):
        prepared = prepare()
        start = time.perf_counter()
        answer = run(prepared)
        times.append(time.perf_counter() - start)
    return min(times[1:] or times), answer


def peak_bytes(run):
    """The most memory that Python and NumPy held during the call. Matrix factors in C libraries are not seen."""
    gc.collect()
    tracemalloc.start()
    try:
        run()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
