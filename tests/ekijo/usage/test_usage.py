import errno

import pytest

from ekijo.commands.options import Lang, language_of_files
from ekijo.usage.failures import os_failure
from ekijo.usage.help_pages import PURPOSES
from tests.contract import promised
from tests.ekijo.english import english_in
from tests.studies import command

JUDGE = "judge a.xml --method jra2012"


@pytest.mark.parametrize(
    ("call", "english", "japanese"),
    [
        ("run", "Missing argument 'STUDY'.", "引数 STUDY がありません"),
        ("judge a.xml", "Missing option '--method'.", "オプション --method がありません"),
        ("--", "Missing command.", "コマンドが指定されていません"),
        ("jugde", "Did you mean judge?", "judge の誤り"),
        ("xyz", "No such command 'xyz'.", "コマンド xyz はありません"),
        ("--xyzzy", "No such option: --xyzzy.", "オプション --xyzzy はありません"),
        ("run a --drect", "Did you mean --direct?", "--direct の誤り"),
        ("run a --as-of", "'--as-of' requires an argument.", "--as-of には値が必要"),
        ("run a --direct=1", "'--direct' does not take a value.", "--direct に値は付けられません"),
        ("run a b c", "extra arguments (b c).", "余分な引数があります（b c）"),
        ("run a --workers 0", "a whole number of 1 or more.", "1 以上の整数"),
        ("serve a --port x", "from 1 to 65535.", "1 から 65535 まで"),
        (f"{JUDGE} --pga 200gal", "'--pga'; give a number", "--pga の値が正しくありません"),
        ("sql a b --format xml", "one of table, csv, json.", "table、csv、json のいずれか"),
    ],
)
def test_a_wrong_call_is_told_in_the_users_language(monkeypatch, call, english, japanese):
    for lang, expected in (("en", english), ("ja", japanese)):
        monkeypatch.setenv("EKIJO_LANG", lang)
        done = command(*call.split())
        assert (done.returncode, done.stdout) == (2, "")
        assert expected in done.stderr
    assert english_in(done.stderr.splitlines()[-1]) == []


def test_each_help_page_has_its_promised_flags_and_speaks_japanese(monkeypatch):
    monkeypatch.setenv("EKIJO_LANG", "ja")
    pages = {name: command(name, "--help").stdout for name in PURPOSES}
    for _, name, flag, *_ in (line.split() for line in promised() if line.startswith("command ")):
        assert flag == "with" or flag in pages[name]
    for page in (command("--help").stdout, *pages.values()):
        assert page.startswith("使い方: ")
        assert english_in(page.partition("\n")[2]) == []


@pytest.mark.parametrize("number", [errno.ENOENT, errno.EACCES, errno.EISDIR, errno.ENOSPC])
def test_what_the_system_refuses_is_said_in_japanese(number):
    message = os_failure(OSError(number, "The system's own words", "out/a.png"))
    assert english_in(message.text("ja")) == []
    assert all("out/a.png" in message.text(lang) for lang in ("en", "ja"))
    assert ("free some space" in message.text("en")) == (number == errno.ENOSPC)


def test_lang_follows_the_variable_and_not_the_locale(monkeypatch):
    monkeypatch.setattr("transforms.messages.language._at_a_terminal", lambda: True)
    monkeypatch.setenv("LANGUAGE", "ja")
    monkeypatch.delenv("EKIJO_LANG", raising=False)
    assert language_of_files(None) == "en"
    monkeypatch.setenv("EKIJO_LANG", "ja")
    assert [language_of_files(None), language_of_files(Lang.en)] == ["ja", "en"]
