import re
import shlex
import shutil
from pathlib import Path

import pytest

from docs.generate import PAGES, readable
from tests.studies import SETTINGS, command, make_study

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
# A file to save (its name in bold, with further words if it is to be added to), or commands with their output.
STEP = re.compile(r"^\*\*`([^`]+)`\*\*([^\n]*)\n\n```\w+\n(.*?)```|^```console\n(.*?)```", re.DOTALL | re.MULTILINE)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def links(page):
    """Each as its file and its anchor."""
    found = re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)[1]


def type_in(line):
    program, *arguments = shlex.split(line)
    if program == "cp":
        shutil.copy(*arguments)
        return ""
    done = command(*arguments)
    assert (program, done.returncode) == ("ekijo", 0), done.stderr
    return done.stdout


@pytest.mark.parametrize("name", PAGES)
def test_generated_pages_are_current(name):
    assert (DOCS / name).read_text(encoding="utf-8") == PAGES[name](), "run `make docs`"


def test_a_message_is_shown_with_its_values_named():
    template = "{name!r} is {distance_m:,.0f} m from <a>|b: give {option[pga_gal]} or\nset = {{ kind = 1 }}."
    assert readable(template) == r"`{name}` is `{distance_m}` m from \<a>\|b: give `pga_gal` or set = { kind = 1 }."
    assert readable("`{key}` is wrong.{hint}{offer}") == "`{key}` is wrong.`{hint}` `{offer}`"


def test_links_lead_to_files_and_headings():
    found = [(page.name, *link) for page in [*ROOT.glob("*.md"), *DOCS.rglob("*.md")] for link in links(page)]
    assert any(anchor for _, _, anchor in found)
    assert [(name, path.name) for name, path, _ in found if not path.exists()] == []
    assert [(name, path.name, anchor) for name, path, anchor in found if anchor and anchor not in anchors(path)] == []


def test_the_index_leads_to_every_page():
    listed = {path for page in ("index.md", "explanation/methods.md") for path, _ in links(DOCS / page)}
    assert {page.resolve() for page in DOCS.rglob("*.md") if page.name != "index.md"} - listed == set()


@pytest.mark.parametrize(("name", "lang"), [("tutorial.md", "en"), ("tutorial.ja.md", "ja")])
def test_the_tutorial_goes_as_written(name, lang, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EKIJO_LANG", lang)
    for path, is_addition, content, session in STEP.findall((DOCS / name).read_text("utf-8")):
        if path:
            with Path(path).open("a" if is_addition else "w", encoding="utf-8") as file:
                file.write(content)
        for line, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", session, re.MULTILINE):
            output = type_in(line)
            assert re.fullmatch(re.escape(shown or "…\n").replace("…\\\n", "(?s:.*)"), output), f"{line}\n{output}"
    assert (tmp_path / "my-study" / "report.html").exists()


@pytest.mark.parametrize("name", ["inputs.md", "inputs.ja.md"])
def test_the_recipe_of_the_guide_to_inputs_reads_its_register(name, tmp_path):
    guide = DOCS / "how-to" / name
    make_study(tmp_path, {"damage/register.csv": block(guide, "csv")}, f"{SETTINGS}\n{block(guide, 'toml')}")
    output = command("check", tmp_path / "inbox" / "damage").stdout
    assert re.search(r"^step +step +12\.0 +3 ", output, re.MULTILINE), output
