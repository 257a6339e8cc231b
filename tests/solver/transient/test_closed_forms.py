"""Runs whose answers can be written down."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import riserflow
from riserflow.solver.transient.kernel import faces

G, RT = 9.80665, 287.05 * 293.15


def test_still_water_stays_still(reference):
    history = riserflow.simulate(reference("still-column", air=[(0, 0)], duration=20), cells=40)
    # A millionth of the flow of a 20 mm swing.
    assert np.abs(history.arrays["intake"]).max() < 1e-6 * history.arrays["area"][0] * 0.03


def test_the_level_swings_as_a_manometer(reference):
    # A puff of air sets it swinging, and has left the pipe by 15 s.
    case = reference("still-column", {"air.flow": 2e-4}, air=[(0, 1), (0.5, 1), (0.6, 0)], duration=45)
    arrays = riserflow.simulate(case, cells=150).arrays
    time, intake = (arrays[name][arrays["time"] > 15.0] for name in ("time", "intake"))
    rises = [np.interp(0.0, intake[i : i + 2], time[i : i + 2]) for i in np.flatnonzero(np.diff(np.sign(intake)) > 0)]
    # The closed form leaves out the air's weight and inertia, which are about 0.1 %.
    assert np.diff(rises).mean() == pytest.approx(2.0 * math.pi * math.sqrt(4.0 / G), rel=3e-3)


def test_air_swells_the_column_by_the_closed_form(reference):
    history = riserflow.simulate(reference("still-column", air=[(0, 0), (40, 1)], duration=120), cells=100)
    arrays, late = history.arrays, history.arrays["time"] > 80.0
    assert history.events["first_delivery"] is None
    # The surface's cell holds mixture up to the surface, and air above it.
    levels = []
    for void in arrays["void_fraction"][late]:
        top = np.flatnonzero(void < 0.999)[-1] - 3
        above = (1.0 - void[top:]) @ arrays["cell_length"][top:] / (1.0 - void[top])
        levels.append(arrays["elevation"][top] - 0.5 * arrays["cell_length"][top] + above)
    assert np.mean(levels) == pytest.approx(0.757692, rel=3e-3)


def test_the_gas_front_rises_with_the_surface_and_its_drift(reference):
    case = reference("dredge-start", {"injector": None, "air_line": None}, duration=20)
    arrays = riserflow.simulate(case, cells=200, samples=21).arrays
    z, length = arrays["z"], arrays["cell_length"]

    def front_and_surface(second):
        void, upper = arrays["void_fraction"][second], z > 80.0
        edge = np.flatnonzero(void[~upper] > 0.5 * void[~upper].max())[-1]
        front = np.interp(0.5 * void[~upper].max(), void[[edge + 1, edge]], z[[edge + 1, edge]])
        return front, (1.0 - void[upper]) @ length[upper] + arrays["delivered_volume"][second] / arrays["area"][0]

    front, surface = np.subtract(front_and_surface(20), front_and_surface(8))
    # The front is smeared over some cells, and the error in its place halves as they do.
    assert front == pytest.approx(1.2 * surface + 0.35 * math.sqrt(G * 0.3) * 12.0, rel=0.02)


def test_a_still_slurry_settles_as_kynch_says(reference):
    case = reference("settling-column", start="slurry", foot_valve=True, duration=90)
    data = riserflow.simulate(case, cells=200, samples=901).data

    def clear_front(time):
        return float(
            (data["solids_fraction"] * data["cell_length"]).interp(time=time).sel(z=slice(8, None)).sum() / 0.15
        )

    def plug(time):
        return float(data["plug_length"].interp(time=time))

    # The fronts are shocks, which are found to a tenth of a cell.
    assert (clear_front(10) - clear_front(50)) / 40.0 == pytest.approx(0.219281, rel=2e-3)
    assert (plug(60) - plug(10)) / 50.0 == pytest.approx(0.0730937, rel=3e-3)
    assert plug(90) == pytest.approx(21.0 * 0.15 / 0.6, rel=2e-3)
    assert plug(64.6431) == pytest.approx(0.9 * 5.25, rel=3e-3)


def test_a_flooded_line_must_be_emptied_before_the_first_bubble(reference):
    # So little air that the liquid leaves the holes with no loss: the whole line fills to the injector's pressure.
    case = reference("dredge-start", {"air.flow": 0.01, "injector.holes": 400}, duration=1200, air_line="flooded")
    history = riserflow.simulate(case, cells=20)
    volume, foot, thinning = math.pi * 0.05**2 * 100.0, 101325.0 + 1000.0 * G * 95.0, G * 95.0 / RT
    needed = volume * foot / RT * -math.expm1(-thinning) / thinning - 0.05 * volume * 101325.0 / RT
    assert history.events["first_bubble"] == pytest.approx(needed / 0.01, rel=5e-3)


def test_the_scheme_is_of_second_order_on_a_smooth_case(reference):
    def intake(cells):
        # The schedule is linear between its points, so they are refined with the cells.
        time = np.linspace(0.0, 3.2, 2 * cells + 1)
        air = zip(time, 1.0 + 0.2 * np.sin(math.pi * time / 3.2) ** 4, strict=True)
        case = reference("lab-start", start="steady", air=air, duration=3.2)
        arrays = riserflow.simulate(case, cells=cells, samples=101).arrays
        return arrays["intake"][arrays["time"] > 1.0]

    changes = np.linalg.norm(np.diff([intake(cells) for cells in (25, 50, 100, 200)], axis=0), axis=1)
    assert np.log2(changes[:-1] / changes[1:]) == pytest.approx(2.0, abs=0.2)


@pytest.mark.parametrize("opening", [0.0, 3000.0])
def test_the_air_in_a_flooded_line_holds_the_head_that_it_has_displaced(lab, opening):
    """Filled slowly, the line is a manometer: Boyle's law for its dry part, and ρ g h for its level."""
    line = {"air_line.diameter": 0.02, "injector.holes": 1, "injector.hole_diameter": 0.02, "model.gas": "ideal"}
    plan = {"air.flow": 1e-5, "transient.air_line": "flooded", "transient.duration": 100.0}
    line["air_line.opening_pressure"] = opening
    arrays = riserflow.simulate(riserflow.change_case(lab, line | plan), cells=10, samples=11).arrays
    pressure, area = arrays["supply_pressure"][3:], math.pi * 0.01**2
    dry_length = (101325.0 * area * 1.0 + 1e-5 * arrays["time"][3:] * RT) / (pressure * area)
    assert dry_length[-1] > 3.0 * (1.0 - opening / 101325.0)
    # A valve opens suddenly, so the column overshoots at first.
    head = opening + 998.2 * G * (dry_length - 1.0)
    assert pressure - 101325.0 == pytest.approx(head, rel=0.03, abs=0.2 * opening)


