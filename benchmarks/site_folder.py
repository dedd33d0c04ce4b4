"""How long a site's folder takes to import, beside the libraries' own reading of its files.

`python benchmarks/site_folder.py FOLDER` runs the whole command, with its preview, in a process of its own. Without a
folder it takes the sample site.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

PEER = """
import sys, pathlib, ezdxf, pandas
for file in pathlib.Path(sys.argv[1]).iterdir():
    if file.suffix in (".dxf", ".csv"):
        ezdxf.readfile(file) if file.suffix == ".dxf" else pandas.read_csv(file, dtype=str)
"""


def seconds_of(*words: str) -> float:
    """Return the least of three times that Python takes with these arguments, in a folder for its output."""
    times = []
    with tempfile.TemporaryDirectory() as scratch:
        for _ in range(3):
            began = time.perf_counter()
            subprocess.run([sys.executable, *words], cwd=scratch, check=True, capture_output=True)
            times.append(time.perf_counter() - began)
    return min(times)


if __name__ == "__main__":
    folder = str(Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parent.parent / "samples/site").resolve())
    ours, peer = seconds_of("-m", "aislewright", "import", folder), seconds_of("-c", PEER, folder)
    print(f"import: {ours:.1f} s; ezdxf and pandas alone: {peer:.1f} s; ratio {ours / peer:.1f}")
