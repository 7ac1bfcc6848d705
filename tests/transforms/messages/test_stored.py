from transforms.messages.stored import recognise, stored_text


def test_a_refusal_in_the_first_releases_ledger_is_known_again():
    stored = "It could not be read (Permission denied); give Ekijo's user the right to read it, or copy it in again."
    message = recognise("file_not_captured", stored)
    assert (message.text("en"), message.severity) == (stored, "rejected")
    assert message.text("ja").startswith("ファイルを読み取れません（詳細: Permission denied）。")


def test_a_stored_text_is_japanese_where_there_is_one(monkeypatch):
    monkeypatch.setenv("EKIJO_LANG", "ja")
    assert stored_text({"outcome": "done", "outcome_ja": "完了"}, "outcome") == "完了"
    assert stored_text({"outcome": "done"}, "outcome") == "done"
