"""What to say of a cell that is not understood or is out of range, whether that costs its row or only itself."""

from collections.abc import Sequence

from transforms.base.columns import Column
from transforms.messages.message import Message, say
from transforms.readers.files.opened import Opened
from transforms.readers.offers.recipes import words_offer
from transforms.sources.source import Field
from transforms.values.cells import expectation


def not_understood(field: Field, rejected: bool) -> Message:
    code, expected = expectation(field)
    values = {"name": field.name, "expected": expected, "outcome": _outcome(field)}
    match code:
        case "malformed_code":
            return say("malformed_code" if rejected else "malformed_code.kept", **values)
        case "unknown_value":
            return say("unknown_value" if rejected else "unknown_value.kept", **values)
        case "not_a_date":
            return say("not_a_date" if rejected else "not_a_date.kept", **values)
    return say("not_a_number" if rejected else "not_a_number.kept", **values)


def void_cell(field: Field, held: Message, cure: Message, rejected: bool) -> Message:
    values = {"name": field.name, "held": held, "cure": cure, "outcome": _outcome(field)}
    return say("void_cell" if rejected else "void_cell.kept", **values)


def unknown_words(opened: Opened, field: Field, words: Sequence[str]) -> Message:
    return say("unknown_value.offer", name=field.name, outcome=_outcome(field), offer=words_offer(opened, field, words))


def out_of_range(field: Field, rejected: bool) -> Message:
    values = {"name": field.name, "range": range_of(field.column), "outcome": _outcome(field)}
    if field.name in ("lon", "lat"):
        return say("out_of_range.angle" if rejected else "out_of_range.angle_kept", **values)
    return say("out_of_range.field" if rejected else "out_of_range.field_kept", **values)


def range_of(column: Column) -> Message:
    unit = f" {column.unit}" if column.unit else ""
    if column.maximum is None:
        return say("range_at_least", minimum=column.minimum, unit=unit)
    return say("range_between", minimum=column.minimum, maximum=column.maximum, unit=unit)


def _outcome(field: Field) -> Message:
    return field.fallback[1] if field.fallback else say("left_unknown")
