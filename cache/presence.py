"""Who follows whom, and what those who are followed are looking at. Each note lapses within seconds."""

import time
from dataclasses import dataclass

from cache.disk_store import DiskStore

KEPT_SECONDS = 10
RENEWED_SECONDS = 3


@dataclass(frozen=True)
class Screen:
    """What one browser tab shows to those who follow it."""

    url: str
    tab: str  # one person may have several open, and the one used last counts
    used_at: float


class Presence:
    """Who follows whom in a case just now, and the screens that they follow."""

    def __init__(self, store: DiskStore) -> None:
        self.store = store

    def follow(self, case_id: str, leader: str, follower: str, is_following: bool = True) -> None:
        """Notes that `follower` follows `leader` for the next few seconds, or has stopped."""
        key, now = f"followers-{case_id}-{leader}", time.time()
        if is_following and now - self._followers(key).get(follower, 0) < RENEWED_SECONDS:
            return

        def note() -> None:
            others = {name: at for name, at in self._followers(key).items() if name != follower}
            self.store.put(key, others | ({follower: now} if is_following else {}), case_id, KEPT_SECONDS)

        self.store.atomically(note)

    def followers(self, case_id: str, leader: str) -> list[str]:
        """The names of those who follow `leader` now, sorted."""
        return sorted(self._followers(f"followers-{case_id}-{leader}"))

    def show(self, case_id: str, leader: str, screen: Screen) -> None:
        """Notes what `leader` is looking at, unless another of their tabs was used as lately or later."""
        shown = self.screen(case_id, leader)
        if shown is None or shown.tab == screen.tab or shown.used_at < screen.used_at:
            self.store.put(f"screen-{case_id}-{leader}", screen, case_id, KEPT_SECONDS)

    def screen(self, case_id: str, leader: str) -> Screen | None:
        """The screen that `leader` is looking at; None if no note of it is current."""
        found = self.store.get(f"screen-{case_id}-{leader}")
        return found[0] if found else None

    def _followers(self, key: str) -> dict[str, float]:
        found = self.store.get(key)
        return {
            name: at for name, at in (found[0] if found else {}).items() if time.time() - at < KEPT_SECONDS
        }
