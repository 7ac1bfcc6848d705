"""The catalogue against itself, and against every call of `say` in the source."""

import ast
import re
from pathlib import Path
from string import Formatter

from transforms.messages.catalogue import entries, entry, has_entry

ROOT = Path(__file__).parents[3]
PACKAGES = ("ekijo", "flows", "expectations", "warehouse", "transforms")
SEVERITIES = {"findings": {"rejected", "assumed", "warning"}, "errors": {"usage", "failure"}, "phrases": {""}}
SEVERITY_OF_CLASS = {"UsageError": "usage", "EkijoError": "failure"}
JAPANESE = re.compile("[ぁ-んァ-ヶ一-龥]")


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name and not name.startswith("option[")}


def sentences(one):
    return {part: getattr(one, part) for part in ("title", "cause", "cure", "loose_cure", "text") if getattr(one, part)}


def values_taken(one):
    return {name for sentence in sentences(one).values() for name in placeholders(sentence["en"])}


def nodes():
    for path in (path for package in PACKAGES for path in sorted((ROOT / package).rglob("*.py"))):
        yield from ((f"{path.relative_to(ROOT)}", node) for node in ast.walk(ast.parse(path.read_text("utf-8"))))


NODES = list(nodes())


def calls_of(*names):
    return [
        (path, node) for path, node in NODES if isinstance(node, ast.Call) and getattr(node.func, "id", "") in names
    ]


def keys_of(call):
    """A key is written out, or chosen among keys that are."""
    choices = [call.args[0]]
    while any(isinstance(choice, ast.IfExp) for choice in choices):
        choices = [own for one in choices for own in ([one.body, one.orelse] if isinstance(one, ast.IfExp) else [one])]
    return [choice.value for choice in choices if isinstance(choice, ast.Constant)]


def test_every_sentence_is_in_both_languages_with_the_same_values():
    faults = [
        (one.key, part)
        for one in entries()
        for part, sentence in sentences(one).items()
        if set(sentence) != {"en", "ja"}
        or not sentence["ja"]
        or placeholders(sentence["en"]) != placeholders(sentence["ja"])
        or (part != "text" and not JAPANESE.search(sentence["ja"]))
    ]
    assert faults == []


def test_every_finding_and_error_has_its_severity_title_cause_and_cure():
    with_variants = {one.code for one in entries() if one.key != one.code}

    def is_whole(one):
        if one.kind == "phrases":
            return set(sentences(one)) == {"text"}
        only_heads_variants = one.key in with_variants and set(sentences(one)) == {"title"}
        return only_heads_variants or {"title", "cause", "cure"} <= set(sentences(one))

    assert [one.key for one in entries() if one.severity not in SEVERITIES[one.kind] or not is_whole(one)] == []
    assert [one.key for one in entries() if one.kind != "phrases" and not has_entry(one.code)] == []


def test_every_call_names_an_entry_and_gives_its_values():
    faults = []
    for path, call in calls_of("say"):
        keys, given = keys_of(call), {keyword.arg for keyword in call.keywords}
        if not keys or not all(has_entry(key) and (entry(key).cause or entry(key).text) for key in keys):
            faults.append((path, call.lineno, "no such key"))
        elif None not in given and given != {name for key in keys for name in values_taken(entry(key))}:
            faults.append((path, call.lineno, "other values"))
    assert faults == []


def test_every_entry_is_said_somewhere():
    said = {key for _, call in calls_of("say") for key in keys_of(call)}
    assert [one.key for one in entries() if (one.cause or one.text) and one.key not in said] == []


def test_no_error_is_worded_where_it_is_raised_and_each_has_its_class():
    faults = []
    for path, call in calls_of(*SEVERITY_OF_CLASS):
        message = call.args[0]
        if isinstance(message, ast.Constant | ast.JoinedStr | ast.BinOp):
            faults.append((path, call.lineno, "not in the catalogue"))
        elif isinstance(message, ast.Call) and getattr(message.func, "id", "") == "say":
            severities = {entry(key).severity for key in keys_of(message) if entry(key).kind == "errors"}
            if severities - {SEVERITY_OF_CLASS[call.func.id]}:
                faults.append((path, call.lineno, "another severity"))
    assert faults == []
