"""Recipes that read no file, which is most often a slip in their `match`."""

from collections.abc import Iterator, Mapping, Sequence

from transforms.intake.captures import Capture
from transforms.messages.message import Message, say
from transforms.readers.files.zips import member_names
from transforms.settings.sources.file_patterns import matches
from transforms.settings.sources.recipe_text import toml_value
from transforms.settings.sources.section import FileRecipe, SourceSettings
from transforms.sources.paths import companion_of
from warehouse.intake.raw import raw_is_sound, read_raw
from warehouse.store.study import Study


def idle_recipe_notices(
    study: Study, ledger: Sequence[Capture], sources: Mapping[str, SourceSettings]
) -> Iterator[Message]:
    for source, settings in sources.items():
        own = [entry for entry in ledger if entry.path.startswith(f"{source}/")] if settings.files else []
        unused = _unused(settings.files, _paths(study, own))
        for at, recipe in enumerate(settings.files):
            match = toml_value(recipe.match)
            if at in unused:
                yield say("notice.recipe_shadowed" if unused[at] else "notice.recipe_idle", source=source, match=match)
            elif recipe.replaces and not any(matches(recipe.match, entry.path) for entry in own):
                yield say("notice.recipe_replaces_nothing", source=source, match=match)


def _unused(recipes: Sequence[FileRecipe], paths: Iterator[str]) -> dict[int, bool]:
    """By the place of each recipe that reads no file: whether it matches one that an earlier recipe takes."""
    unused = dict.fromkeys(range(len(recipes)), False)
    while unused and (path := next(paths, None)):
        fitting = [at for at, recipe in enumerate(recipes) if matches(recipe.match, path)]
        for at in (at for at in fitting if at in unused):
            if at == fitting[0] or _only_names_a_feed(recipes[at]):
                del unused[at]
            else:
                unused[at] = True
    return unused


def _only_names_a_feed(recipe: FileRecipe) -> bool:
    return recipe.model_dump(exclude_defaults=True).keys() == {"match", "replaces"}


def _paths(study: Study, captures: Sequence[Capture]) -> Iterator[str]:
    """Members come last, so that a zip file is opened only for a recipe that no other name settles."""
    yield from (entry.path for entry in captures if _takes_recipes(entry.path))
    for entry in reversed(captures):
        if entry.path.lower().endswith(".zip") and entry.sha256 and raw_is_sound(study, entry.sha256):
            names = member_names(read_raw(study, entry.sha256))
            yield from (f"{entry.path}/{name}" for name in names if _takes_recipes(name))


def _takes_recipes(path: str) -> bool:
    return not companion_of(path) and not path.lower().endswith(".xml")
