import pytest

from flows.fetching.patterns import pattern_of
from transforms.base.errors import UsageError


@pytest.mark.parametrize(
    ("fetch", "told"),
    [
        ({"url": "sftp://me:planted@host/*.csv"}, "`password_env`"),
        ({"url": "https://me:12/planted#@host/a.csv"}, "`password_env`"),
        ({"url": "sftp://me@example.jp:planted@host/*.csv"}, "`password_env`"),
        ({"url": "https://planted@host/a.csv"}, "`password_env`"),
        ({"url": ["https://host/a.csv?planted"]}, "cannot be read"),
        ({"url": "ftp://host/planted.csv"}, "cannot be read"),
        ({"url": "s3://bucket/a.csv?key=planted"}, "cannot be read"),
        ("https://host/a.csv?planted", "either `url` or `url_env`"),
        ({"url_env": "https://host/planted"}, "name of an environment variable"),
        ({"url": "sftp://host/", "password_env": "planted"}, "name of an environment variable"),
        ({"url": "sftp://host/", "password": "planted"}, "password_env"),
        ({"url": "http://host/a.csv", "token_env": "TOKEN"}, "unencrypted"),
        ({"url": "https://host/a.csv", "password_env": "SECRET"}, "needs a user"),
        ({"url": "https://host/export?key=planted"}, "no name"),
        ({"url": "https://host/..%2Fa.csv"}, "no name"),
        ({"url": "https://host/*.csv"}, "lists no files"),
        ({"url": "s3://bucket/", "folder": "../roads"}, "`folder`"),
        ({"url": "s3://bucket/", "key_file": "key"}, "does nothing"),
    ],
)
def test_a_wrong_fetch_gets_its_cure_and_no_secret_is_repeated(fetcher, fetch, told):
    with pytest.raises(UsageError) as refused:
        fetcher.asks(fetch).study.load_settings()
    assert told in str(refused.value) and "planted" not in str(refused.value)


@pytest.mark.parametrize(
    ("path", "folder", "matched"),
    [
        ("/in/*.csv", "in/", ["a.csv", "[1].CSV"]),
        ("/in/[1].csv", "in/", ["[1].CSV"]),
        ("/in/*/?.csv", "in/", ["x/a.csv"]),
        ("/in/**/a.csv", "in/", ["a.csv", "x/a.csv", "x/y/a.csv"]),
        ("/", "", ["a.csv", "[1].CSV", "x/a.csv", "x/y/a.csv"]),
    ],
)
def test_patterns(path, folder, matched):
    pattern = pattern_of(path)
    names = [name for name in ("a.csv", "[1].CSV", "x/a.csv", "x/y/a.csv") if pattern.matches(name)]
    assert (pattern.folder, names) == (folder, matched)
    assert pattern.may_match_below("x") == ("x/a.csv" in matched)
