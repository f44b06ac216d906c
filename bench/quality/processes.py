"""Spreads jobs over the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import TypeVar

from tqdm import tqdm

Job = TypeVar("Job")
Result = TypeVar("Result")

CORE_COUNT = os.cpu_count() or 1


def run_jobs(title: str, work: Callable[[Job], Result], jobs: Sequence[Job], process_count: int) -> list[Result]:
    # One thread a process, or the libraries' own pools fight over the same cores.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    pool = ProcessPoolExecutor(process_count, get_context("spawn"))
    try:
        return list(tqdm(pool.map(work, jobs), title, len(jobs), mininterval=5))
    finally:
        pool.shutdown(cancel_futures=True)
