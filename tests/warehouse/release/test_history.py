from warehouse.release.history import History


def test_a_rollback_goes_back_through_what_was_current_and_then_through_the_days():
    days = {"2024-01-01": "a", "2024-01-02": "b", "2024-01-03": "d"}
    assert History(days, ["d"]).earlier == ["b", "a"]
    assert History(days, ["c", "d"]).earlier == ["c", "b", "a"]
    assert History(days, ["c", "d"], rolled_back_to="a").earlier == []
