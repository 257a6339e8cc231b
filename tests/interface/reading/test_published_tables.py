"""Tables as others publish them, and the columns that must not be passed over."""

import json
import math
import re
import zipfile

import numpy as np
import openpyxl
import pytest

import riserflow
from riserflow import InputError, TableFile, load_case
from riserflow.reading.measurements import read_measurements
from riserflow.reading.observations import read_observations
from riserflow.reading.points import read_points
from riserflow.solver.studies.fitting.measurements import label_key

ATM, R = 101325.0, 287.05
CODES = """Vsl,Vsg,Ang,ID,Flow Pattern
4.0,0.05,90,0.051,DB
0.1,0.02,90,0.051,B
0.2,1.0,90,0.025,I
0.05,25,90,0.051,A
0.01,0.5,0,0.051,SS
0.3,0.5,-90,0.051,A
"""


@pytest.fixture
def saved(tmp_path):
    def saved(text, **options):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return TableFile(tmp_path / "table.csv", **options)

    return saved


@pytest.mark.parametrize("options", [{"si": True}, {"columns": {"vsl": "m/s", "Vsg": "[m/s]", "ID": "diameter [m]"}}])
def test_codes_bores_and_angles(saved, options):
    seen = read_observations(saved(CODES, **options))
    assert seen.regime == ["dispersed", "bubbly", "intermittent", "annular"]
    assert (seen.diameter.tolist(), seen.gas_flux.tolist()) == ([0.051, 0.051, 0.025, 0.051], [0.05, 0.02, 1.0, 25.0])
    assert any(re.match(r"Rows at another angle.*: 2", note) for note in seen.notes)


def test_a_bore_with_no_unit_is_refused(saved):
    with pytest.raises(InputError, match='"ID=UNIT"'):
        read_observations(saved(CODES, columns={"Vsl": "m/s", "Vsg": "m/s"}))
    assert read_observations(saved("ID,Vsl,Vsg,regime\n1,1,1,B\n2,1,1,I", si=True)).diameter is None


def test_an_inclined_case_is_scored_on_its_own_angle(saved):
    table = saved("Vsl,Vsg,angle,regime\n1,1,90,B\n1,2,60,I\n1,3,30,A", si=True)
    assert read_observations(table, load_case("kassab", {"riser.inclination": "30 deg"})).regime == ["intermittent"]


def test_an_inclination_needs_its_zero(saved):
    text = "Vsl,Vsg,inclination,regime\n1,1,90,B\n1,2,0,I"
    with pytest.raises(InputError, match="from horizontal or from vertical"):
        read_observations(saved(text, si=True))
    told = saved(text, si=True, columns={"inclination": "angle from vertical"})
    assert read_observations(told).regime == ["intermittent"]
    measured = read_measurements(saved("air [kg/s],water [L/s],inclination [deg]\n1,1,90\n1,1,60"))
    assert measured.settings["riser.inclination"] == pytest.approx([0.0, math.pi / 6])


def test_numbered_regimes_and_transitions(saved):
    text = "Vsl,Vsg,FP\n1,1,1\n1,2,2\n1,3,slug/churn\n1,4,CH"
    with pytest.raises(InputError, match='--code "1=REGIME"'):
        read_observations(saved(text, si=True))
    assert read_observations(saved(text, si=True, codes={1: "bubbly", "2": "slug"})).regime == [
        "bubbly",
        "slug",
        "churn",
    ]


@pytest.mark.parametrize("name", ["kassab", "nodule-lift", "water-well"])
def test_each_row_is_scored_in_its_own_pipe_and_fluids(saved, name):
    # Taitel's annular flow begins at j_g = 3.1 (σ g Δρ)^¼ / √ρ_g, and his bubbly flow needs a bore over about 5 cm.
    onset = 3.1 * (0.02 * 9.80665 * (700 - 25)) ** 0.25 / 25**0.5
    rows = [f"0.1,{share * onset},700,25,4e-4,0.02,0.19,{code}" for share, code in ((0.95, "I"), (1.05, "A"))]
    rows += [f"0.1,0.02,998,1.2,1e-3,0.072,{bore},{code}" for bore, code in ((0.025, "I"), (0.1, "B"))]
    table = saved("\n".join(["Vsl,Vsg,DenL,DenG,VisL,ST,ID,Flow Pattern", *rows]), si=True)
    assert riserflow.score_regimes(load_case(name), table, "taitel").accuracy == 1.0


