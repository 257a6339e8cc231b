"""Tables as DataFrames, in and out, and reprs that fit a line or two."""

import io

import numpy as np
import pandas
import pytest
import xarray

import riserflow
from riserflow import InputError, TableFile

MEASURED = """series,lift [m],air [Nm3/h],water [L/min],air pressure [bara],void at 1 m above the injector [%]
low,0.5,2,21.5,1.31,31
low,0.5,4,30.2,1.32,
high,1.0,2,17.9,1.30,35
high,1.0,4,27.0,1.31,48
"""
OBSERVED = "j_l [m/s],j_g [m/s],regime,diameter [mm]\n0.5,0.05,bubbly,50\n0.3,1.2,slug,50\n0.1,30,slug,25\n"
POINTS = "air.flow [Nm3/h],riser.lift [ft],model.void\n2,1.5,nicklin\n4,2.0,ishii\n"


def both(text, tmp_path):
    (tmp_path / "table.csv").write_text(text)
    return tmp_path / "table.csv", pandas.read_csv(io.StringIO(text))


def test_a_dataframe_is_read_as_its_file_is(lab, tmp_path):
    path, frame = both(MEASURED, tmp_path)
    expected = riserflow.validate(lab, path)
    assert [*expected.quantities] == ["liquid_flow", "void at 1 m above the injector", "supply_pressure"]
    for table in (frame, frame.set_index(["series", "lift [m]"]), frame.convert_dtypes(), frame.to_dict("list")):
        assert riserflow.validate(lab, table).to_dataframe().equals(expected.to_dataframe())
    assert riserflow.calibrate(lab, frame).estimates == riserflow.calibrate(lab, path).estimates
    path, frame = both(OBSERVED, tmp_path)
    assert riserflow.score_regimes(lab, frame).to_dataframe().equals(riserflow.score_regimes(lab, path).to_dataframe())


@pytest.mark.parametrize("study", [riserflow.sweep, riserflow.benchmark])
def test_and_so_is_a_table_of_points(lab, tmp_path, study):
    path, frame = both(POINTS, tmp_path)
    found = study(lab, frame)
    xarray.testing.assert_identical(found, study(lab, path))
    assert found["riser.lift"].data == pytest.approx([0.4572, 0.6096])


def test_pythons_own_names_are_in_si_and_no_others(lab):
    frame = pandas.DataFrame(
        {"air_flow": [1e-3], "liquid_flow": [3e-4], "supply_pressure": [1.3e5], "riser.inclination": [0.1]}
    )
    found = riserflow.validate(lab, frame)
    alone = riserflow.solve(riserflow.change_case(lab, {"air.flow": 1e-3, "riser.inclination": 0.1}))
    assert (found.measured.item(), found.predicted.item()) == (3e-4, alone.liquid_flow)
    assert found.quantities["supply_pressure"].measured.item() == 1.3e5
    seen = pandas.DataFrame({"liquid_flux": [0.5], "gas_flux": [0.05], "diameter": [0.1], "regime": ["bubbly"]})
    assert riserflow.score_regimes(lab, seen).accuracy == 1.0
    bare = pandas.DataFrame({"air": [2.0], "water": [18.0]})
    with pytest.raises(InputError, match='The table: column "air": there is no unit'):
        riserflow.validate(lab, bare)
    told = TableFile(bare, columns={"air": "Nm3/h", "water": "L/min"})
    assert riserflow.validate(lab, told).measured == pytest.approx([3e-4])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pandas.DataFrame(), "no column of liquid flows"),
        (pandas.DataFrame({"air.flow": [], "liquid_flow": []}), "there are no values."),
        (
            pandas.DataFrame({"air.flow": [1e-3, 2e-3], "liquid_flow": [1e-4, None]}),
            'row 2, column "liquid_flow": the cell is empty',
        ),
        (pandas.DataFrame({"air.flow": [1e-3], "liquid_flow": [np.inf]}), "too large|out of range"),
        (pandas.DataFrame({"air.flow": [1e-3], "void at 1 m": [45.0]}), 'write "45 %"'),
        (
            pandas.DataFrame([[1e-3, 0.3, 0.3]], columns=["air.flow", "void at 1 m", "void at 100 cm"]),
            "another column gives",
        ),
        ({"air.flow": [1e-3, 2e-3], "liquid_flow": [1e-4]}, '"liquid_flow" has 1'),
        ({"air.flow": 1e-3, "liquid_flow": [1e-4]}, "needs a list"),
        ([1e-3], "or a DataFrame"),
    ],
)
def test_a_bad_table_in_memory_is_refused(lab, table, message):
    with pytest.raises(InputError, match=message):
        riserflow.validate(lab, table)


