"""Run a workload on Dask distributed, with two single-threaded worker processes.

Usage: baseline.py WORKLOAD batched|single SIZE STRIDE

Runs every STRIDE-th row, then prints the seconds taken and each row's answer,
one a line. Starting the cluster and compiling the model are not timed.
"""
import logging
import sys
import time

from distributed import Client, LocalCluster

import models

BATCHES = 32


def run_batch(rows: range, workload: str, size: int) -> list[float]:
    model = getattr(models, workload)
    return [model(row, size) for row in rows]


def main(workload: str, mode: str, size: int, stride: int) -> None:
    total = {"habitat": 8 * size, "events": size, "grid": size * size, "tiny": 1000 * size}
    rows = range(0, total[workload], stride)
    step = 1 if mode == "single" else -(-len(rows) // BATCHES)
    batches = [rows[i:i + step] for i in range(0, len(rows), step)]

    run_batch(rows[:1], workload, size)  # Compile once, for both workers.
    cluster = LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0", silence_logs=logging.ERROR,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:  # type: ignore[no-untyped-call]
        client.run(run_batch, rows[:1], workload, size)
        start = time.perf_counter()
        futures = client.map(run_batch, batches, workload=workload, size=size, pure=False)
        answers = client.gather(futures)
        print(time.perf_counter() - start)
    print("\n".join(repr(answer) for batch in answers for answer in batch))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