def test_other_fluids_are_warned_of(saved):
    text = "j_l [m/s],j_g [m/s],regime,liquid\n1,1,slug,water\n1,1,slug,oil"
    assert "names oil" in riserflow.score_regimes(load_case("kassab"), saved(text)).warnings[0]
    chosen = riserflow.score_regimes(load_case("kassab"), saved(text, where={"Liquid": "Water"}))
    assert (chosen.confusion.sum(), chosen.warnings) == (1, ())


def test_columns_are_named_by_options(saved):
    text = "Q1 (L/min),Q2,T,Q [m3/s]\n60,2,10,9"
    told = {"Q1 (L/min)": "air", "Q2": "water [L/s]", "T": "degC", "Q [m3/s]": "ignore"}
    data = read_measurements(saved(text, columns=told))
    expected = {"air.flow": [1e-3 * ATM / (R * 293.15)], "liquid.temperature": [283.15]}
    assert data.settings == {key: pytest.approx(values) for key, values in expected.items()}
    assert (data.liquid_flow.tolist(), data.warnings) == ([2e-3], [])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"Qx": "air"}}, 'no column is headed "Qx"'),
        ({"columns": {"air": "bar"}}, "neither a unit that fits"),
        ({"si": True}, 'column "air": there is no unit'),
        ({"columns": {"air": "kg/s"}, "where": {"air": 7}}, 'no row has "7"'),
    ],
)
def test_refused_options(saved, options, cause):
    with pytest.raises(InputError, match=cause):
        read_measurements(saved("air,water [L/s]\n1,2", **options))


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("temperature", "30"),
        ("sand [%]", "1"),
        ("H [m]", "2"),
        ("model.void", "nicklin"),
        ("solids.sphericity", "1"),
    ],
)
def test_a_column_that_could_change_the_answer_is_warned_of(saved, header, cell):
    case = load_case(
        "kassab", {"solids.diameter": "1 mm", "solids.concentration": 0.0, "model.settling": "natural-rock"}
    )
    found = riserflow.validate(case, saved(f"air [g/s],water [L/s],{header}\n1,0.3,{cell}"))
    assert header in found.warnings[0]


def test_a_drifting_temperature_is_used_and_parts_no_series(saved):
    case, rows = load_case("kassab"), "1,0.3,40\n2,0.4,n/a\n3,0.4,60"
    found = riserflow.validate(case, saved(f"air [g/s],water [L/s],water temperature [C]\n{rows}"))
    changes = [{"air.flow": 1e-3, "liquid.temperature": "40 C"}, {"air.flow": 2e-3}]
    expected = [riserflow.solve(riserflow.change_case(case, each)).liquid_flow for each in changes]
    assert found.predicted[:2] == pytest.approx(expected, rel=1e-6)
    assert found.series == ["all"] * 3


def test_a_table_is_read_at_its_site(saved):
    high = load_case("kassab", {"site.pressure": "70 kPa"})
    data = read_measurements(saved("air [m3/s],water [L/s],gauge [kPa abs]\n1,1,90"), high)
    assert (*data.settings["air.flow"], *data.gauge_pressure) == pytest.approx((70e3 / (R * 293.15), 2e4))
    points = read_points(saved("air.supply_pressure [mbar],site.pressure [bar]\n200,0.8\n1500,0.9"))
    assert points["air.supply_pressure"] == pytest.approx([1e5, 2.4e5])
    assert "read as gauge" in " ".join(points.notes)


def test_cells_take_what_a_case_file_takes(saved):
    text = "riser.diameter [mm];riser.outlet_loss;air.flow [cfm]\nDN 100;elbow;1,170\n4/6;2;0\n25;0;1"
    points = read_points(saved(text))
    assert points["riser.diameter"] == pytest.approx([4.026 * 0.0254, 0.004, 0.025])
    assert points["riser.outlet_loss"] == [0.9, 2.0, 0.0]
    assert points["air.flow"][0] == pytest.approx(1170 * points["air.flow"][2])
    with pytest.raises(InputError, match="looks like a bore"):
        read_points(saved("air.flow [g/s],ID\n1,0.05"))


def test_one_series_in_two_spellings(saved):
    rows = ["LOW,1,0.2", "low,2,0.3", " Low. ,3,0.4", "S=0.5,1,0.1", "s = 0.50,2,0.2", "S=0.5,3,0.3"]
    table = saved("\n".join(["series,air [g/s],water [L/s]", *rows]))
    assert riserflow.validate(load_case("kassab"), table).series == ["LOW"] * 3 + ["S=0.5"] * 3
    assert "other than LOW" in riserflow.calibrate(load_case("kassab"), table, series="low").held_out_method


