import pandas as pd

from transforms.base.findings import join_findings
from transforms.intake.accounts import account_for_records


def test_records_add_up_by_file_and_an_overwritten_log_that_stays_is_told():
    """Three versions at one path: the first is another boring, and the second was replaced by the third."""
    editions = pd.DataFrame({"file_id": list("abc"), "sha256": [digit * 64 for digit in "123"]}).assign(
        source="borings", path="borings/x.xml", file_date="2011-04-01", status="read", has_xml=True, records_replaced=0
    )
    sites = pd.DataFrame({"file_id": ["a", "c"]})
    kept = pd.DataFrame({"file_id": ["a", "c", "a"], "records": [2, 3, 4]})
    absorbed = pd.DataFrame({"file_id": ["b"], "records": [5], "replaced": [True]})
    tables = account_for_records(editions, sites, kept, absorbed, join_findings([]), other=sites[1:])
    counts = tables["source_files"][["records_kept", "records_rejected", "records_replaced"]]
    assert counts.to_numpy().tolist() == [[6, 0, 0], [5, 0, 5], [4, 0, 0]]
    told = tables["quality_issues"][["code", "value"]]
    assert told.to_numpy().tolist() == [["overwritten_log_kept", "x.xml@111111111111"]]
