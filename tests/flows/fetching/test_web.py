import gzip
import time
from email.utils import formatdate

import pytest

from tests.servers.web import answer, in_turn, silence, web_server, write_certificate
from tests.studies import deliver
from warehouse.intake import fetched

MARCH, APRIL = "Mon, 14 Mar 2011 00:00:00 GMT", "Fri, 01 Apr 2011 00:00:00 GMT"
ROWS = b"kind,lon,lat\n" + b"step,139.9,35.6\n" * 50
LOGIN = '<!DOCTYPE html><html><form><table><tr><td><input type="password"></td></tr></table></form></html>'


@pytest.mark.parametrize(
    ("first", "second", "statuses"),
    [
        ({"ETag": '"1"'}, {"ETag": '"2"'}, [200, 304, 200]),
        ({"Last_Modified": MARCH}, {"Last_Modified": APRIL}, [200, 304, 200]),
        ({}, {}, [200, 200, 200]),
    ],
)
def test_only_a_change_is_a_delivery(fetcher, web, first, second, statuses):
    web.answers["/a.csv"] = in_turn(answer("one", **first), answer("one", **first), answer("two", **second))
    fetcher.asks(url=f"{web.url}/a.csv?token=planted")
    assert [fetcher.night() for _ in range(3)] == ["", "", ""]
    assert (fetcher.captured, web.statuses) == ([("a.csv", b"one"), ("a.csv", b"two")], statuses)


def test_what_one_address_said_is_not_asked_of_another(fetcher, web, monkeypatch):
    web.answers = {f"/{name}": answer(name, Last_Modified=MARCH) for name in ("old", "new")}
    for name in ("old", "new"):
        monkeypatch.setenv("FEED", f"{web.url}/{name}?key=planted")
        fetcher.asks(url_env="FEED", name="a.csv").night()
    assert fetcher.captured == [("a.csv", b"old"), ("a.csv", b"new")]


@pytest.mark.parametrize(
    ("bad", "told", "tries"),
    [
        (answer(ROWS[:99], Content_Length=len(ROWS)), "did not arrive whole", 3),
        (answer(b"3\r\nabc\r\n", Content_Length=None, Transfer_Encoding="chunked"), "did not arrive whole", 3),
        (answer(gzip.compress(ROWS)[:-9], Content_Encoding="gzip"), "did not arrive whole", 3),
        (answer(b"0" * 2**21, Content_Length=None), "larger than 1 MiB", 1),
        (answer(gzip.compress(b"0" * 2**24), Content_Encoding="gzip"), "larger than 1 MiB", 1),
        (answer(LOGIN), "web page", 1),
        (answer(LOGIN.encode("utf-16")), "web page", 1),
        (answer("<?xml version='1.0'?>\n<!-- x --><html><p>Closed today</html>"), "web page", 1),
        (answer(ROWS, 206), "status 206", 1),
        (answer("planted", 503), "status 503", 3),
        (answer(status=401), "refused access", 1),
        (answer(status=404), "no such file", 1),
        (answer(status=302, Location="/a.xls?again=planted"), "more than 10 times", 11),
    ],
)
def test_a_bad_answer_is_no_delivery_and_is_told_until_a_good_one(fetcher, web, bad, told, tries):
    web.answers["/a.xls"] = bad
    reasons = fetcher.asks(url=f"{web.url}/a.xls?token=planted", max_mib=1).night()
    assert told in reasons and f"{web.url}/a.xls" in reasons
    assert (fetcher.captured, len(web.asked)) == ([], tries)
    web.answers["/a.xls"] = answer(gzip.compress(ROWS[:9]) + gzip.compress(ROWS[9:]), Content_Encoding="gzip")
    assert (fetcher.night(), fetcher.captured) == ("", [("a.xls", ROWS)])


def test_an_answer_of_no_stated_length_counts_once_it_has_come_twice(fetcher, web):
    web.answers["/a.csv"] = in_turn(answer(ROWS[:99], Content_Length=None), answer(ROWS, Content_Length=None))
    assert (fetcher.asks(url=f"{web.url}/a.csv").night(), fetcher.captured) == ("", [("a.csv", ROWS)])


@pytest.mark.parametrize(
    ("name", "data"),
    [("a.xls", "<html><table><tr><td>kind</td></tr></table>"), ("a.kml", "<kml><![CDATA[<html><table>]]></kml>")],
)
def test_data_with_html_in_it_is_no_web_page(fetcher, web, name, data):
    web.answers[f"/{name}"] = answer(data, Content_Type="text/html")
    assert (fetcher.asks(url=f"{web.url}/{name}").night(), fetcher.names) == ("", [name])


@pytest.mark.parametrize(
    ("login", "header"),
    [({"token_env": "SECRET"}, "Bearer planted"), ({"user": "me", "password_env": "SECRET"}, "Basic bWU6cGxhbnRlZA==")],
)
def test_credentials_stay_with_their_server(fetcher, web, certificate, monkeypatch, login, header):
    fetcher.asks(url=f"{web.url}/a.csv", **login)
    assert "SECRET is not set" in fetcher.night()
    monkeypatch.setenv("SECRET", "planted")
    with web_server(certificate) as other:
        web.answers["/a.csv"] = answer(status=302, Location="/moved")
        web.answers["/moved"] = answer(status=307, Location=f"{other.url}/signed?signature=planted")
        other.answers["/signed"] = answer(ROWS)
        assert (fetcher.night(), fetcher.names) == ("", ["a.csv"])
    assert [headers["Authorization"] for _, headers, _ in web.asked + other.asked] == [header, header, None]


