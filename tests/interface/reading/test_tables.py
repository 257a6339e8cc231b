import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest

import riserflow
from riserflow.closures.support.errors import InputError
from riserflow.reading.measurements import read_measurements
from riserflow.reading.observations import read_observations
from riserflow.reading.points import read_points

FREE, NORMAL = (101325.0 / (287.05 * kelvin) for kelvin in (293.15, 273.15))
FAULTS = Path(__file__).parents[1] / "faults"
HEADER = "air [kg/s],water [L/s]\n"
CLEAN = HEADER + "0.5,1.25\n2,3.125\n"


@pytest.fixture
def saved(tmp_path):
    """Save text as a CSV file, or lists of cells as a workbook."""

    def saved(content, encoding="utf-8", formats=()):
        if isinstance(content, str | bytes):
            path = tmp_path / "table.csv"
            path.write_bytes(content.encode(encoding, "replace") if isinstance(content, str) else content)
            return path
        book = openpyxl.Workbook()
        book.active.append(["Cover page"])
        sheet = book.create_sheet("Data")
        for row in content:
            sheet.append(row)
        for cell, number_format in formats:
            sheet[cell].number_format = number_format
        book.save(tmp_path / "table.xlsx")
        return tmp_path / "table.xlsx"

    return saved


def assert_clean(data):
    assert data.settings["air.flow"] == pytest.approx([0.5, 2.0])
    assert data.liquid_flow == pytest.approx([1.25e-3, 3.125e-3])


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.upper(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("\n", ",\r\n"),
        CLEAN.replace("\n", "\r"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Rig 2, 3 May\nlift,2 m\n\n" + CLEAN.replace("\n", "\n,\n\n") + "Measured by students\n",
        "# " + CLEAN,
        f"```csv\n{CLEAN}```\n",
        HEADER + "0.5,1.25\n# valve opened\n" + HEADER + "2,3.125",
        CLEAN.replace(HEADER, HEADER + "kg/s,-\n"),
        "air [kg/s],water [dm³/s],note\n0.5,1.25,±1 °C\n2,3.125,".encode() + b"\xff",
        HEADER + '"0,5","1,25"\n2,"3,125"',
        "air,water\nkg/s,(L/s)\n0.5,1.25\n2,3.125",
        "Flow,\nair,water\n[kg/s],[L/s]\n0.5,1.25\n2,3.125",
        "air,water\n0.5 kg/s,1.25 L/s\n7200 kg/h,3.125\u00a0l/s",
        'air_kg_s,Q_l_s,note\n5E-1,1.25,"two\nlines"\n2,3.125',
        [["Title"], [], [None, "air [kg/s]", "water [L/s]"], [None, 0.5, "1,25"], [], [None, 2, 3.125]],
    ],
)
def test_same_as_the_clean_file(saved, content):
    assert_clean(read_measurements(saved(content)))


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Przepływ powietrza [kg/s];Wydajność [dm³/s]", "cp1250"),
        ("Расход воздуха, кг/с;Подача воды, л/с", "cp1251"),
        ("W, кг/с;Q, л/с", "cp1251"),
        ("air [kg/s];water [dm³/s]", "cp1252"),
        ("Расход воздуха, кг/с;Подача воды, л/с", "utf-16-le"),
        ("air [kg/s];water [L/s]", "utf-16"),
        ("air [kg/s];water [L/s]", "utf-8-sig"),
    ],
)
def test_encodings(saved, header, encoding):
    assert_clean(read_measurements(saved(f"{header}\r\n0,5;1,25\r\n2;3,125\r\n", encoding)))