def test_a_misspelt_label_is_warned_of(saved):
    table = saved("series,air [g/s],water [L/s]\nlow,1,0.2\nlwo,2,0.3\nlow,3,0.4")
    assert '"lwo"' in riserflow.validate(load_case("kassab"), table).warnings[0]


def test_labels_that_differ_stay_apart():
    labels = ["1", "-1", "10", "1-1", "11", "1.1", "A", "A+", "A-", "A'", "A1"]
    assert len({*map(label_key, labels)}) == len(labels)


def workbook(path, rows, results, recalculate):
    """A workbook whose formulas have these saved results, as programs other than openpyxl write it."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.calculation.fullCalcOnLoad = recalculate
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts, left = {name: archive.read(name) for name in archive.namelist()}, iter(results)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, re.sub(rb"</f><v ?/>|</f><v></v>", lambda _: b"</f><v>%g</v>" % next(left), data))
    return path


def test_workbook_formulas(tmp_path):
    path, rows = tmp_path / "points.xlsx", [["riser.lift [m]"], [2], ["=A2+1"], ["=A3+1"]]
    assert read_points(workbook(path, rows, [3, 4], False)) == {"riser.lift": [2.0, 3.0, 4.0]}
    for results, recalculate in (([0, 0], True), ([0, 0], False), ([7, 8], True)):
        with pytest.raises(InputError, match=r"formula in A3(.|\n)*formula in A4"):
            read_points(workbook(path, rows, results, recalculate))
    labelled = [["series", "air [g/s]", "water [L/s]", "note"], ['="a"', 1, 1, "=1"]]
    with pytest.raises(InputError, match=r"formula in A2[^\n]*$"):
        read_measurements(workbook(path, labelled, [0, 0], True))


def test_a_long_table_gives_what_its_points_give_alone(saved, cli):
    air = np.linspace(0.5, 3.0, 5000)
    air[4321] = 60.0
    table = saved("air [g/s],water [L/s]\n" + "\n".join(f"{each!r},0.3" for each in air.tolist()))
    found = json.loads(cli("validate", "kassab", table, "--json").out)
    alone = riserflow.solve(load_case("kassab", {"air.flow": "60 g/s"}))
    assert found["predicted"][4321] == pytest.approx(alone.liquid_flow, rel=1e-6)
    assert any("far past the best" in text for text in found["warnings"])
    assert re.search(r"all +5,000 ", cli("validate", "kassab", table).out)
    with pytest.raises(InputError, match=r"point 4500 of the table: riser.lift"):
        riserflow.validate(
            load_case("kassab"),
            {"liquid_flow": air, "air.flow": air, "riser.lift": np.where(np.arange(5000) < 4499, 1.0, -9.0)},
        )


def test_the_options_on_the_command_line(saved, cli, tmp_path):
    options = ["--column", "Vsl=m/s", "--si", "--code", "A=annular", "--where", "ID=0.051"]
    ran = cli("map", "kassab", "--observed", saved(CODES), *options, "--plot", tmp_path / "map.png")
    assert ran.status == 0
    assert 'Rows whose ID is not "0.051", and left out: 1.' in ran.out
    ran = cli("sweep", "kassab", "--points", saved("h\n1\n2"), "--column", "h=riser.lift [m]")
    assert "2 points over riser.lift" in ran.out


@pytest.mark.parametrize(
    ("header", "key", "value"),
    [
        ("Temp [F]", "liquid.temperature", 283.15),
        ("T (F)", "liquid.temperature", 283.15),
        ("D [in]", "riser.diameter", 1.27),
    ],
)
def test_a_unit_in_brackets_is_not_part_of_the_name(saved, header, key, value):
    found = read_measurements(saved(f"air [kg/h],water [L/min],{header}\n2,10,50\n"))
    assert found.settings[key] == pytest.approx([value])


@pytest.mark.parametrize("header", ["SG", "Pipe size", "SWL [ft]", "tailpipe (mm)", "backpr [psig]", "operator"])
def test_an_unknown_column_that_may_change_the_answer_is_warned_of(saved, header):
    found = read_measurements(saved(f"air [kg/h],water [L/min],{header}\n2,10,1.2\n"))
    assert any(header in each for each in found.warnings) == (header != "operator")


@pytest.mark.parametrize(("unit", "cell"), [("[%]", "150"), ("", "150 %")])
def test_a_percentage_that_is_too_large_is_not_told_to_shrink(saved, unit, cell):
    with pytest.raises(InputError, match=r'"150 %" is out of range. It must be from 0 % to 60 %.$'):
        read_measurements(saved(f"air [kg/h],water [L/min],solids.concentration {unit}\n2,10,{cell}\n"))
