from flows import code_version


def test_line_ends_do_not_change_the_codes_digest_but_a_letter_does(tmp_path, monkeypatch):
    monkeypatch.setattr(code_version, "_ROOT", tmp_path)
    digests = []
    for source in (b"a = 1\nb = 2\n", b"a = 1\r\nb = 2\r\n", b"a = 1\nc = 2\n"):
        (tmp_path / "module.py").write_bytes(source)
        digests.append(code_version._digest(["*"], []))
    assert digests[0] == digests[1] != digests[2]
