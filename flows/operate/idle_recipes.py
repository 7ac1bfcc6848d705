"""Recipes that read no file, which is most often a slip in their `match`."""

from collections.abc import Iterator, Mapping, Sequence

from transforms.intake.captures import Capture, source_of
from transforms.settings.sources.file_patterns import matches
from transforms.settings.sources.recipe_text import toml_value
from transforms.settings.sources.section import FileRecipe, SourceSettings
from transforms.sources.paths import companion_of
from warehouse.intake.raw import raw_is_sound, read_raw
from warehouse.store.study import Study


def idle_recipe_notices(study: Study, ledger: Sequence[Capture], sources: Mapping[str, SourceSettings]) -> list[str]:
    lines = []
    for source, settings in sources.items():
        own = [entry for entry in ledger if source_of(entry.path) == source] if settings.files else []
        causes = dict.fromkeys(range(len(settings.files)), "matches no table or map layer; correct or remove it")
        paths = _paths(study, own)
        while causes and (path := next(paths, None)):
            fitting = [at for at, recipe in enumerate(settings.files) if matches(recipe.match, path)]
            for at in (at for at in fitting if at in causes):
                if at == fitting[0] or _only_names_a_feed(settings.files[at]):
                    del causes[at]
                else:
                    causes[at] = "is never used, since the first match holds; move it up, or join the two"
        heading = f"[[sources.{source}.files]]"
        lines += [f"{heading} with match = {toml_value(settings.files[at].match)} {why}." for at, why in causes.items()]
        lines += [
            f"{heading} with match = {toml_value(recipe.match)} replaces nothing: name zip files, not members."
            for at, recipe in enumerate(settings.files)
            if recipe.replaces and at not in causes and not any(matches(recipe.match, entry.path) for entry in own)
        ]
    return lines


def _only_names_a_feed(recipe: FileRecipe) -> bool:
    return recipe.model_dump(exclude_defaults=True).keys() == {"match", "replaces"}


def _paths(study: Study, captures: Sequence[Capture]) -> Iterator[str]:
    """Members come last, so that a zip file is opened only for a recipe that no other name settles."""
    yield from (entry.path for entry in captures if _takes_recipes(entry.path))
    for entry in reversed(captures):
        if entry.path.lower().endswith(".zip") and entry.sha256 and raw_is_sound(study, entry.sha256):
            from transforms.readers.files.zips import member_names  # late: it brings pandas

            names = member_names(read_raw(study, entry.sha256))
            yield from (f"{entry.path}/{name}" for name in names if _takes_recipes(name))


def _takes_recipes(path: str) -> bool:
    return not companion_of(path) and not path.lower().endswith(".xml")
