"""Long NumPy work on every core."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from .progress import Steps

# Python runs one thread at a time between NumPy's loops, so more than these only wait.
WORKERS = min(os.cpu_count() or 1, 4)


def in_threads(jobs: Sequence[Callable[[], object]]) -> Steps[None]:
    """No job may depend on another, so that the count of threads changes no result."""
    pool = ThreadPoolExecutor(WORKERS)
    try:
        for number, future in enumerate([pool.submit(job) for job in jobs]):
            while not wait([future], 0.02).done:
                yield number / len(jobs)
            future.result()
            yield (number + 1) / len(jobs)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