@pytest.mark.parametrize(
    ("air", "air_si", "liquid", "liquid_si"),
    [
        ("air [Nm3/h]", NORMAL / 3600, "Q (L/min)", 1e-3 / 60),
        ("Air flow (kg/h)", 1 / 3600, "liquid_flow_m3_s", 1.0),
        ("Qp, m3/h", FREE / 3600, "Qw, m3/h", 1 / 3600),
        ("W, м³/мин", FREE / 60, "Подача Q, м³/с", 1.0),
        ("air_flow_kg_s", 1.0, "water_m3_s", 1.0),
        ("Air flow rate in L/min", FREE / 6e4, "Q_w / L/s", 1e-3),
        ("Q air (FAD) [m3/s]", FREE, "Water mass flow [kg/s]", 1 / 998.2),
        ("air.flow [g/s]", 1e-3, "Flow rate (gpm)", 3.785411784e-3 / 60),
        ("m_a [kg/s]", 1.0, "Q_l_min", 1e-3 / 60),
    ],
)
def test_names_and_units(saved, air, air_si, liquid, liquid_si):
    data = read_measurements(saved(f"{air};{liquid}\n1;1\n"))
    assert (data.settings["air.flow"][0], data.liquid_flow[0]) == pytest.approx((air_si, liquid_si))


def test_settings_series_and_notes(saved):
    data = read_measurements(
        saved(
            "Test of a rig\n"
            "series,diameter_mm,riser_length_m,Submergence [%],lift h [cm],Liquid.Temperature (C),"
            "air [cfm],water [L/s],water level [m]\n"
            "A,40,4,75,100,10,1,1,9\n,40,4,75,100,10,2,2,9\nB,50,4,50,200,20,3,3,9\n"
        )
    )
    assert data.series == ["A", "A", "B"]
    last = {key: values[-1] for key, values in data.settings.items() if key != "air.flow"}
    assert last == pytest.approx(
        {"riser.diameter": 0.05, "riser.length": 4, "riser.lift": 2, "liquid.temperature": 293.15}
    )
    for words in ("Test of a rig", "free air", "label above", "follows from"):
        assert words in " ".join(data.notes)
    assert "water level" in data.warnings[0]


