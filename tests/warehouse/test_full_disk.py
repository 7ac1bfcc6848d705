import shutil
import subprocess

import pytest

from tests.mishaps import try_out
from tests.systems import needs_unix

pytestmark = needs_unix("fork, a tmpfs and a limit on the size of files")
OWN_MOUNTS = ("unshare", "--map-root-user", "--mount")


def assert_clean_failures(failures, reason):
    assert failures
    for failure in failures:
        print(failure)
        assert (failure["status"], failure["seen"]) == (1, "old old old"), failure
        said = [line for line in failure["errors"].splitlines() if not line.startswith(("Building", "  "))]
        assert len(said) == 1 and said[0].startswith("Error: ") and reason in said[0], failure


def test_a_full_disk_keeps_the_old_release_and_the_next_run_recovers(tmp_path):
    mount = [*OWN_MOUNTS, "mount", "-t", "tmpfs", "tmpfs", tmp_path]
    if not shutil.which("unshare") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("a tmpfs cannot be mounted here with `unshare`")
    assert_clean_failures(try_out("fill_the_disk", tmp_path, prefix=OWN_MOUNTS), "free some space")


def test_so_does_a_limit_on_the_size_of_files(tmp_path):
    assert_clean_failures(try_out("limit_file_size", tmp_path), "File too large")