def test_a_token_that_is_no_header_is_not_repeated(fetcher, web, monkeypatch):
    monkeypatch.setenv("SECRET", "planted\nline")
    assert "could not be fetched" in fetcher.asks(url=f"{web.url}/a.csv", token_env="SECRET").night()


def test_https_is_never_left_nor_an_unknown_certificate_trusted(fetcher, web, tmp_path):
    with web_server() as plain, web_server(write_certificate(tmp_path / "other.pem")) as unknown:
        web.answers["/a.csv"] = answer(status=302, Location=f"{plain.url}/a.csv")
        assert "not https" in fetcher.asks(url=f"{web.url}/a.csv").night()
        assert "not trusted" in fetcher.asks(url=f"{unknown.url}/a.csv").night()
    assert plain.asked == unknown.asked == []


def test_neither_silence_nor_a_trickle_holds_up_the_other_fetches(fetcher, web):
    def trickle(handler):
        answer(Content_Length=10**6)(handler)
        while not web.closing.wait(0.01):
            handler.wfile.write(b"0")

    web.answers = {"/a.csv": silence, "/b.csv": trickle, "/c.csv": answer(ROWS)}
    limits = {"a": {"timeout_s": 0.1}, "b": {"max_minutes": 0.005}, "c": {}}
    silent, slow = (
        fetcher.asks(*({"url": f"{web.url}/{n}.csv"} | own for n, own in limits.items())).night().splitlines()
    )
    assert "could not be reached" in silent and "stopped after 0.005 minutes" in slow
    assert fetcher.names == ["c.csv"]


def test_a_file_just_written_waits_and_is_a_reason_if_it_always_does(fetcher, web):
    now = formatdate(time.time(), usegmt=True)
    web.answers["/a.csv"] = answer(ROWS, Last_Modified=now, Accept_Ranges="bytes")
    assert fetcher.asks(url=f"{web.url}/a.csv").night() == "" and "still being written" in fetcher.notices[0]
    assert "Every run since 2011-04-01" in fetcher.night("2011-04-02") and fetcher.names == []
    assert (fetcher.asks(url=f"{web.url}/a.csv", settle_s=0).night(), fetcher.names) == ("", ["a.csv"])


def layer(edition):
    return {f"/a.{suffix}": answer(edition, ETag=edition) for suffix in ("shp", "shx", "dbf", "prj")}


def test_a_shapefile_comes_whole_or_not_at_all(fetcher, web):
    web.answers = layer("1") | {"/a.shx": answer(status=404)}
    assert "damage/a.shp was not fetched" in fetcher.asks(url=f"{web.url}/a.shp?v=1").night()
    assert fetcher.names == []
    web.answers = layer("1")
    assert (fetcher.night(), fetcher.names) == ("", ["a.dbf", "a.prj", "a.shp", "a.shx"])


def test_a_layer_that_a_crash_left_half_placed_is_not_captured(fetcher, web, monkeypatch):
    web.answers, put_in_place, placed = layer("1"), fetched.put_in_place, []
    fetcher.asks(url=f"{web.url}/a.shp").night()

    def dying(*arguments):
        if placed:
            raise KeyboardInterrupt
        placed.append(put_in_place(*arguments))

    web.answers = layer("2")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(fetched, "put_in_place", dying)
        fetcher.night()
    web.answers = {}
    assert fetcher.night() and [data for _, data in fetcher.captured] == [b"1"] * 4
    web.answers = layer("2")
    assert not fetcher.night() and [data for _, data in fetcher.captured] == [b"1"] * 4 + [b"2"] * 4


def test_a_persons_file_at_the_same_path_counts_and_stays(fetcher, web):
    web.answers["/a.csv"] = answer("fetched", ETag="1")
    fetcher.asks(url=f"{web.url}/a.csv").night()
    deliver(fetcher.study.root, {"damage/a.csv": "by hand"})
    assert "The inbox has a file at the same path" in fetcher.night()
    assert (fetcher.study.inbox / "damage/a.csv").read_text() == "by hand"
    (fetcher.study.inbox / "damage/a.csv").unlink()
    assert fetcher.night() == ""
    assert [data for _, data in fetcher.captured] == [b"fetched", b"by hand", b"fetched"]


def test_two_fetches_of_one_name_need_a_folder(fetcher, web):
    web.answers = {f"/{side}/a.csv": answer(side) for side in ("east", "west")}
    east, west = ({"url": web.url + path} for path in web.answers)
    assert "Another fetch" in fetcher.asks(east, west).night()
    assert fetcher.asks(east, west | {"folder": "west"}).night() == ""
    assert fetcher.captured == [("a.csv", b"east"), ("west/a.csv", b"west")]