def test_runs_that_only_count_rows_are_no_series(saved):
    assert read_measurements(saved(f"run,{HEADER}1,1,1\n2,2,2")).series is None
    assert read_measurements(saved(f"run,{HEADER}1,1,1\n1,2,2")).series == ["1", "1"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251", "xlsx"])
@pytest.mark.parametrize(("readings", "pascals"), [("0,25;2,6", 24516.625), (";2,6", 25497.29)])
def test_laboratory_manual_sheet(saved, encoding, readings, pascals):
    text = (
        "Ведомость №3\n1 кгс/см² = 10,33 м.в.ст.\n\n№;Подача Qнас. уст. м³/с;Отсчеты по манометру компрессора;\n"
        f";;кгс/см²;M1, м\n1;0,0004;{readings}\n2;;;\n3;;;\n"
    )
    data = read_measurements(
        saved([row.split(";") for row in text.split("\n")] if encoding == "xlsx" else text, encoding)
    )
    assert (*data.liquid_flow, *data.gauge_pressure) == pytest.approx((4e-4, pascals))
    assert data.settings == {}
    assert 'rows 7 ("2"), 8 ("3")' in " ".join(data.notes)


@pytest.mark.parametrize(
    ("header", "pascals"),
    [("gauge [kPa]", 2e5), ("gauge [kPa abs]", 98675), ("air pressure [kPa]", 98675), ("air pressure [bar]", 2e7)],
)
def test_gauge_is_above_the_atmosphere(saved, header, pascals):
    assert read_measurements(saved(f"water [L/s],{header}\n1,200")).gauge_pressure == pytest.approx([pascals])


def test_percent_cells_of_a_workbook(saved):
    rows = [["air [kg/s]", "water [L/s]", "submergence [%]"], [1, 1, 0.7], [1, 1, 70]]
    assert read_measurements(saved(rows, formats=[("C2", "0%")])).settings["riser.submergence"] == pytest.approx(
        [0.7, 0.7]
    )


REFUSED = {
    "empty": "",
    "no values": HEADER,
    "no column of air flows": "water [L/s],foo\n1,2",
    "row 1.*no unit": "air,water [L/s]\n1,2",
    "row 1.*not a unit": "air [bar],water [L/s]\n1,2",
    "row 2.*ambiguous": "air [kg/s];water [L/s]\n1,500;2",
    "row 3.*ambiguous": "air [kg/s];water [L/s]\n0,5;2\n1.500;2",
    "row 2 has 4 cells": HEADER + "1,5,2,5",
    "row 3 has 4 cells": "air [kg/s],water [L/s],note\n1,2,\n1,5,2,",
    "row 2.*cell is empty(.|\n)*row 3.*n/a(.|\n)*row 4.*out of range": HEADER + "1,\nn/a,2\n1,-2",
    "row 3 has 2 cells": "air [kg/s],water [L/s],T\n1,2,20\n1,20",
    "row 3.*#N/A": HEADER + "1,2\n#N/A,#N/A",
    "row 3.*;2": HEADER + "1,2\n1;2",
    "row 3.*lost": HEADER + "1,2\nlost\n3,4",
    "row 2 has a quote": 'air [kg/s],water [L/s],note\n1,2,"\n3,4,"\n5,6,',
    "row 3.*summary": f"no,{HEADER}1,1,2\nMean,1,2",
    "row 1 holds numbers": "1,2\n" + CLEAN,
    "Keep one": "air [kg/s],Q [L/s],Qw [L/s]\n1,2,3",
    'mean "lift"': f"riser.lfit [m],{HEADER}1,2,3",
    "row 2.*give 3, not 4": f"depth [m],lift [m],length [m],{HEADER}2,1,4,1,1",
    "below the atmosphere": "water [L/s],air pressure [kPa abs]\n1,20",
    "more problems": HEADER + "x,1\n" * 100,
    "200000 rows": HEADER + "1,2\n" * 200_001,
    "200 columns": "a," * 300,
    "xls workbook": b"\xd0\xcf\x11\xe0",
    "damaged": b"PK\x03\x04 broken",
    "row 2.*the date": [["air [kg/s]", "water [L/s]"], [1, datetime.date(2024, 5, 1)]],
    "row 3.*formula": [["air [kg/s]", "water [L/s]"], [1, 2], ["=A2*2", "=B2*2"]],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refused_table(saved, cause):
    with pytest.raises(InputError, match=cause):
        read_measurements(saved(REFUSED[cause]))


def test_workbook_that_unpacks_too_large(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("sheet.xml", bytes(50_000_001))
    with pytest.raises(InputError, match="unpacked"):
        read_measurements(tmp_path / "big.xlsx")


def test_observations(saved):
    seen = read_observations(
        saved(
            "D_m,j_l_m_s,Superficial gas velocity [cm/s],label,liquid,gas\n"
            "0.05,1,10,dispersed_bubble,water,air\n0.06,2,20,transition,water,air\n0.07,3,30,Slug flow,oil,air\n"
        )
    )
    assert seen.regime == ["dispersed", "slug"]
    assert (*seen.liquid_flux, *seen.gas_flux, *seen.diameter) == pytest.approx((1, 3, 0.1, 0.3, 0.05, 0.07))
    assert 'Rows labelled "transition", and left out: 1.' in seen.notes


def test_observations_with_units_in_a_second_row(saved):
    seen = read_observations(saved("liquid,gas,regime\nm/s,m/s,\n1,2,churn"))
    assert (*seen.liquid_flux, *seen.gas_flux, *seen.regime) == (1, 2, "churn")


def test_unknown_regime(saved):
    with pytest.raises(InputError, match=r'row 2.*mean "churn"'):
        read_observations(saved("Usl [m/s],Usg [m/s],Flow pattern\n1,2,chrun"))


def test_points(saved):
    text = "No;AIR.FLOW [Nm3/h];model.void;riser.section.2.length (cm);riser.inlet_loss\n1;3600;nicklin;-2,5;1\n"
    assert read_points(saved(text)) == {
        "air.flow": [pytest.approx(NORMAL)],
        "model.void": ["nicklin"],
        "riser.section.2.length": [-0.025],
        "riser.inlet_loss": [1.0],
    }
    assert read_points(saved("riser.lift [m]\n0,5\n2\n")) == {"riser.lift": [0.5, 2.0]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("air.flwo [kg/s]\n1", 'mean "flow"'),
        ("air.flow [kg/s],lift [m]\n1,2", "lift is not a known key"),
        ("riser.roughness\n0.045", "no unit"),
        ("air.flow [kg/s],model.void\n1,", "row 2.*empty"),
        ("air.flow [kg/s]\n1\nnan", "row 3"),
        ("air.flow [kg/s];\n1;2", "no header"),
    ],
)
def test_refused_points(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_points(saved(text))


@pytest.mark.parametrize("blank", [",", "", " , ,", '"",""'])
def test_blank_rows_count_towards_no_limit(saved, blank):
    assert_clean(read_measurements(saved(CLEAN + f"{blank}\n" * 200_100)))
    with pytest.raises(InputError, match="row 5, "):
        read_measurements(saved(f"{CLEAN}{blank}\n1,x"))


@pytest.mark.parametrize("separator", ",;\t ")
def test_a_row_of_too_many_cells_is_called_that(saved, separator):
    with pytest.raises(InputError, match="over the limit of 200 columns"):
        read_measurements(saved("Rig 2, May\n" + (HEADER + "1," * 100_000).replace(",", separator)))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace(",", " "),
        CLEAN.replace(",", " ").replace(".", ","),
        "  air flow (kg/s)   water flow (L/s)\n  ---------------   -----\n   0.5      1.25\n  2  3.125  \n",
        "air flow (kg/s) water flow (L/s)\n0.5 1.25\n2 3.125",
        "air flow kg/s water flow L/s\n0.5   1.25\n2   3.125",
        '"air, kg/s" "water, L/s"\n0.5 1.25\n2 3.125',
        "air water\n(kg/s) (L/s)\n0.5 1.25\n2 3.125",
        "Rig 2 in the east hall\n# air_kg_s Q_l_s\n0.5 1.25\n# valve opened\n# 1 2\n2 3.125\nMeasured by students",
        "air  water\n0.5 kg/s  1.25 L/s\n7 200 kg/h  3.125 L/s",
        'series air [kg/s] water [L/s] shaft speed [rpm]\n"low lift" 0.5 1.25 9\nhigh 2 3.125 9',
    ],
)
def test_columns_parted_by_spaces(saved, content):
    assert_clean(read_measurements(saved(content)))


def test_so_may_those_of_points_and_regimes(saved):
    assert read_points(saved("riser.lift (m) model.void\n2 nicklin")) == {"riser.lift": [2], "model.void": ["nicklin"]}
    assert read_points(saved("riser.lift\n2 m\n300 cm")) == {"riser.lift": [2, 3]}
    seen = read_observations(saved("j_l [m/s]  j_g [m/s]  Flow pattern\n4  0.1  dispersed bubble\n1  2  slug?"))
    assert seen.regime == ["dispersed", "slug"]
    assert "The codes are read as: dispersed bubble dispersed, slug? slug." in seen.notes


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("air [kg/s] water [kg/h]\n1 900\n2 950\n3 1 200", "row 4 has 3 cells"),
        ("air [kg/s] water [kg/h]\n2 1 100\n3 1 200", "two spaces between headers"),
        ("lift [m]  air [kg/s]  water [L/s]\n1  2  3\n   4  5\n1  6  7", "row 3 has 2 cells"),
        ("air [kg/s] water [L/s]\n1 2\nlost\n3 4", "row 3.*lost"),
        ("air [kg/s],volume [L]\n1,2", r'Add the time that it took to collect, such as "time \[s\]"'),
        ("air [kg/s],volume [L],time [s]\n1,2,0", "row 2.*time.*out of range"),
        ("air [kg/s],volume [L],time [s]\n1,-2,1", "row 2.*volume.*out of range"),
        ("air [kg/s],volume [L],time\n1,2,3", '"time": there is no unit'),
        ("air [kg/s],volume [ML],time [s]\n1,2,3", "m is milli and M is mega"),
        ("air [kg/s],volume [L],mass [kg],time [s]\n1,2,2,3", "Keep one"),
        ("air [kg/s],±Q [L/s]\n1,2", "no column of liquid flows"),
    ],
)
def test_spaces_and_buckets_are_never_guessed_at(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        read_measurements(saved(content))


@pytest.mark.parametrize(
    ("headers", "cells", "flow"),
    [
        ("Water collected (gal);Time to fill (min)", "5;0,5", 5 * 3.785411784e-3 / 30),
        ("water mass [kg];t [s]", "9.982;20", 5e-4),
        ("V_mL;t_s", "500;4", 1.25e-4),
        ("Объём воды, л;Время наполнения, с", "10;20", 5e-4),
        ("bucket;time", "10 L;2 min", 1e-2 / 120),
    ],
)
def test_an_amount_over_a_time_is_a_flow(saved, headers, cells, flow):
    assert read_measurements(saved(f"air [kg/s];{headers}\n1;{cells}")).liquid_flow == pytest.approx([flow])


def test_a_bucket_test_and_a_table_of_spaces():
    bucket, spaces = (read_measurements(FAULTS / name) for name in ("bucket-test.csv", "spaces.txt"))
    assert (bucket.liquid_flow, bucket.warnings) == (pytest.approx([0.01 / 15.2, 0.01 / 10.4, 0.01 / 9.0]), [])
    assert spaces.liquid_flow * 998.2 * 3600 == pytest.approx([1200, 1400, 1500])
    assert spaces.settings["air.flow"] * 3600 == pytest.approx([2.6, 3.8, 5.1])


def test_a_measurement_that_creates_energy_is_warned_of():
    case = riserflow.load_case("kassab")
    found = [riserflow.validate(case, FAULTS / name).warnings for name in ("bucket-test.csv", "spaces.txt")]
    assert [any("efficiency is over 100 %" in each for each in warnings) for warnings in found] == [True, False]


def test_running_totals_are_warned_of(saved):
    data = read_measurements(saved("air [kg/s],volume [L],time [s]\n1,10,60\n2,25,120\n3,45,180"))
    assert "running totals" in data.warnings[0]


def test_a_time_beside_a_flow_changes_nothing(saved):
    data = read_measurements(saved("time;air [kg/s];water [L/s]\n10.30;0,5;1,25\n10.45;2;3,125\n11.00;;"))
    assert_clean(data)
    assert 'Columns not used: "time".' in data.notes


def test_what_could_be_read_otherwise_is_said(saved):
    assert '"1,170" read as 1170' in " ".join(read_points(saved('air.flow [cfm]\n"1,170"')).notes)
    assert 'Column "n" is not used' in read_points(saved("n,riser.lift [m]\n3,1")).notes[0]
    assert "liquid.temperature" not in read_measurements(saved(f"∆T [K],{HEADER}300,1,1")).settings


@pytest.mark.parametrize(
    ("header", "cell", "name", "value"),
    [
        ("solids [t/h]", "36", "solids_flow", 10.0),
        ("gravel throughput (m3/h)", "3.6", "solids_flow", 2.65),
        ("injector pressure [bara]", "2", "injector_pressure", 2e5),
        ("pressure at 3000 m [bara]", "290", "pressure at 3000 m", 290e5),
        ("P @ 1.5m (bar)", "1", "pressure at 1.5 m", 201325.0),
        ("pressure at a depth of 10 ft [kPa]", "120", "pressure at 3.048 m", 1.2e5),
        ("pressure at 2 m (above the injector) [kPa]", "120", "pressure at 2 m above the injector", 1.2e5),
        ("void at 10 m", "0.4", "void at 10 m", 0.4),
        ("void_fraction_at_50_cm_below_outlet [%]", "40", "void at 0.5 m below the outlet", 0.4),
    ],
)
def test_whatever_else_was_measured(saved, header, cell, name, value):
    found = read_measurements(saved(f"air [kg/s],{header}\n0.1,{cell}\n"))
    assert [(each.name, each.values.item()) for each in found.measured] == [(name, pytest.approx(value))]


@pytest.mark.parametrize("header", ["void at -3 m", "void at 3", "void at 3 m above the floor", "void at 3,000 m"])
def test_a_place_that_is_not_clear_is_not_guessed(saved, header):
    found = read_measurements(saved(f"air [kg/s];water [L/s];{header}\n0.1;2;0.4\n"))
    assert found.others == []
    assert header in found.warnings[0]


def test_a_bucket_test_counts_beside_other_readings(saved):
    found = read_measurements(saved("air [kg/s],gauge [bar],void at 1 m,volume [L],time [s]\n0.1,1,0.4,10,20\n"))
    assert found.liquid_flow == pytest.approx([5e-4])
