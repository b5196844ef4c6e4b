import time

from cache.presence import KEPT_SECONDS, Screen


def test_the_tab_used_last_is_the_one_shown(workspace):
    presence = workspace.presence
    presence.show("case", "leader", Screen("/surface", "laptop", used_at=20))
    presence.show("case", "leader", Screen("/data", "forgotten", used_at=10))
    assert presence.screen("case", "leader").url == "/surface"
    presence.show("case", "leader", Screen("/data", "forgotten", used_at=30))
    assert presence.screen("case", "leader").url == "/data"
    assert presence.screen("another case", "leader") is None


def test_notes_lapse_when_browsers_close(workspace, monkeypatch):
    presence = workspace.presence
    presence.follow("case", "leader", "b")
    presence.follow("case", "leader", "a")
    presence.show("case", "leader", Screen("/surface", "laptop", 0))
    assert presence.followers("case", "leader") == ["a", "b"]
    soon = time.time() + KEPT_SECONDS + 1
    monkeypatch.setattr(time, "time", lambda: soon)
    assert (presence.followers("case", "leader"), presence.screen("case", "leader")) == ([], None)
