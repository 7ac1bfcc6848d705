"""Ekijo in a user's project, which has a flows/ of its own: from this checkout, and from a built wheel."""

import os
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.prefect_runs import get, last_run, post, until
from tests.studies import deliver, make_study

ROOT = Path(__file__).parents[2]
OWN_MODULES = ("pipeline", "steps", "prefect_environment", "mine")
HAS_INIT = pytest.mark.parametrize("has_init", [False, True], ids=["folder", "package"])

EVERY_FUNCTION = """
import sys
import ekijo
import flows.steps

study = sys.argv[1]
assert ekijo.run(study, as_of="2011-04-01", direct=True, workers=2).releases[0].built
assert not ekijo.backfill(study, "2011-04-01", "2011-04-01", direct=True).releases[0].built
assert ekijo.connect(study).sql("SELECT count(*) FROM borings").fetchall() == [(2,)]
logs = ekijo.read_borings([study + "/inbox/borings"])
assert len(ekijo.judge(logs, ekijo.Scenario(name="quake", method="jra2012", pga_gal=300))) == 2

import flows.mine, flows.pipeline
print(flows.steps.WHOSE, flows.mine.WHOSE, flows.pipeline.WHOSE, ekijo.__file__)
"""


def make_project(folder, has_init):
    (folder / "flows").mkdir(parents=True)
    for name in (*OWN_MODULES, *["__init__"] * has_init):
        (folder / "flows" / f"{name}.py").write_text("WHOSE = 'theirs'")
    return folder


def python(project, *arguments, program=sys.executable, **env):
    """In the project, which is on the path of every child process too."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    path = os.pathsep.join(map(str, [project, *[ROOT] * (program == sys.executable)]))
    env = inherited | {"PYTHONPATH": path, "PREFECT_HOME": str(project / "home")} | env
    return subprocess.run([program, *map(str, arguments)], cwd=project, env=env, capture_output=True, encoding="utf-8")


def output(done):
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """A Python that has the libraries and the installed wheel but no checkout, and the wheel's folder."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    target = folder / "target"
    install = ["install", "--quiet", "--no-deps", "--no-index", "--no-compile", "--target", target]
    subprocess.run([sys.executable, "-m", "pip", *install, *folder.glob("*.whl")], check=True)
    venv.create(folder / "venv", symlinks=True)
    site_packages = next((folder / "venv").glob("lib/*/site-packages"))
    (site_packages / "paths.pth").write_text(f"{target}\n{sysconfig.get_path('purelib')}\n")
    return folder / "venv" / "bin" / "python", target


@HAS_INIT
def test_installing_leaves_the_users_flows_theirs(has_init, wheel, tmp_path):
    project = make_project(tmp_path, has_init)
    script = "import flows.mine, flows.pipeline; print(flows.mine.WHOSE, flows.pipeline.WHOSE)"
    for program in (sys.executable, wheel[0]):
        assert output(python(project, "-c", script, program=program)) == "theirs theirs\n"


def test_every_function_of_the_wheel_works_beside_a_folder_of_flows(wheel, tmp_path):
    program, target = wheel
    project, study = make_project(tmp_path / "project", has_init=False), make_study(tmp_path / "study")
    done = python(project, "-c", EVERY_FUNCTION, study, program=program)
    assert output(done) == f"theirs theirs theirs {target / 'ekijo' / '__init__.py'}\n"


@HAS_INIT
def test_the_command_works_in_the_project(has_init, wheel, built_study, tmp_path):
    project = make_project(tmp_path, has_init)
    for program, *start in ((sys.executable, "-m", "ekijo"), (wheel[0], wheel[1] / "bin" / "ekijo")):
        done = python(project, *start, "status", built_study, "--format", "json", program=program)
        assert '"health"' in done.stdout, done.stderr


