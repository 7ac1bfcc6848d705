import itertools
import random

import pytest

from tests.servers.sftp import PASSWORD, paramiko, sftp_server


@pytest.fixture
def sftp(tmp_path, fetcher, monkeypatch):
    monkeypatch.setenv("SECRET", PASSWORD)
    with sftp_server(tmp_path / "server") as server:
        (fetcher.study.root / "hosts").write_text(server.known_hosts_line(server.host_key))
        server.fetch = {"url": f"{server.url}/in/*.csv", "password_env": "SECRET", "known_hosts": "hosts"}
        server.put("in/a.csv", "one")
        fetcher.asks(server.fetch)
        yield server


def test_only_what_matches_and_has_changed_is_read(fetcher, sftp):
    large = random.Random(1).randbytes(2**21 + 5)
    for name, data in {"台帳.CSV": large, "b.xlsx": "no", "c.csv.filepart": "no", "old/d.csv": "no"}.items():
        sftp.put(f"in/{name}", data)
    assert fetcher.night() == fetcher.night() == ""
    sftp.put("in/a.csv", "two", age_s=1800)
    assert fetcher.night() == ""
    assert fetcher.captured == [("a.csv", b"one"), ("台帳.CSV", large), ("a.csv", b"two")]
    assert sftp.opened == ["/in/a.csv", "/in/台帳.CSV", "/in/a.csv"]


def test_a_folder_comes_with_its_dated_folders_and_the_bytes_behind_links(fetcher, sftp):
    sftp.put("in/2011-03-14/b.csv", "dated")
    (sftp.root / "in/latest.csv").symlink_to("a.csv")
    (sftp.root / "in/broken.csv").symlink_to("nowhere")
    (sftp.root / "in/circle").symlink_to(".")
    [reason] = fetcher.asks(sftp.fetch | {"url": f"{sftp.url}/~/in/", "folder": "east"}).night().splitlines()
    assert "broken.csv was not fetched" in reason
    assert fetcher.captured == [
        ("2011-03-14/east/b.csv", b"dated"),
        ("east/a.csv", b"one"),
        ("east/latest.csv", b"one"),
    ]


def test_no_password_goes_to_a_host_whose_key_is_unknown_or_another(fetcher, sftp):
    hosts = fetcher.study.root / "hosts"
    hosts.write_text(sftp.known_hosts_line(paramiko.ECDSAKey.generate()))
    assert f"{sftp.host_key.fingerprint}, is not the one in" in fetcher.night()
    hosts.write_text("@cert-authority *.example ssh-rsa AAAA")
    assert "not a plain host key" in fetcher.night()
    hosts.unlink()
    assert f"{sftp.host_key.fingerprint}, is not in" in fetcher.night()
    assert sftp.logins == fetcher.names == []


def test_a_wrong_password_is_tried_once_and_a_key_logs_in(fetcher, sftp, monkeypatch):
    monkeypatch.setenv("SECRET", "planted but wrong")
    assert "refused access" in fetcher.night() and sftp.logins == ["surveyor"]
    fetcher.asks(sftp.fetch | {"key_file": "key"})
    assert "There is no file" in fetcher.night()
    sftp.user_key.write_private_key_file(str(fetcher.study.root / "key"), "planted but wrong")
    assert (fetcher.night(), fetcher.names) == ("", ["a.csv"])


@pytest.mark.parametrize("sign", ["fresh", "before_list", "before_read"])
def test_a_file_that_is_being_uploaded_waits(fetcher, sftp, sign):
    sizes = itertools.count(9)
    if sign == "fresh":
        sftp.put("in/a.csv", "half", age_s=0)
    else:  # it grows, with an old time
        setattr(sftp, sign, lambda: sftp.put("in/a.csv", "0" * next(sizes)))
    assert (fetcher.night(), fetcher.names) == ("", [])
    assert fetcher.notices == ["damage/a.csv is still being written on its server, and is left for the next run."]


def test_a_lost_connection_is_tried_again(fetcher, sftp):
    sftp.before_read = lambda: len(sftp.opened) == 1 and sftp.hang_up()
    assert (fetcher.night(), fetcher.captured, len(sftp.opened)) == ("", [("a.csv", b"one")], 2)


@pytest.mark.parametrize("moment", ["before_start", "before_list", "before_read"])
def test_silence_ends(fetcher, sftp, moment):
    setattr(sftp, moment, sftp.closing.wait)
    assert "could not be reached" in fetcher.asks(sftp.fetch | {"timeout_s": 0.2}).night()
    assert fetcher.names == []


def test_the_parts_of_a_shapefile_wait_for_one_another(fetcher, sftp):
    for suffix in ("shp", "shx", "prj"):
        sftp.put(f"in/a.{suffix}", suffix)
    assert "lacks its .dbf" in fetcher.asks(sftp.fetch | {"url": f"{sftp.url}/in/*.shp"}).night()
    sftp.put("in/a.dbf", "dbf", age_s=0)
    assert (fetcher.night(), fetcher.names) == ("", [])
    sftp.put("in/a.dbf", "dbf")
    assert (fetcher.night(), fetcher.names) == ("", ["a.dbf", "a.prj", "a.shp", "a.shx"])


@pytest.mark.parametrize(("path", "told"), [("out/*.csv", "no such file or folder"), ("in/*.xlsx", "No file of data")])
def test_an_address_that_gives_nothing_is_a_reason(fetcher, sftp, path, told):
    assert told in fetcher.asks(sftp.fetch | {"url": f"{sftp.url}/{path}"}).night()
