"""What the readers of map layers share: their limits, and the grid that a list of features makes."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import Message, say
from transforms.readers.files import limits
from transforms.readers.files.decoding import decode, is_doubtful
from transforms.readers.files.opened import Opened, Sheet


def layer_text(opened: Opened, data: bytes) -> str:
    """Unlike exchange XML, a layer has no Japanese tags that would show a wrong encoding."""
    text, opened.encoding = decode(data)
    if is_doubtful(data, text, opened.encoding):
        opened.notes.append(Note(None, say("encoding_assumed.layer"), opened.encoding))
    return text


def feature_sheet(
    attributes: Sequence[Mapping[str, str]], shapes: Sequence[shapely.Geometry | None], crs: str | None
) -> Sheet:
    names = list(dict.fromkeys(name for given in attributes for name in given))
    check_counts(len(attributes), len(attributes) * len(names))
    rows = [names, *([given.get(name, "") for name in names] for given in attributes)]
    return Sheet(rows, feature_places("", len(shapes)), shapes=np.array(shapes, object), crs=crs)


def feature_places(prefix: str, count: int) -> list[str]:
    return [f"{prefix}header", *(f"{prefix}feature {number}" for number in range(1, count + 1))]


def check_bytes(size: int, most: int) -> None:
    if size > most:
        raise too_large(f"{most // limits.MIB} MiB")


def check_counts(features: int, cells: int = 0) -> None:
    if features > limits.MAX_ROWS:
        raise too_large(say("limit_features", count=limits.MAX_ROWS))
    if cells > limits.MAX_CELLS:
        raise too_large(say("limit_values", count=limits.MAX_CELLS))


def too_large(limit: Message | str) -> Refusal:
    return Refusal(say("too_large.layer", limit=limit))


def unreadable(opened: Opened, place: str | None = None) -> Refusal:
    return Refusal(say("unreadable_file.layer", format=opened.format), place=place)
