import random
import shutil

import pytest

from analytics.errors import InputError
from cache.disk_store import DiskStore
from cache.results import Results

SMALL, LARGE = "x" * 100, "y" * 100_000  # diskcache keeps the one in SQLite and the other in a file


@pytest.fixture
def store(tmp_path):
    store = DiskStore(tmp_path / "cache" / "results", 1 << 20)
    store.put("small", SMALL, "case")
    store.put("large", LARGE, "case")
    return store


def test_two_workers_meet_again_after_a_wipe(store):
    other = DiskStore(store.folder)
    assert other.get("small")[0] == SMALL
    shutil.rmtree(store.folder.parent)
    assert store.get("small") is None
    other.put("new", 1, "case")
    assert store.get("new")[0] == 1


def test_a_changed_byte_makes_an_entry_missing_and_not_wrong(store):
    [path] = store.folder.rglob("*.val")
    path.write_bytes(path.read_bytes().replace(b"yy", b"yz", 1))
    assert store.get("large") is None


@pytest.mark.parametrize("seed", range(40))
def test_a_garbled_index_gives_the_right_value_or_none_and_works_again(store, seed):
    store.use(lambda cache: cache.close())
    path, chance = store.folder / "cache.db", random.Random(seed)
    content = bytearray(path.read_bytes())
    used = [position for position, byte in enumerate(content) if byte]
    for position in chance.sample(used, chance.choice([3, 30, 1000])):
        content[position] = chance.randrange(256)
    path.write_bytes(content)
    reopened = DiskStore(store.folder, 1 << 20)
    for key, value in (("small", SMALL), ("large", LARGE)):
        assert (reopened.get(key) or [value])[0] == value
        reopened.put(key, value, "case")
        assert reopened.get(key)[0] == value


def test_the_oldest_entries_make_room_under_the_cap(store):
    for number in range(8):
        store.put(f"big {number}", bytes(300_000), "case")
        assert store.holds(f"big {number}")
        assert sum(path.stat().st_size for path in store.folder.rglob("*.val")) <= 1 << 20
    assert store.keys() == ["big 5", "big 6", "big 7"]


def test_a_result_over_the_cap_is_refused_and_evicts_nothing(store):
    with pytest.raises(InputError, match="PRIMAFACIE_CACHE_MB"):
        Results(store).put("huge", bytes(2 << 20), "case")
    assert store.keys() == ["small", "large"]
