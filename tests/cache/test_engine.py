"""Work that calls the engine is kept from one request to the next."""

import pytest

from analytics.engine import Unfinished
from cache.engine import ServerEngine
from cache.workspace import Workspace
from tests.plain_demo import create_demo


def test_work_is_done_once_for_the_same_arguments_and_again_after_it_had_to_wait(tmp_path):
    workspace, calls = Workspace(tmp_path / "data"), []
    case_id = create_demo(workspace, "expert")

    def doubled(number):
        calls.append(number)
        if len(calls) == 1:
            raise Unfinished
        return 2 * number

    def request(number):
        return ServerEngine(workspace, case_id, "expert").remember(doubled, number)

    with pytest.raises(Unfinished):
        request(1)
    assert [request(1), request(1), request(2)] == [2, 2, 4]
    assert calls == [1, 1, 2]
