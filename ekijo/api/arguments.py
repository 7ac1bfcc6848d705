"""A study and a day, as a caller may give them."""

from datetime import date, datetime
from os import PathLike

from transforms.base.errors import UsageError
from transforms.messages.message import say

StudyPath = str | PathLike[str]


def as_day(day: date | str) -> date:
    if isinstance(day, date):
        return day.date() if isinstance(day, datetime) else day
    try:
        return date.fromisoformat(day)
    except ValueError:
        raise UsageError(say("day_unreadable", day=day)) from None
