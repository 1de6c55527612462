"""Pumps, pipes, valves and tanks against closed forms, and the networks of the dock and the heavy-lift ship."""

import math

import numpy as np
import pytest
from ballast_networks import AntiHeeling, DockNetwork
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

import marinica as mr
from marinica.components.hydraulics import (
    BallastTank,
    CentrifugalPump,
    CheckValve,
    OpenSea,
    Pipe,
    Pump,
    Sea,
    Valve,
)

G, CAPACITY = 9.80665, 3 * 294 + 9 * 60


class Feed(mr.Component):
    """The sea, some two-ports in series, and a tank."""

    chain: list
    tank: BallastTank
    depth: mr.Parameter = mr.Parameter("m", default=0)
    sea = Sea()
    chest = OpenSea()

    def equations(self):
        yield self.chest.depth == self.depth
        outlets = [self.chest.port, *(link.outlet for link in self.chain)]
        for outlet, inlet in zip(outlets, [*(link.inlet for link in self.chain), self.tank.port], strict=True):
            yield mr.connect(outlet, inlet)


def box(level=0.0, height=10):
    return BallastTank(heights=[height], areas=[20], start_volume=20 * level)


def volumes(result, count=10):
    return np.array([result[f"tanks[{i}].volume"] for i in range(count)])


def flows(snapshot, count=10):
    return np.array([snapshot[f"filling.regulators[{i}].flow"] for i in range(count)])


@pytest.fixture(scope="module")
def dock():
    return mr.build(DockNetwork())


def test_a_tank_floods_through_a_valve_as_torricelli_says():
    result = mr.build(Feed(chain=[Valve(diameter=0.2, loss=2.5)], tank=box(0.01), depth=4)).simulate(1500)
    speed = math.pi * 0.01 / 20 * math.sqrt(2 * G / 2.5)
    head = np.maximum(math.sqrt(3.99) - speed * result.time / 2, 0) ** 2
    assert result["tank.level"] == pytest.approx(4 - head, abs=2e-4)


@pytest.mark.parametrize(("depth", "final"), [(6, 6), (1, 3)])
def test_a_check_valve_passes_one_way(depth, final):
    result = mr.build(Feed(chain=[CheckValve(diameter=0.2)], tank=box(3), depth=depth)).simulate(2000)
    assert result["tank.level"][-1] == pytest.approx(final, abs=1e-4)


@pytest.mark.parametrize(("depth", "level"), [(30, 10), (-5, 0)])
def test_the_sea_can_neither_overfill_nor_overdrain_a_tank(depth, level):
    result = mr.build(Feed(chain=[Pipe(length=10, diameter=0.3)], tank=box(3), depth=depth)).simulate(2000)
    assert 0 <= result["tank.level"].min() <= result["tank.level"].max() <= 10
    assert result["tank.level"][-1] == pytest.approx(level, abs=1.1e-3)


def test_a_valve_sticks_shut_at_its_time():
    result = mr.build(Feed(chain=[Valve(diameter=0.2, fails_at=50)], tank=box(), depth=9)).simulate(times=[49, 52, 900])
    assert result["tank.level"][0] < result["tank.level"][1] == pytest.approx(result["tank.level"][2], rel=1e-5)


def test_a_centrifugal_pump_works_where_its_curve_meets_the_pipes():
    chain = [CentrifugalPump(rated_flow=0.2, rated_head=6, shutoff_head=8), Pipe(length=50, diameter=0.25, fittings=3)]
    result = mr.build(Feed(chain=chain, tank=box(2))).simulate(4000)
    flow = brentq(lambda q: 8 - 2 * (q / 0.2) ** 2 - 2 - 7 * (q / (math.pi * 0.25**2 / 4)) ** 2 / (2 * G), 0, 1)
    assert result["chain[0].flow"][0] == pytest.approx(flow, rel=1e-5)
    assert result["tank.level"][-1] == pytest.approx(8, abs=1e-3)


def test_a_tank_of_changing_area_gives_its_level_centroid_and_surface():
    tank = BallastTank(heights=[2, 5, 6], areas=[10, 40, 8], top_areas=[40, 40, 4])
    model = mr.build(Feed(chain=[Pump(rated_flow=1)], tank=tank))
    result, tank = model.simulate(175, points=12), model.component.tank

    def area(z):
        return 10 + 15 * z if z <= 2 else 40 if z <= 5 else 8 - 4 * (z - 5)

    assert result.final[tank.capacity] == pytest.approx(176)
    for volume, level, centroid, surface in np.transpose(
        [result.time, result[tank.level], result[tank.centroid], result[tank.surface_area]]
    ):
        assert quad(area, 0, level, points=[2, 5])[0] == pytest.approx(volume, abs=1e-7)
        assert quad(lambda z: z * area(z), 0, level, points=[2, 5])[0] == pytest.approx(centroid * volume, abs=1e-7)
        assert surface == pytest.approx(area(level))


def test_impossible_tanks_are_refused():
    with pytest.raises(mr.ModelError, match="heights that rise"):
        mr.build(Feed(chain=[Pump(rated_flow=1)], tank=BallastTank(heights=[3, 2], areas=[1, 1])))
    with pytest.raises(mr.ModelError, match="one area for each"):
        mr.build(Feed(chain=[Pump(rated_flow=1)], tank=BallastTank(heights=[3, 4], areas=[1])))
    with pytest.raises(mr.SolverError, match="past full or empty"):
        mr.build(Feed(chain=[Pump(rated_flow=1)], tank=box(11))).simulate(1)


