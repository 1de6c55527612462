import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from launch_samples import barge
from scipy.optimize import brentq, fsolve

import marinica as mr
from marinica.components.hulls import float_with_free_trim, immerse
from marinica.components.hulls.immersion import earth_axes
from marinica.components.launching import Airbag
from marinica.systems import run_case
from marinica.systems.airbag_launch.bending import bending_moments
from marinica.systems.airbag_launch.steady import BagChoice, Launcher

G, SLOPE = 9.80665, math.radians(3)
WEIGHT = 600e3 * G
TANKER_FORM = {"form": "tanker", "design_draft": 3, "block_coefficient": 0.8}


def launched(case, step=2.0, also=None):
    return Launcher(case).on_bags(BagChoice.of(case), step, also)


def row_at(record, travel):
    return int(abs(record.travel - travel).argmin())


def barge_by_hand(travel, line_load):
    """The barge's least working height from a separate small-angle balance, with its buoyancy by fine strips."""
    bags = 48 + travel / 2 - 4.1 * (np.arange(60) + 0.5)
    bags = bags[(bags > 0) & (bags <= 48) & (4 - travel + bags > -50)]
    x = np.linspace(0, 48, 2001)

    def unbalance(unknowns):
        stern, tilt = unknowns
        reactions = 10 * line_load(np.maximum(1.5 - stern - tilt * bags, 0))
        drafts = np.maximum(-(4 - travel + x) * math.sin(SLOPE) - (stern + tilt * x) * math.cos(SLOPE), 0)
        lift, cos, sin = 1025 * G * 10 * drafts, math.cos(SLOPE + tilt), math.sin(SLOPE + tilt)
        carried = WEIGHT - np.trapezoid(lift, x)
        moment = reactions @ bags + np.trapezoid(lift * (x * cos - drafts / 2 * sin), x) - WEIGHT * (23 * cos - 2 * sin)
        return reactions.sum() - carried * math.cos(SLOPE), (moment - carried * math.sin(SLOPE) * 48 * tilt) / 48

    stern, tilt = fsolve(unbalance, [1.0, 0.0])
    return (stern + tilt * bags).min()


def test_a_bag_carries_what_the_makers_tables_say():
    model = mr.build(Airbag(diameter=2, pressure="80 kPa"))
    bag, state = model.component, model.initial_state()
    assert state[bag.line_load(0.3 * bag.diameter)] == pytest.approx(176e3, rel=1e-3)
    assert state[bag.line_load(1.2 * bag.diameter)] == 0
    assert state[bag.line_load(0 * bag.diameter)] > 10 * 176e3


@pytest.mark.parametrize(
    ("sealed", "line_load"),
    [
        (False, lambda w: 60e3 * math.pi * w / 2),
        # Boyle's law on a section of two half circles and a rectangle.
        (True, lambda w: (161325 * 1.5**2 / ((1.5 - w) ** 2 + 2 * w * (1.5 - w)) - 101325) * math.pi * w / 2),
    ],
)
def test_working_heights_agree_with_a_separate_solution(sealed, line_load):
    travels = np.array([0, 13, 31, 47, 58, 70])
    record = launched(barge(airbags={"sealed": sealed}), also=travels)
    found = [record.working_height[row_at(record, travel)] for travel in travels]
    assert found == pytest.approx([barge_by_hand(travel, line_load) for travel in travels], abs=0.003)


@settings(max_examples=6)
@given(
    shaped=st.booleans(),
    mass=st.floats(300e3, 800e3),
    lcg=st.floats(21, 27),
    slope=st.floats(0.02, 0.09),
    length_in_water=st.floats(0, 70),
    spacing=st.floats(2.5, 7),
    sealed=st.booleans(),
    wet_effects=st.booleans(),
    resistance=st.floats(0, 0.04),
)
def test_any_launch_balances_never_pulls_and_ends_afloat(
    shaped, mass, lcg, slope, length_in_water, spacing, sealed, wet_effects, resistance
):
    case = barge(
        ship={"mass": mass, "lcg": lcg, **(TANKER_FORM if shaped else {})},
        slipway={"slope": slope, "length_in_water": length_in_water},
        airbags={"spacing": spacing, "sealed": sealed, "wet_effects": wet_effects, "rolling_resistance": resistance},
    )
    record, hull, weight = launched(case), case.ship.build_hull(), mass * G
    launch, (stations, reactions) = record.launch, record.supports
    assert reactions.min() >= 0

    # Add up everything in earth axes, with the hull's buoyancy from its exact mesh.
    uphill, normal = np.array([math.cos(slope), math.sin(slope)]), np.array([-math.sin(slope), math.cos(slope)])
    up, poses, pulls = np.array([0, 1]), record[launch.ground.port.q], record[launch.winch.pull]
    gaps, drifted = record[launch.train.bags.gap], record[launch.train.bags.buoyancy_place]
    for row, (travel, (x, _, z, _, trim, _)) in enumerate(zip(record.travel, poses, strict=True)):
        turn = earth_axes(0, trim)[::2]
        wet = immerse(hull, -z / math.cos(trim) + 24 * math.tan(trim), trim=trim)
        forces = [
            ((x, z) + turn @ (lcg, 0, 2), -weight * up),
            ((x, z) + turn @ wet.centre, 1025 * G * wet.volume * up),
            ((x, z) + turn @ (48, 0, 0), pulls[row] * uphill),
        ]
        for bag, (station, reaction) in enumerate(zip(stations[row], reactions[row], strict=True)):
            forces.append(((4 - travel + station) * uphill, reaction * normal))
            if bag < gaps.shape[1]:
                forces.append((gaps[row, bag] * normal, resistance * reaction * uphill))
                forces.append(
                    (drifted[row, bag] * uphill + gaps[row, bag] * normal, record.bags.buoyancy[row, bag] * up)
                )
        (px, pz), (fx, fz) = np.transpose(forces, (1, 2, 0))
        moment = (px - x) @ fz - (pz - z) @ fx
        assert np.array([fx.sum(), fz.sum(), moment / 48]) / weight == pytest.approx([0, 0, 0], abs=4e-3)

    free = float_with_free_trim(hull, mass / 1025, (lcg, 0, 2))
    assert record.float_off() is not None
    assert record.drafts[-1].mean() == pytest.approx(free.draft, abs=0.005)
    assert poses[-1, 4] == pytest.approx(free.trim, abs=3e-4)
    assert abs(bending_moments(record)[1][:, [0, -1]]).max() < 1e-6 * weight * 48


