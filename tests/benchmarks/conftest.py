from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest


@pytest.fixture(scope="module")
def runner():
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        yield process
