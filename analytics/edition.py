"""Which source this is. Results and compiled code are both kept under it, so that neither outlives it."""

import hashlib
import os
from functools import cache
from pathlib import Path

SOURCES = Path(__file__).resolve().parent
COMPILED = "NUMBA_CACHE_DIR"


@cache
def source_digest() -> str:
    """A hash that changes with any line of the analytics."""
    digest = hashlib.sha256()
    for path in sorted(SOURCES.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def compiled_code_dir() -> Path:
    """The folder that NUMBA_CACHE_DIR names, or else one beside the sources."""
    return Path(os.environ.get(COMPILED) or SOURCES / "__pycache__")


def kernels_dir() -> Path:
    """The folder for the code compiled from this source. Those of other sources lie beside it."""
    return compiled_code_dir() / f"kernels-{source_digest()[:16]}"
