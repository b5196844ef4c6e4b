import gc

import pytest
from hypothesis import settings

from tests.prerequisites import SHARED, missing

gc.set_threshold(50_000)  # frequent collections walk all of pandas and numba, for a tenth of the time
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Other people's data, which lie beside the checkout and never in it."""
    if not (SHARED / "data").is_dir():
        missing("the public data sets are not in ../shared")
    return SHARED


def pytest_collection_modifyitems(items):
    """The long files go first, so that no core is left waiting for one at the end."""
    long = ("test_reference_files", "test_downloads", "test_app", "test_exactness")
    items.sort(key=lambda item: (item.path.parent.name != "browser", item.path.stem not in long))
