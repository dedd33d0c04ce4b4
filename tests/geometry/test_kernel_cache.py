import shutil
import subprocess
import sys
from pathlib import Path

import aislewright.geometry

INNER = "from aislewright.geometry.compiled import kernel\n@kernel\ndef inner():\n    return {}\n"
OUTER = """from aislewright.geometry.compiled import kernel
from aislewright.geometry.constants import STEP
from aislewright.geometry.inner import inner
@kernel
def outer():
    return inner() + STEP
"""
RUN = "from aislewright.geometry.outer import outer; print(outer(), sum(outer.stats.cache_hits.values()))"


def test_a_kernel_is_compiled_again_when_what_it_imports_has_changed_and_only_then(tmp_path):
    folder = tmp_path / "aislewright" / "geometry"
    shutil.copytree(Path(aislewright.geometry.__file__).parent, folder, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "aislewright" / "__init__.py").touch()
    (folder / "outer.py").write_text(OUTER)

    def value_and_cache_hits(inner, step):
        (folder / "inner.py").write_text(INNER.format(inner))
        (folder / "constants.py").write_text(f"STEP = {step}\n")
        return subprocess.check_output([sys.executable, "-B", "-c", RUN], cwd=tmp_path, text=True).split()

    assert value_and_cache_hits(1, 10) == ["11", "0"]
    assert value_and_cache_hits(1, 10) == ["11", "1"]
    assert value_and_cache_hits(2, 10) == ["12", "0"]
    assert value_and_cache_hits(2, 20) == ["22", "0"]
