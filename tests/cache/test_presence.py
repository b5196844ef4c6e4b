import time

from cache.presence import KEPT_SECONDS, Screen


def test_the_tab_used_last_is_the_one_shown(workspace, case_id):
    presence = workspace.presence
    presence.show(case_id, "leader", Screen("/surface", "laptop", used_at=20))
    presence.show(case_id, "leader", Screen("/data", "forgotten", used_at=10))
    assert presence.screen(case_id, "leader").url == "/surface"
    presence.show(case_id, "leader", Screen("/data", "forgotten", used_at=30))
    assert presence.screen(case_id, "leader").url == "/data"
    assert presence.screen("another case", "leader") is None


def test_notes_lapse_when_browsers_close(workspace, case_id, monkeypatch):
    presence = workspace.presence
    presence.follow(case_id, "leader", "b")
    presence.follow(case_id, "leader", "a")
    presence.show(case_id, "leader", Screen("/surface", "laptop", 0))
    assert presence.followers(case_id, "leader") == ["a", "b"]
    soon = time.time() + KEPT_SECONDS + 1
    monkeypatch.setattr(time, "time", lambda: soon)
    assert (presence.followers(case_id, "leader"), presence.screen(case_id, "leader")) == ([], None)
