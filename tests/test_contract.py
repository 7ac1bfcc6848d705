from tests.contract import offered, promised


def test_nothing_that_was_promised_is_gone_or_changed():
    assert sorted(promised() - offered()) == [], "programs may rely on these: keep them working"


def test_every_public_name_is_promised():
    assert sorted(offered() - promised()) == [], "if these names are right for good, run `python -m tests.contract`"
