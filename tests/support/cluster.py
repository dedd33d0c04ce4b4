"""A real Dask scheduler and workers, as processes on loopback."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def running_cluster(workers):
    from distributed import Client

    with tempfile.TemporaryDirectory() as folder:
        card = Path(folder) / "scheduler.json"

        def start(program, *words):
            common = [
                "--scheduler-file",
                card,
                "--host",
                "127.0.0.1",
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *common, *words]
            return subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL)

        processes = [start("scheduler", "--port", "0")]
        processes += [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(workers)]
        try:
            while not (card.exists() and card.read_text().rstrip().endswith("}")):
                assert processes[0].poll() is None
                time.sleep(0.1)
            address = json.loads(card.read_text())["address"]
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(workers, timeout=60)
            yield address, processes[1:]
        finally:
            for process in processes:
                process.kill()
                process.wait()
