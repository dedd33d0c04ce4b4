"""How the default search scales from one Dask worker to two, on a cluster of this machine's own.

`python benchmarks/cluster.py [LAYOUTS]` searches the standard case with each, to the same result. Beside the time that
passed it gives processor time, which other programs on the machine do not change: what the workers do can be shared
out, and what the searching process and its scheduler do cannot.
"""

import sys
import time

import standard
from distributed import Client, LocalCluster

import aislewright as aw


def search(client: Client, layouts: int) -> tuple[aw.Result, float, list[float]]:
    """The result, the processor seconds of this process from the first batch to the last, and those of each worker."""
    stamps: list[float] = []
    before = client.run(time.process_time)
    result = aw.optimize(
        None,
        standard.demand(),
        metric="centerline",
        slotting="turnover",
        evaluations=layouts,
        scheduler=client.scheduler.address,
        progress=lambda _: stamps.append(time.process_time()),
        **standard.SIZES,
    )
    after = client.run(time.process_time)
    return result, stamps[-1] - stamps[0], [after[worker] - before[worker] for worker in after]


def main(layouts: int = 3000) -> None:
    """Print a row of a Markdown table for each size of the cluster."""
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    for count in (1, 2):
        with LocalCluster(n_workers=count, **local) as cluster, Client(cluster, set_as_default=False) as client:
            search(client, 60)  # the workers load their code
            result, own, workers = search(client, layouts)
        print(
            f"| {count} | {result.evaluations:,} | {result.seconds:.1f} s | {max(workers):.1f} s | {own:.1f} s | "
            f"{max(workers) + own:.1f} s | {result.after.mean_tour / standard.FOOT:,.1f} ft |",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