def test_a_heavy_slurry_drains_back_against_the_injectors_loss(reference):
    """The column sinks until it balances the water outside. The loss is of the slurry's density, and opposes it."""
    changes = {"injector.loss": 300.0, "model.solids_slip": "none", "solids.concentration": 0.3}
    arrays = riserflow.simulate(reference("settling-column", changes, start="slurry", duration=12), cells=100).arrays
    ratio = 1000.0 / (700.0 + 0.3 * 2650.0)

    def sinking(_, state):
        length, speed = 21.0 - state[0], state[1]
        return speed, (G * (length - 21.0 * ratio) - 0.5 * (300.0 + 0.02 * length / 0.3) * speed**2) / length

    times = [3.0, 7.0, 12.0]
    speeds = solve_ivp(sinking, (0.0, 12.0), [0.0, 0.0], t_eval=times, rtol=1e-8).y[1]
    backflow = -np.interp(times, arrays["time"], arrays["intake"]) / 0.7
    assert backflow == pytest.approx(speeds * arrays["area"][0], rel=0.01)


def test_a_sinking_slurry_draws_water_in_through_the_fittings_at_both_ends():
    """The outlet is submerged, so the pipe stays full. The slurry's excess weight drives it all."""
    case = riserflow.make_case(
        riser={
            "injector_depth": 22.0,
            "lift": -2.0,
            "outlet_loss": 60.0,
            "section": [{"length": 21.0, "diameter": 0.3, "loss": 40.0}],
        },
        air={"flow": 0.0},
        liquid={"density": 1000.0},
        solids={"diameter": 0.005, "density": 2650.0, "concentration": 0.3},
        model={"void": "nicklin", "friction": "homogeneous", "friction_factor": 0.02, "solids_slip": "none"},
        transient={"start": "slurry", "duration": 10.0},
    )
    arrays, slurry = riserflow.simulate(case, cells=100).arrays, 700.0 + 0.3 * 2650.0

    def sinking(_, state):
        length, speed = 21.0 - state[0], state[1]
        mass = slurry * length + 1000.0 * state[0]
        losses = 1000.0 * (1.0 + 60.0) + slurry * 40.0 + 0.02 * mass / 0.3
        return speed, ((slurry - 1000.0) * G * length - 0.5 * losses * speed**2) / mass

    times = [2.0, 5.0, 10.0]
    speeds = solve_ivp(sinking, (0.0, 10.0), [0.0, 0.0], t_eval=times, rtol=1e-8).y[1]
    backflow = -np.interp(times, arrays["time"], arrays["intake"]) / 0.7
    assert backflow == pytest.approx(speeds * arrays["area"][0], rel=0.01)


@pytest.mark.parametrize("slurry", [0.3, -0.3])
def test_dissolved_air_is_part_of_the_solution_that_crosses_a_face(slurry, monkeypatch):
    monkeypatch.setattr(faces, "where", np.where)
    monkeypatch.setattr(faces, "any_of", np.any)
    contents = {"liquid_density": 1000.0, "gas_density": 50.0, "dissolved_below": 0.004, "dissolved_above": 0.003}
    face = SimpleNamespace(flow=slurry + 0.1, slurry=slurry, solids=0.1 * slurry, **contents)
    faces.carry_fluids(face)
    assert face.liquid + face.air == pytest.approx(1000.0 * 0.9 * slurry + 50.0 * 0.1, rel=1e-12)
    assert (face.air - 50.0 * 0.1) / face.liquid == pytest.approx(0.004 if slurry > 0.0 else 0.003)
