"""Reasons in the copies for analysts, which another program kept the last publication from replacing."""

from collections.abc import Iterator

from flows.health.facts import Facts
from flows.health.reason import Reason
from transforms.messages.message import Message, say
from warehouse.release.copies import load_served
from warehouse.store.study import Study


def held_copies(facts: Facts) -> Iterator[Reason]:
    for name, message in held_messages(facts.study).items():
        yield Reason(message, subject=name)


def held_messages(study: Study) -> dict[str, Message]:
    served = load_served(study)
    return {
        name: say("copy_held.behind", name=name, shown=shown, current=served.release_id)
        if shown not in (None, served.release_id)
        else say("copy_held.in_doubt", name=name, current=served.release_id)
        for name, shown in served.held.items()
    }