def test_the_pattern_repeats_every_two_spacings_and_the_winch_holds_the_slope_less_the_resistance():
    case = barge(slipway={"stern_to_water": 30}, airbags={"rolling_resistance": 0.02})
    record = launched(case, also=np.array([1, 5.1, 9.2]))
    one, half, whole = (record.working_height[row_at(record, travel)] for travel in (1, 5.1, 9.2))
    assert whole == pytest.approx(one)
    assert abs(half - one) > 0.01
    assert record[record.launch.winch.pull][0] == pytest.approx(WEIGHT * (math.sin(SLOPE) - 0.02 * math.cos(SLOPE)))
    past_the_end = 30 - record.travel[:, None] + record.bags.station < -50
    assert past_the_end.any()
    assert not record.bags.reaction[past_the_end].any()


def test_wet_bags_lift_lose_and_drift():
    record = launched(barge(airbags={"wet_effects": True}, slipway={"length_in_water": 90}), also=np.array([70.0]))
    row, bags = row_at(record, 70), record.bags
    nominal = 4 - 70 + bags.station[row]
    places, height, lift = record[record.launch.train.bags.buoyancy_place][row], bags.height[row], bags.buoyancy[row]
    depth = -nominal * math.sin(SLOPE) - height * math.cos(SLOPE)
    loaded = np.flatnonzero((bags.reaction[row] > 0) & (depth > 0))
    width = math.pi * (1.5 - height) / 2
    by_hand = 1025 * G * 10 * (math.pi * height**2 / 4 + height * width - depth * width)
    assert len(loaded)
    assert lift[loaded] == pytest.approx(by_hand[loaded])
    adrift = np.flatnonzero(bags.present[row] & (record[record.launch.train.bags.gap][row] > 1.65))
    assert len(adrift) > 1
    assert places[adrift] == pytest.approx(places[adrift - 1] - 1.5)
    assert lift[adrift] == pytest.approx(1025 * G * 10 * math.pi * 1.5**2 / 4)
    assert not bags.buoyancy[0].any()
    assert not bags.buoyancy[-1].any()


def test_bending_moment_of_a_central_load_afloat():
    weights = [[0, 48, 400e3], [20, 28, 200e3]]
    sections, moments = bending_moments(launched(barge(ship={"lcg": 24, "weights": weights})))
    assert moments[-1, sections == 24] == pytest.approx(-200e3 * G * (48 - 8) / 8)


def test_rigid_ways_pivot_as_the_textbook_says():
    record = Launcher(barge(slipway={"length_in_water": 90})).on_ways(1.0, 0.5)
    hull, cos, sin = barge().ship.build_hull(), math.cos(SLOPE), math.sin(SLOPE)

    def wet(travel):
        return immerse(hull, (travel - 4 - 24) * math.tan(SLOPE) - 1.0, trim=-SLOPE)

    def moment_about_the_poppet(travel):
        (x, _, z), volume = wet(travel).centre, wet(travel).volume
        return 1025 * volume * ((48 - x) * cos + z * sin) - 600e3 * (25 * cos + 2 * sin)

    lift = brentq(moment_about_the_poppet, 30, 90)
    assert record.stern_lift() == pytest.approx(lift, abs=0.6)
    poppet = record.supports[1][record.travel >= record.stern_lift(), 1].max()
    assert poppet == pytest.approx((WEIGHT - 1025 * G * wet(lift).volume) * cos, rel=0.02)


def test_the_hull_touches_a_dry_slipway_when_a_triangle_of_reactions_says_so():
    # Close bags act as an elastic bed. Pressed flat at the end, a triangle of length c carries k·D·c/2 at c/3.
    case = barge(ship={"kg": 0}, airbags={"diameter": 1.0, "spacing": 1.6})
    bearing = 2 * WEIGHT * math.cos(SLOPE) / (10 * 60e3 * math.pi / 2 / 1.6 * 1.0)
    assert Launcher(case).dry(BagChoice.of(case)).touch() == pytest.approx(54 + 23 - bearing / 3, abs=1.6)


@pytest.mark.parametrize(
    ("changes", "finding", "key"),
    [
        ({"airbags": {"pressure": 22e3}}, "bottoms out at", "bottoming_travel_m"),
        (
            {"slipway": {"length_in_water": 0}, "airbags": {"pressure": 35e3}},
            "strikes the slipway's end at",
            "strike_travel_m",
        ),
        ({"slipway": {"length_in_water": 0}}, "bow leaves the bags at", "tipping_travel_m"),
    ],
)
def test_mishaps_are_findings_with_their_travel(changes, finding, key):
    outcome = run_case(barge(**changes))
    assert f"{finding} {outcome.results[key]:.1f} m of travel" in " ".join(outcome.findings)
    assert not outcome.passed
    assert outcome.results["float_off_travel_m"] > outcome.results[key]
