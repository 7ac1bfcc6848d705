from datetime import date

from flows.operate.idle_recipes import idle_recipe_notices
from tests.deliveries import zipped
from tests.studies import damage, make_study
from transforms.settings.sources.section import SourceSettings
from warehouse.intake.capture import capture
from warehouse.intake.ledger import load_ledger
from warehouse.store.study import open_study


def test_a_recipe_that_reads_no_file_is_told(tmp_path):
    make_study(tmp_path, {"damage/a.csv": damage(1), "damage/z.zip": zipped({"inner.csv": damage(2)})})
    study = open_study(tmp_path)
    study.staging.mkdir(parents=True)
    capture(study, [], date(2011, 4, 1))
    settings = SourceSettings(files=[{"match": match} for match in ("a.*", "inner.csv", "a.csv", "b.csv")])
    shadowed, idle = map(str, idle_recipe_notices(study, load_ledger(study), {"damage": settings}))
    assert '"a.csv" is never used' in shadowed
    assert '"b.csv" matches no table' in idle
