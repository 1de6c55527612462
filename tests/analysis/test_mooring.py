import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

import marinica as mr
from marinica.components.hydraulics import Sea
from marinica.components.mooring import Catenary, ChainStiffness, Fender, Line
from marinica.components.vessel import Attachment, Guide, RigidBody, WallSidedBuoyancy


class HeldChain(mr.Component):
    span, height = mr.Input("m", default=90), mr.Input("m", default=15)
    chain = Catenary(anchor=(0, 0, 0), length=100, weight=1000, axial_stiffness=5e8)

    @mr.part
    def guide(self):
        return Guide(at={"surge": self.span, "heave": self.height})

    def equations(self):
        yield mr.connect(self.chain.port, self.guide.port)


class Buoy(mr.Component):
    moorings: tuple[Attachment, ...] = ()
    free: tuple[str, ...] = ("surge", "sway", "heave", "heel", "trim", "yaw")
    sea = Sea()
    body = RigidBody(mass=1e5, gyradii=(2, 2, 2))
    buoyancy = WallSidedBuoyancy(draft=0, displacement=1e5, waterplane_area=50, km=3)

    @mr.part
    def guide(self):
        return Guide(free=self.free)

    def equations(self):
        yield mr.connect(*(part.port for part in (self.body, self.buoyancy, self.guide, *self.moorings)))

    @property
    def energy(self):
        return mr.total(part.energy for part in (self.body, self.buoyancy, *self.moorings))


@pytest.fixture(scope="module")
def held():
    return mr.build(HeldChain())


@given(st.floats(0, 1.1), st.floats(0.01, 1.05), st.floats(1, 3.3), st.floats(0, 3.7), st.floats(7, 10))
def test_the_forces_lay_the_chain_from_anchor_to_fairlead(held, span, height, length, weight, stiffness):
    length, weight, stiffness = 10**length, 10**weight, 10**stiffness
    parameters = {"chain.length": length, "chain.weight": weight, "chain.axial_stiffness": stiffness}
    point = held.initial_state(parameters=parameters, inputs={"span": span * length, "height": height * length})
    H, V = point["chain.horizontal"], point["chain.vertical"]
    hanging = min(V / weight, length)

    def reach(force):
        def slope(share):
            lift = V - weight * hanging * (1 - share**4)
            return 4 * share**3 * force(lift) * (1 / (math.hypot(H, lift) or 1) + 1 / stiffness)

        return hanging * quad(slope, 0, 1, epsabs=1e-10)[0]

    across = reach(lambda lift: H) + (length - hanging) * (1 + H / stiffness)
    assert reach(lambda lift: lift) == approx(height * length, abs=1e-6 * length)
    assert across == approx(span * length, abs=2e-6 * length) or (H == 0 and across > span * length)
    assert point["guide.port.force"][2] == approx(-V)


def test_one_run_goes_from_slack_to_taut_and_back(held):
    result = held.simulate(20, inputs={"span": ([0, 10, 20], [70, 99.5, 70])}, rtol=1e-8)
    H, uplift = result["chain.horizontal"], result["chain.uplift"]
    assert H[0] == H[-1] == 0 and ((H > 0) & (uplift == 0)).any() and uplift.max() > 0
    static = held.steady_curve("span", result["span"][:251:25])
    assert result["chain.tension"][:251:25] == approx(static["chain.tension"], rel=1e-4)


def test_a_vertical_chain_is_a_pendulum_sideways(held):
    point = held.initial_state(inputs={"span": 0, "height": 100.1})
    top, bottom = point["chain.vertical"], point["chain.uplift"]
    stiffness = held.linearize(point, inputs="span", outputs=held.component.guide.reaction[0]).D[0, 0]
    assert stiffness == approx(1 / (math.log(top / bottom) / 1000 + 100 / 5e8), rel=1e-5)


def test_the_seabed_ends_a_run(held):
    with pytest.raises(mr.SolverError, match="come down to the seabed"):
        held.simulate(1, inputs={"span": 50, "height": ([0, 1], [1, -1])})


def test_a_moored_buoy_keeps_its_energy():
    chain = Catenary(anchor=(-28, 3, -10), fairlead=(-1, 0, -1), length=32, weight=800, axial_stiffness=2e7)
    line = Line(anchor=(20, 0, 2), fairlead=(1, 0.5, 0), length=19.5, stiffness=2e4)
    law = ChainStiffness(k1=1e5, k3=2e5, k1_down=0, point=(0, 1, 0))
    model = mr.build(Buoy(moorings=(chain, line, law)))
    result = model.simulate(20, start={"body.rates[0]": 3, "body.rates[2]": 1}, rtol=1e-9, atol=1e-10)
    assert result["moorings[0].horizontal"].min() == 0 and result["moorings[0].uplift"].max() > 0
    assert np.ptp(result[model.component.energy]) < 1e-5 * 5e5


def test_a_line_never_pushes_and_a_fender_never_pulls():
    line = Line(anchor=(0, -10, 0), length=10.5, stiffness=4e5, damping=5e4)
    fender = Fender(point=(0, -2, 0), face=(0, -2.5, 0), normal=(0, 2, 0), stiffness=9e5)
    model = mr.build(Buoy(moorings=(line, fender), free=("sway",)))
    result = model.simulate(10, points=4001, start={"body.rates[1]": -1}, rtol=1e-9)
    assert result["moorings[1].load"].max() == approx(math.sqrt(9e5 * 1e5), rel=1e-4)
    assert result["moorings[0].tension"].min() == result["moorings[1].load"].min() == 0
    energy = result[model.component.energy]
    assert np.diff(energy).max() < 1 and energy[-1] < energy[0] - 1e4
