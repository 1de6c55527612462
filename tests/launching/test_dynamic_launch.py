import math

import numpy as np
import pytest
from launch_samples import barge

from marinica.systems.airbag_launch.dynamic import launch_in_time
from marinica.systems.airbag_launch.steady import BagChoice, Launcher


def in_time(case):
    launcher = Launcher(case)
    steady = launcher.on_bags(BagChoice.of(case), 0.5)
    return steady, *launch_in_time(launcher, case.dynamic, steady)


def test_it_tends_to_the_quasi_static_launch_as_the_speed_falls():
    misses = []
    for speed in (2, 0.2, 0.02):
        case = barge(airbags={"wet_effects": True, "rolling_resistance": 0.02}, dynamic={"winch_speed": speed})
        steady, _, record = in_time(case)
        keel = [launch.keel_heights(np.array([0, 48])).T for launch in (record, steady)]
        gaps = [now - np.interp(record.travel, steady.travel, slow) for now, slow in zip(*keel, strict=True)]
        misses.append(np.trapezoid(np.abs(gaps).mean(axis=0), record.travel) / record.travel[-1])
    assert misses[0] > 4 * misses[1] > 16 * misses[2]
    assert misses[2] < 1e-3
    assert record.working_height.min() == pytest.approx(steady.working_height.min(), abs=0.03)


def test_let_go_on_land_it_runs_as_on_an_inclined_plane():
    case = barge(slipway={"stern_to_water": 60}, airbags={"rolling_resistance": 0.02}, dynamic={"release_travel": 2})
    _, time, record = in_time(case)
    free = (record.travel > 4) & (record.travel < 55)
    slope = math.radians(3)
    expected = 9.80665 * (math.sin(slope) - 0.02 * math.cos(slope))
    assert 2 * np.polyfit(time[free], record.travel[free], 2)[0] == pytest.approx(expected, rel=2e-3)
    assert not record[record.launch.winch.pull][free].any()
    assert record.float_off() is not None


def test_afloat_it_slows_by_the_drag_of_its_section():
    _, time, record = in_time(barge(dynamic={"release_travel": 0, "added_mass_coefficient": 0}, ship={"lcg": 24}))
    afloat = slice(record.afloat_from, None)
    speed = -record[record.launch.body.rates][afloat, 0]
    # m·v' = −ρ·C·A·v²/2 with m = ρ·A·L, so 1/v grows by C/2L each second.
    assert np.polyfit(time[afloat], 1 / speed, 1)[0] == pytest.approx(1 / 96, rel=0.15)
