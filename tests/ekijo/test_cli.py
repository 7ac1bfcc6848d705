import json
import re
import socket
from pathlib import Path

import pytest

import ekijo
from tests.studies import SETTINGS, cli, command, make_study
from tests.systems import ON_WINDOWS


def imported(done):
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_the_demo_runs_quietly_and_offline_beside_another_flows_package(demo):
    folder, done = demo
    assert done.returncode == 0, done.stderr
    assert "synthetic" in done.stdout
    assert "352 borings" in done.stdout
    assert "road damage, in the scenario aij:" in done.stdout  # the README's like table is of jra
    assert "temporary Prefect server" in done.stderr
    assert not any(word in done.stderr.lower() for word in ("traceback", "warning", "error"))
    assert not (folder / "guard" / "sitecustomize.py.log").exists()
    assert list((folder / "home").iterdir()) == []  # the user's own home and database of Prefect

    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    examples = re.findall(r'\$ ekijo sql ekijo-demo "([^"]+)"\n(.*?)```', readme, re.DOTALL)
    assert examples
    for query, output in examples:
        assert cli("sql", "ekijo-demo", query, cwd=folder).stdout == output


def test_the_ten_questions_have_answers_in_the_example(demo):
    page = (Path(__file__).parents[2] / "docs/how-to/queries.md").read_text(encoding="utf-8")
    queries = re.findall(r"```sql\n(.*?)```", page, re.DOTALL)
    assert len(queries) == 10
    with ekijo.connect(demo[0] / "ekijo-demo") as connection:
        for query in queries:
            assert connection.execute(query).fetchall(), query


def test_a_new_study_runs_as_it_is_written(tmp_path):
    name = "浦安 '表'" if ON_WINDOWS else '浦安 "1"'  # in cp932, 表 ends in the byte of a backslash
    assert command("init", tmp_path / name).returncode == 0
    assert command("run", tmp_path / name, "--direct").returncode == 0
    assert cli("sql", tmp_path / name, "SELECT study FROM release_info").stdout.endswith(f"{name}\n")
    assert command("init", tmp_path / name).returncode == 2


def test_the_example_never_lands_among_real_files(study):
    done = command("demo", study, "--direct")
    assert (done.returncode, "not an empty folder" in done.stderr) == (2, True)


def test_wrong_settings_stop_the_run_before_any_work(tmp_path):
    done = cli("run", make_study(tmp_path, settings=SETTINGS + "magnitdue = 7"))
    assert done.returncode == 2
    assert done.stderr.count("\n") == 1
    assert 'did you mean "magnitude"' in done.stderr
    assert not (tmp_path / "store").exists()


def test_a_server_that_does_not_answer_is_one_sentence(study):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        done = cli("run", study, env={"PREFECT_API_URL": f"http://127.0.0.1:{silent.getsockname()[1]}/api"})
    assert (done.returncode, done.stderr.count("\n"), "--direct" in done.stderr) == (1, 1, True)


QUERY = "SELECT route, 1.5 AS x, NULL AS y, true AS z FROM routes"


def test_sql_prints_each_format(built_study):
    assert command("sql", built_study, QUERY, "--format", "csv").stdout == "route,x,y,z\n幹線9号,1.5,,true\n"
    as_json = command("sql", built_study, QUERY, "--format", "json").stdout
    assert json.loads(as_json) == [{"route": "幹線9号", "x": 1.5, "y": None, "z": True}]
    assert command("sql", built_study, QUERY).stdout.splitlines() == [
        "route      x  y     z",
        "-------  ---  ----  ----",
        "幹線9号  1.5  NULL  true",
    ]


@pytest.mark.parametrize("query", ["SELECT nothing FROM routes", "DROP TABLE routes", " "])
def test_a_bad_query_gets_no_traceback(built_study, query):
    done = cli("sql", built_study, query)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)


def test_quick_commands_import_no_heavy_library(study):
    for arguments in (["sql", study, "SELECT 1"], ["status", study], ["releases", study], ["run", study, "--direct"]):
        done = cli(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
        assert done.returncode == 0
        assert "typer" in imported(done)
        assert not imported(done) & {"prefect", "great_expectations", "matplotlib"}
        assert arguments[0] != "status" or not imported(done) & {"pyarrow", "pandas"}


@pytest.mark.parametrize(("word", "status"), [("--help", 0), ("--version", 0), ("jugde", 2)])
def test_no_command_is_loaded_until_it_is_named(word, status):
    done = cli(word, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert (done.returncode, "typer" in imported(done)) == (status, True)
    assert not imported(done) & {"ekijo.commands.options", "pandas", "duckdb"}


def test_a_new_studys_settings_are_the_same_in_both_languages(tmp_path, monkeypatch):
    texts = []
    for lang in ("en", "ja"):
        monkeypatch.setenv("EKIJO_LANG", lang)
        assert command("init", tmp_path / lang / "a").returncode == 0
        texts.append((tmp_path / lang / "a/study.toml").read_text("utf-8"))
    english, japanese = ([line.split("  #")[0].rstrip() for line in text.splitlines()[1:]] for text in texts)
    assert english == japanese
    assert ["地表面最大加速度" in text for text in texts] == [False, True]
