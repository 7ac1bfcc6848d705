"""A design's TOML file, as one record."""

from pathlib import PurePosixPath

from transforms.base.errors import UsageError
from transforms.base.refusals import Refusal
from transforms.messages.message import Message, say
from transforms.readers.files.opened import Block, Opened
from transforms.settings.design import Design
from transforms.settings.parse import parse_toml
from transforms.sources.source import Form


def add_design_block(opened: Opened, form: Form) -> None:
    opened.records_read, opened.format = 1, "design"
    try:
        design = parse_toml(opened.file.data, Design, PurePosixPath(opened.file.path).name)
    except UsageError as fault:
        raise Refusal(say("design_unusable.file", faults=_each_fault(fault.message))) from None
    opened.blocks.append(Block(form, ["design"], {"settings": [design.model_dump_json(exclude_none=True)]}))


def _each_fault(message: Message | str) -> list[Message | str]:
    """A finding has on one line what an error has on several."""
    return [*message.values["lines"]] if isinstance(message, Message) and message.key == "lines" else [message]