def test_a_regulator_follows_its_order_as_a_critically_damped_servo(dock):
    result = dock.simulate(100, inputs={"fill": 6}, rtol=1e-8)
    t = result.time / 10
    assert result["filling.regulators[3].flow"] == pytest.approx(0.06 * (1 - (1 + t) * np.exp(-t)), abs=1e-8)
    assert result["filling.unloader.spill.q"] == pytest.approx(10 * result["filling.regulators[3].flow"] - 1)


def test_regulators_that_ask_too_much_share_the_delivery_whatever_the_levels(dock):
    parameters = {"regulator_flow": 0.3, "filling.regulators[0].rated_flow": 0.9, "tanks[1].start_volume": 1200}
    result = dock.simulate(300, inputs={"fill": 10}, parameters=parameters)
    assert flows(result).sum(axis=0).max() <= 1 + 1e-8
    assert flows(result.final) == pytest.approx(np.array([3, *[1] * 9]) / 12)


def test_the_line_stands_one_margin_above_the_tanks(dock):
    final = dock.simulate(3000, inputs={"fill": 5}).final
    assert final["filling.unloader.line.p"] == pytest.approx(1020 * G * final["tanks[0].level"] + 2e4)


def test_a_full_tank_leaves_its_share_to_the_others(dock):
    parameters = {"regulator_flow": 0.3, "tanks[0].start_volume": 1400}
    final = dock.simulate(1000, inputs={"fill": 10}, parameters=parameters).final
    assert final["tanks[0].volume"] == pytest.approx(CAPACITY, rel=1e-4)
    assert flows(final) == pytest.approx([0, *[1 / 9] * 9], abs=1e-6)


def test_stuck_valves_and_a_lost_pump():
    network = DockNetwork(regulator_flow=0.3, stuck={0: (500, 1), 1: (500, 0)}, lost=(1000, *[None] * 5))
    result = mr.build(network).simulate(times=[490, 990, 1490, 2000], inputs={"fill": ([1500, 1500], [10, 0])})
    expected = [[0.1] * 10, [1 / 9, 0, *[1 / 9] * 8], [5 / 54, 0, *[5 / 54] * 8], [0.3, *[0] * 9]]
    assert pytest.approx(np.array(expected), abs=1e-6) == flows(result).T


def test_a_line_without_pumps_passes_nothing():
    result = mr.build(DockNetwork(lost=(100,))).simulate(times=[102, 5000], inputs={"fill": 10})
    assert volumes(result)[:, 1] == pytest.approx(volumes(result)[:, 0], abs=1e-5)


def test_head_curves_and_a_main_slow_the_line_as_the_tanks_fill():
    model = mr.build(DockNetwork(curved=True, regulator_flow=0.3))
    final = model.simulate(7000, inputs={"fill": 10}).final
    lift = final["tanks[0].level"] + 2e4 / (1020 * G)
    friction = 0.02 * 100 / 0.6 / (math.pi * 0.09) ** 2 / (2 * G)
    assert flows(final).sum() == pytest.approx(math.sqrt((20 - lift) / (5 + friction)), rel=1e-5)


@given(
    orders=st.lists(st.tuples(st.floats(0, 10), st.floats(0, 10)), min_size=4, max_size=4),
    starts=st.lists(st.floats(0, CAPACITY), min_size=10, max_size=10),
    rating=st.floats(0.02, 0.6),
)
def test_water_is_conserved_and_tanks_stay_between_empty_and_full(dock, orders, starts, rating):
    times, (fill, drain) = [0, 5e3, 1e4, 2e4], zip(*orders, strict=True)
    parameters = {"regulator_flow": rating} | {f"tanks[{i}].start_volume": start for i, start in enumerate(starts)}
    result = dock.simulate(3e4, inputs={"fill": (times, fill), "drain": (times, drain)}, parameters=parameters)
    held = volumes(result)
    assert held.sum(axis=0) - sum(starts) == pytest.approx(result["taken"], abs=1e-7)
    assert -1e-3 < held.min() <= held.max() < CAPACITY + 1e-3
    assert flows(result).sum(axis=0).max() <= 1 + 1e-8


def test_an_anti_heeling_pump_moves_water_both_ways_and_stops_at_an_empty_tank():
    speed = ([0, 100, 100, 1000], [0.5, 0.5, -1, -1])
    result = mr.build(AntiHeeling()).simulate(times=[100, 300, 1000], inputs={"speed": speed})
    assert result["port_tank.volume"][:2] == pytest.approx([125, 225])
    assert 0 < result["starboard_tank.volume"][2] < 0.04
    assert result["port_tank.volume"] + result["starboard_tank.volume"] == pytest.approx(300, abs=1e-9)


def test_an_optimiser_finds_the_fastest_filling_of_empty_tanks():
    model = mr.build(DockNetwork(count=2, regulator_flow=0.4))
    problem = mr.OptimalControl(model, duration=(100, 20000))
    problem.minimize(problem.duration)
    problem.subject_to(problem.final(model["tanks[0].volume"]) == 500)
    assert problem.solve().objective == pytest.approx(500 / 0.4 + 2 * 10, rel=1e-4)  # the servo lags by 2T
