"""Which study a destination belongs to. A copy of a study's folder is another study."""

import secrets
from typing import NamedTuple

from transforms.base.errors import EkijoError
from transforms.messages.message import say
from warehouse.store.sealed import digest, read_with_spare, write_with_spare
from warehouse.store.study import Study


class Owner(NamedTuple):
    name: str
    mark: str
    """Three parts: one drawn at random and kept in the store, one from the folder's path, one from its inode."""
    takes_over: tuple[str, ...] = ()


def owner_of(study: Study, name: str, takes_over: tuple[str, ...] = ()) -> Owner:
    """Needs the writer's lock."""
    path = study.store / "outward.json"
    if (drawn := read_with_spare(path)) is None:
        write_with_spare(study, path, drawn := secrets.token_hex(6))
    places = (digest(study.root.resolve())[:6], digest(study.store.stat().st_ino)[:6])
    return Owner(name, "-".join((drawn, *places)), takes_over)


def check_owner(owner: Owner, name: str, mark: str, place: str) -> None:
    """A folder that is renamed or mounted elsewhere keeps its inode, and one that is restored keeps its path."""
    drawn, *places = (ours == theirs for ours, theirs in zip(owner.mark.split("-"), mark.split("-"), strict=False))
    if not (drawn and any(places)) and mark not in owner.takes_over:
        raise EkijoError(say("not_pushed.other_study", place=place, name=name, mark=mark))