def test_a_project_that_joins_the_path_after_ekijo_keeps_its_flows(tmp_path):
    make_project(tmp_path / "later", has_init=True)
    script = "from ekijo import run; import sys; sys.path.append('later'); import flows.steps; print(flows.steps.WHOSE)"
    assert output(python(tmp_path, "-c", script)) == "theirs\n"


def test_a_deployment_finds_its_flow_under_either_name(wheel, tmp_path):
    script = (
        "from prefect.flows import load_flow_from_entrypoint as load\n"
        "print(*(load(f'{name}.prefect_flows.nightly_flow').name for name in ('flows', 'ekijo.flows')))"
    )
    assert output(python(tmp_path, "-c", script, program=wheel[0])) == "ekijo-nightly ekijo-nightly\n"


def test_no_module_names_flows_where_the_loader_cannot_rename_it():
    sources = [path for package in ("ekijo", "flows") for path in (ROOT / package).rglob("*.py")]
    named = {path.name for path in sources if re.search(r"""["']flows\.\w""", path.read_text("utf-8"))}
    assert named == set()


@pytest.mark.parametrize("module", ["transforms/__init__.py", "warehouse.py", "expectations/__init__.py"])
def test_a_module_that_hides_a_package_is_named_in_one_sentence(module, wheel, tmp_path):
    (tmp_path / module).parent.mkdir(exist_ok=True)
    (tmp_path / module).write_text("raise SystemExit('theirs was run')")
    path = tmp_path / module.removesuffix("/__init__.py")
    sentence = f"{path} hides Ekijo's own package `{path.stem}`; rename it, "

    done = python(tmp_path, wheel[1] / "bin" / "ekijo", "status", program=wheel[0])
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert done.stderr.startswith(f"Error: {sentence}")
    assert f"ImportError: {sentence}" in python(tmp_path, "-c", "from ekijo import run").stderr
    assert f"エラー: {path} と名前が同じため" in python(tmp_path, "-m", "ekijo", EKIJO_LANG="ja").stderr
    only_in_the_working_folder = python(tmp_path, "-m", "ekijo", "--version", PYTHONPATH=str(ROOT))
    assert output(only_in_the_working_folder).startswith("ekijo ")


def test_the_example_of_the_docs_runs_a_subflow_whose_failure_fails_the_task(prefect_api, study, tmp_path):
    project = make_project(tmp_path / "project", has_init=True)
    page = (ROOT / "docs" / "how-to" / "own-flow.md").read_text("utf-8")
    (project / "flows" / "morning.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    start = re.search(r"^python (.*) my-study$", page, re.MULTILINE)[1].split()

    def morning():
        done = python(project, *start, study, PREFECT_API_URL=prefect_api)
        subflow = last_run(prefect_api, study)
        link = get(f"{prefect_api}/task_runs/{subflow['parent_task_run_id']}")
        parent = get(f"{prefect_api}/flow_runs/{link['flow_run_id']}")
        names = [get(f"{prefect_api}/flows/{run['flow_id']}")["name"] for run in (parent, subflow)]
        assert names == ["morning", "ekijo-run"]
        ended = {"name": {"like_": "build"}, "state": {"type": {"any_": ["COMPLETED", "FAILED"]}}}
        wanted = {"task_runs": ended | {"flow_run_id": {"any_": [parent["id"]]}}}
        [task] = until(lambda: post(f"{prefect_api}/task_runs/filter", wanted), 60)
        return done, [run["state_name"] for run in (subflow, task, parent)]

    deliver(study, {"damage/2011-03-20/unreadable.csv": b"\0\1\2"})
    done, states = morning()
    assert (output(done), states) == ("degraded: 3 segments\n", ["Degraded", "Completed", "Completed"])

    with (study / "study.toml").open("a") as settings:
        settings.write("no_such_key = 1\n")
    done, states = morning()
    assert (done.returncode, states) == (1, ["Failed", "Failed", "Failed"])
    assert re.search(r"UsageError: .*no_such_key", done.stderr)
    assert "Message(key=" not in done.stderr
