from benchmarks.validation.surfaces import held_out_errors, judge_folder


def test_the_pl_surface_of_the_fukui_plain_predicts_as_well_as_inverse_distance_weighting(real_data):
    errors = held_out_errors(*judge_folder(real_data / "fukui_plain"), seed=0)
    rmse = (errors**2).mean() ** 0.5
    assert len(errors) > 400
    assert rmse["Ekijo"] <= rmse.filter(like="IDW").min()
