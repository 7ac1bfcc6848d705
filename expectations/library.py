"""Great Expectations itself. It takes seconds to import, so it is imported late."""

import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any

import pandas as pd

# It imports these for charts, statistical tests and web pages, which no gate uses. They are a third of its import.
UNUSED_IMPORTS = ("altair", "jsonschema", "mistune", "scipy.stats")


def run_suite(
    name: str, frame: pd.DataFrame, expectations: Sequence[tuple[str, dict[str, Any]]], detail: str
) -> list[Any]:
    """The result of each expectation, given as the name of its class and its parameters, in their order."""
    if not expectations:
        return []
    with warnings.catch_warnings(action="ignore"):  # deprecations between it and its own dependencies
        batch = batch_definition().get_batch({"dataframe": frame})
        import great_expectations as gx

        suite = gx.ExpectationSuite(
            name,
            expectations=[
                getattr(gx.expectations, kind)(**parameters, meta={"number": number})
                for number, (kind, parameters) in enumerate(expectations)
            ],
        )
        result_format = {"result_format": detail, "return_unexpected_index_query": False}
        results = batch.validate(suite, result_format=result_format).results
    by_number = {result.expectation_config.meta["number"]: result for result in results}
    return [by_number[number] for number in range(len(expectations))]


def raised_message(result: Any) -> str | None:
    """Why an expectation could not be run. The library notes it under the name of each metric, or under none."""
    noted = result.exception_info or {}
    for info in [noted] if "raised_exception" in noted else noted.values():
        if info["raised_exception"]:
            return str(info["exception_message"]) or "exception"
    return None if result.success is not None else "no verdict"


@cache
def expectation_classes() -> dict[str, Any]:
    """The library's own expectations, by the `type` that a suite gives them."""
    batch_definition()
    import great_expectations as gx

    classes = [one for one in vars(gx.expectations).values() if getattr(one, "expectation_type", "")]
    return {one.expectation_type: one for one in classes}


def argument_faults(expectation: Any, arguments: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Each argument that the library refuses, with its reason."""
    try:
        with warnings.catch_warnings(action="ignore"):
            expectation(**arguments)
    except Exception as error:  # its validators raise errors of several families
        faults = error.errors() if hasattr(error, "errors") else [{"loc": ["__root__"], "msg": str(error)}]
        return [(str(fault["loc"][0]).replace("__root__", "kwargs"), str(fault["msg"])) for fault in faults]
    return []


@cache
def batch_definition() -> Any:
    """The first call imports the library."""
    os.environ.setdefault("GX_ANALYTICS_ENABLED", "false")
    with warnings.catch_warnings(action="ignore"), _imported_on_first_use(UNUSED_IMPORTS):
        import great_expectations as gx
        from great_expectations.data_context.types import base

        config = base.DataContextConfig(
            store_backend_defaults=base.InMemoryStoreBackendDefaults(),
            progress_bars=base.ProgressBarsConfig(globally=False),
            analytics_enabled=False,
        )
        source = gx.get_context(project_config=config, mode="ephemeral").data_sources.add_pandas("ekijo")
        return source.add_dataframe_asset("table").add_batch_definition_whole_dataframe("whole")


@contextmanager
def _imported_on_first_use(names: Sequence[str]) -> Iterator[None]:
    """An import of one of these within the block gives a stand-in. (`LazyLoader` would load at that import.)"""
    stand_ins = {name: ModuleType(name) for name in names if name not in sys.modules}

    def withdraw(name: str) -> None:
        if sys.modules.get(name) is stand_ins[name]:
            del sys.modules[name]

    def forward(name: str, attribute: str) -> Any:
        if attribute == "__file__":  # `inspect` asks every module for it
            raise AttributeError(attribute)
        withdraw(name)
        return getattr(import_module(name), attribute)

    for name, stand_in in stand_ins.items():
        vars(stand_in)["__getattr__"] = partial(forward, name)
    sys.modules.update(stand_ins)
    try:
        yield
    finally:
        for name in stand_ins:
            withdraw(name)


def render_results(name: str, results: Sequence[Mapping[str, Any]]) -> str:
    """The body of the library's page of a validation. A result has `config`, `success`, `result` and more `cells`."""
    batch_definition()
    from great_expectations.core import ExpectationSuiteValidationResult, ExpectationValidationResult
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration
    from great_expectations.render.renderer import ValidationResultsPageRenderer
    from great_expectations.render.view import DefaultJinjaSectionView

    met = sum(one["success"] for one in results)
    validation = ExpectationSuiteValidationResult(
        success=met == len(results),
        results=[
            ExpectationValidationResult(one["success"], ExpectationConfiguration(**one["config"]), one["result"])
            for one in results
        ],
        suite_name=name,
        statistics={
            "evaluated_expectations": len(results),
            "successful_expectations": met,
            "unsuccessful_expectations": len(results) - met,
            "success_percent": 100 * met / len(results),
        },
        meta={"great_expectations_version": "", "run_id": {}, "batch_spec": {"data_asset_name": name}},
    )
    with warnings.catch_warnings(action="ignore"):
        *sections, _run_info = ValidationResultsPageRenderer(run_info_at_end=True).render(validation).sections
        for section in sections[1:]:  # after the overview, one for each column
            column = None if section.section_name == "Table-Level Expectations" else section.section_name
            cells = [one["cells"] for one in results if one["config"]["kwargs"].get("column") == column]
            table = section.content_blocks[-1]
            table.header_row = [*table.header_row, *cells[0]]
            table.table = [[*row, *more.values()] for row, more in zip(table.table, cells, strict=True)]
        view = DefaultJinjaSectionView()
        return "".join(
            view.render({"section": section.to_json_dict(), "section_loop": {"index": number}})
            for number, section in enumerate(sections, 1)
        )
