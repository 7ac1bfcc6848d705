"""The three copies of the current release, and the record of what the last publication made of each."""

from dataclasses import asdict, dataclass, field
from pathlib import Path

from warehouse.release.database import database_path
from warehouse.release.manifests import Release, load_release
from warehouse.store.sealed import read_sealed, write_sealed
from warehouse.store.stamps import stamp_of
from warehouse.store.study import Study

# In the order in which they switch. The first is for Ekijo's own queries.
CACHED, WAREHOUSE, TABLES_FOLDER = COPIES = ("store/cache/databases/", "warehouse.duckdb", "tables/")


@dataclass
class Served:
    release_id: str | None = None
    checksums: dict[str, dict[str, str]] = field(default_factory=dict)
    """By copy, then by path below the study: of each copy that was made of this release."""
    stamps: dict[str, list[list[int] | None]] = field(default_factory=dict)
    held: dict[str, str | None] = field(default_factory=dict)
    """The copies that could not be replaced, each with the release that it was made of, if that is known."""

    def shown_by(self, copy: str) -> str | None:
        return self.held.get(copy, self.release_id)


def served_path(study: Study) -> Path:
    return study.cache / "served.json"


def load_served(study: Study) -> Served:
    stored = read_sealed(served_path(study)) or {}
    if "sha256" not in stored:
        return Served(**stored)
    release = load_release(study, stored["release_id"])  # the first version kept one checksum, of both databases
    if release is None:
        return Served()
    return Served(release.release_id, {copy: checksums_of(study, release, copy, stored["sha256"]) for copy in COPIES})


def save_served(study: Study, served: Served) -> None:
    write_sealed(study, served_path(study), asdict(served))


def checksums_of(study: Study, release: Release, copy: str, database_sha256: str) -> dict[str, str]:
    if copy == TABLES_FOLDER:
        return {f"tables/{name}.parquet": sha256 for name, sha256 in release.tables.items()}
    path = study.warehouse_file if copy == WAREHOUSE else database_path(study, release.release_id)
    return {path.relative_to(study.root).as_posix(): database_sha256}


def stamps_of(study: Study, checksums: dict[str, str]) -> list[list[int] | None]:
    return [stamp_of(path) if path.exists() else None for path in map(study.root.joinpath, checksums)]
