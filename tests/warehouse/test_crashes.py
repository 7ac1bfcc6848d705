from itertools import groupby

from tests.mishaps import try_out
from tests.systems import needs_unix

pytestmark = needs_unix("each run is a fork")


def test_a_kill_at_any_step_leaves_a_whole_release_and_the_next_run_recovers(tmp_path):
    outcomes = try_out("kill_at_every_step", tmp_path)  # it examines and recovers each one
    print(len(outcomes), "kills")
    # As seen by warehouse.duckdb, tables/ and `connect`: a kill fell between each two switches, and none goes back.
    assert [seen for seen, _ in groupby(outcomes)] == ["old old old", "old old new", "new old new", "new new new"]