def test_a_series_may_be_called_max(lab):
    assert riserflow.validate(lab, {"series": ["max"], "air.flow": [1e-3], "liquid_flow": [1e-4]}).series == ["max"]


def test_a_cases_lists_can_be_dataframes(dredge):
    sections = [{"length": 20.0, "diameter": 0.25}, {"diameter": 0.3}]
    sieve = [{"size": "5 mm", "passing": 0.4}, {"size": "20 mm", "passing": 1.0}]
    lists = {"riser.section": sections, "solids.sieve": sieve}
    frames = {key: pandas.DataFrame(each) for key, each in lists.items()}
    assert riserflow.change_case(dredge, frames) == riserflow.change_case(dredge, lists)


def test_every_result_has_a_short_repr_and_a_tabular_one_a_dataframe(lab, dredge):
    data, seen = (pandas.read_csv(io.StringIO(text)) for text in (MEASURED, OBSERVED))
    air = np.linspace(1e-3, 4e-3, 8)
    solution, found, fit = riserflow.solve(lab), riserflow.validate(lab, data), riserflow.calibrate(lab, data)
    curve, envelope, compared = riserflow.air_curve(lab), riserflow.envelope(dredge), riserflow.compare(lab)
    spread, run = (
        riserflow.uncertainty(lab, {"riser.lift": [0.5, 0.6]}, samples=16),
        riserflow.simulate(lab, "start-up", cells=8),
    )
    design = riserflow.size(lab, liquid_flow=3e-4, hold=["injector_depth"])
    local = riserflow.local_flow(diameter=0.05, liquid_flux=np.ones((3, 1)), gas_flux=np.linspace(0.1, 9.0, 500))
    boundary, mapped = riserflow.regime_boundaries(lab)[0], riserflow.fit_regime_map(lab, pandas.concat([seen] * 4))
    regression = riserflow.fit_regression(lab, {"air.flow": air, "liquid_flow": 0.01 * np.sqrt(air)})
    difference = found.difference(riserflow.validate(lab, data, "stenning-martin"))
    columns = [
        (solution, "pressure", solution.profile.pressure),
        (curve, "liquid_flow", curve.data.liquid_flow),
        (envelope, "power", envelope.power.ravel()),
        (
            compared,
            "liquid_flow",
            [each.liquid_flow for each in (compared.march, *compared.models, *compared.closures)],
        ),
        (spread, "P90", [each[2] for each in spread.percentiles.values()]),
        (run, "delivery", run.data.delivery),
        (design, "air_flow", [design.case.air.flow]),
        (local, "void_fraction", local.void_fraction.ravel()),
        (boundary, "gas_flux", boundary.gas_flux),
        (mapped, "high", [each.high for each in mapped.thresholds.values()]),
        (mapped.score, "annular", mapped.score.confusion[:, 2]),
        (found, "error", np.concatenate([each.errors for each in found.quantities.values()])),
        (fit, "low", [fit.estimates["riser.inlet_loss"].low]),
        (difference, "value", [each.value for each in difference.estimates.values()]),
        (regression, "constant", [regression.coefficients["all"]["constant"]]),
    ]
    for result, name, expected in columns:
        assert result.to_dataframe()[name].to_numpy() == pytest.approx(np.array(expected, float), nan_ok=True)
    others = [
        riserflow.traverse(lab, 3e-4),
        solution.likely_range,
        riserflow.check(lab, 3e-4),
        riserflow.pumped(dredge),
    ]
    others += [compared.march, *riserflow.published_designs(lab, 3e-4), found.quantities["supply_pressure"], dredge]
    assert [repr(each) for each in (*(row[0] for row in columns), *others) if len(repr(each)) > 200] == []
    assert f"score={found.score:.4g}" in repr(found)
