"""Compiled code is kept, but never outlives any of its source."""

import os
import shutil
import subprocess
import sys

from analytics.edition import SOURCES

KERNEL = """
from analytics.compiled import compiled
from analytics.constant import VALUE

@compiled()
def value():
    return VALUE
"""
ASK = "from analytics.kernel import value; print(value(), sum(value.stats.cache_hits.values()))"


def test_a_kernel_is_kept_until_another_file_changes(tmp_path):
    (package := tmp_path / "analytics").mkdir()
    for name in ("__init__.py", "compiled.py", "edition.py"):
        shutil.copy(SOURCES / name, package)
    (package / "kernel.py").write_text(KERNEL)

    def value_and_cache_hits(constant):
        (package / "constant.py").write_text(f"VALUE = {constant}")
        environment = os.environ | {"PYTHONPATH": "", "NUMBA_CACHE_DIR": ""}
        return subprocess.check_output([sys.executable, "-c", ASK], cwd=tmp_path, env=environment).split()

    assert [value_and_cache_hits(one) for one in (1, 1, 22)] == [[b"1", b"0"], [b"1", b"1"], [b"22", b"0"]]


def test_no_kernel_is_kept_in_any_other_way():
    assert [path.name for path in SOURCES.rglob("*.py") if b"cache=True" in path.read_bytes()] == []
