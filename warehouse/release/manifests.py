"""A release is a manifest that names stored tables by checksum. It is never changed."""

from dataclasses import asdict, dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from warehouse.intake.own_files import files_in
from warehouse.store.blobs import object_path
from warehouse.store.durable import flush_many
from warehouse.store.sealed import read_sealed, spare_of, write_with_spare
from warehouse.store.study import Study


@dataclass(frozen=True)
class Release:
    release_id: str
    data_date: str | None
    """The date of its latest file: the first day that it stands for."""
    built_at: str
    code_version: str
    inputs_digest: str
    """Of its files, settings and own files."""
    ledger_digest: str
    settings: dict[str, Any]
    tables: dict[str, str]
    """Checksums. `source_files` lists the release's files, `validation_results` its checks."""
    summary: dict[str, Any]
    own_files: dict[str, str] = field(default_factory=dict)
    """The text of each of the study's own files, by its path."""

    @property
    def models(self) -> dict[str, str]:
        """The text of each, by the name of its table."""
        return {PurePosixPath(path).stem: text for path, text in files_in("models", self.own_files).items()}


def manifest_path(study: Study, release_id: str) -> Path:
    return study.store / "releases" / f"{release_id}.json"


def save_release(study: Study, release: Release) -> None:
    flush_many((object_path(study, sha256) for sha256 in release.tables.values()), study.store)
    write_with_spare(study, manifest_path(study, release.release_id), asdict(release))


def load_release(study: Study, release_id: str) -> Release | None:
    path = manifest_path(study, release_id)
    content = read_sealed(path) or read_sealed(spare_of(path))
    return None if content is None else Release(**content)


def release_ids(study: Study) -> list[str]:
    return sorted({path.name.partition(".")[0] for path in (study.store / "releases").glob("*.json")})


def list_releases(study: Study) -> list[Release]:
    """In the order in which they were built."""
    releases = (load_release(study, release_id) for release_id in release_ids(study))
    return sorted((release for release in releases if release), key=lambda release: release.built_at)


def is_whole(study: Study, release: Release) -> bool:
    return all(object_path(study, sha256).exists() for sha256 in release.tables.values())
