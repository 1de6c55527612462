"""Problems of the Test Set for IVP Solvers (F. Mazzia and C. Magherini, University of Bari), and its answers."""

import math
import random

import pytest
from engine_models import model_of

import marinica as mr
from marinica import cos, sin


def squeezer_energies(q):
    """Andrews' mechanism of seven bodies: its kinetic and potential energy, and its six loop constraints."""
    beta, theta, gamma, phi, delta, omega, epsilon = q

    def arm(length, angle):
        return length * mr.Vector([cos(angle), sin(angle)])

    quarter = math.pi / 2
    a, b, c = mr.Vector([-0.06934, -0.00227]), mr.Vector([-0.03635, 0.03273]), mr.Vector([0.014, 0.072])
    crank, knee, elbow = arm(7e-3, beta), a + arm(0.04, delta), a + arm(0.04, epsilon - quarter)
    bodies = [
        (0.04325, 2.194e-6, beta, arm(92e-5, beta)),
        (0.00365, 4.410e-7, beta + theta, crank - arm(115e-4, beta + theta)),
        (0.02373, 5.255e-6, gamma, arm(math.hypot(1874e-5, 1043e-5), gamma)),
        (0.00706, 5.667e-7, phi + delta, knee + arm(0.02 - 1421e-5, phi + delta - quarter)),
        (0.07050, 1.169e-5, delta, arm(math.hypot(2308e-5, 916e-5), delta)),
        (0.00706, 5.667e-7, omega + epsilon, elbow + arm(0.02 - 1421e-5, omega + epsilon)),
        (0.05498, 1.912e-5, epsilon, arm(math.hypot(1228e-5, 449e-5), epsilon)),
    ]
    kinetic = sum(m * (mr.der(at) @ mr.der(at)) + inertia * mr.der(turn) ** 2 for m, inertia, turn, at in bodies) / 2
    spring = b + arm(0.02, gamma) + arm(0.018, gamma - quarter) - c
    potential = 4530 * (spring.norm() - 7785e-5) ** 2 / 2 - 33e-3 * beta
    joint = crank - arm(28e-3, beta + theta)
    ends = [
        b + arm(35e-3, gamma - quarter),
        knee + arm(0.02, phi + delta - quarter),
        elbow + arm(0.02, omega + epsilon),
    ]
    return kinetic, potential, mr.Vector(gap for end in ends for gap in joint - end)


@pytest.mark.parametrize("seed", range(3))
def test_andrews_squeezer_in_any_order_of_equations(seed):
    def equations(self):
        kinetic, potential, gaps = squeezer_energies(self.q)
        momenta = mr.gradient(kinetic, mr.der(self.q))
        statements = [*(mr.der(momenta) == mr.gradient(kinetic - potential - self.force @ gaps, self.q)), *(gaps == 0)]
        random.Random(seed).shuffle(statements)
        return statements

    near = [-0.06, None, 0.45, 0.22, 0.49, -0.22, 1.23]
    q = mr.Variable.vector(7, guess=near, start=[None, 0, *[None] * 5])
    result = model_of(equations, q=q, force=mr.Variable.vector(6)).simulate(stop=0.03, rtol=1e-10, atol=1e-12)
    assert result["force"][0, :2] == pytest.approx([98.5668703962411, -6.12268834425566], rel=1e-9)
    final = [15.81077119629904, -15.75637105984298, 0.04082224013073101, -0.5347301163226948, 0.5244099658805304]
    assert result["q"][-1, :5] == pytest.approx(final, rel=1e-7)


TUBES = [(1, 2), (2, 3), (2, 6), (3, 4), (3, 5), (4, 5), (5, 10), (6, 5), (7, 4), (7, 8), (8, 5), (8, 10), (9, 8)]
TUBES += [(11, 9), (11, 12), (12, 7), (12, 8), (13, 11)]


def test_the_water_tube_system():
    """Index 2, with losses that switch between laminar and turbulent."""
    area, viscosity, density, length = math.pi / 4, 1.31e-6, 1e3, 1e3

    def equations(self):
        hours = mr.time / 3600
        supply = 1 - cos(mr.exp(-hours) - 1)
        inflow = {1: supply / 200, 13: supply / 80, 10: -(hours**2) * (3 * hours**2 - 92 * hours + 720) / 1e6}
        for flow, friction, (first, second) in zip(self.flow, self.friction, TUBES, strict=True):
            reynolds = abs(flow) / (viscosity * area)
            roughness = 4e-4 + 18.7 / (mr.where(reynolds > 2300, reynolds, 2300) * mr.sqrt(friction))
            yield 1 / mr.sqrt(friction) == 1.74 - 2 * mr.log(roughness) / math.log(10)
            loss = density * length * flow / area * mr.where(reynolds > 2300, friction * flow / area, 32 * viscosity)
            yield density * length / area * mr.der(flow) == self.p[first - 1] - self.p[second - 1] - loss
            inflow[first], inflow[second] = inflow.get(first, 0) - flow, inflow.get(second, 0) + flow
        for node, net in inflow.items():
            yield net == (200 / (density * 9.8) * mr.der(self.p[node - 1]) if node in (5, 8) else 0)

    flow, friction, p = (mr.Variable.vector(size, guess=guess) for size, guess in ((18, 0), (18, 0.05), (13, 109800)))
    final = model_of(equations, flow=flow, friction=friction, p=p).simulate(stop="17 h", rtol=1e-11, atol=1e-13).final
    assert final["flow"][[0, 3, 6, 9]] == pytest.approx(
        [0.2298488296477430e-2, 0.1589620100314825e-3, 0.3243571480903489e-2, 0.6414613963833099e-3], rel=1e-6
    )
    assert (final["friction[6]"], final["p[4]"]) == pytest.approx((0.04311196778792902, 111126.8591478108), rel=1e-8)


def test_the_ring_modulator():
    def equations(self):
        u1, u2, u3, u4, u5, u6, u7, i1, i2, i3, i4, i5, i6, i7, i8 = self.y
        signal, carrier = 0.5 * sin(2e3 * math.pi * mr.time), 2 * sin(2e4 * math.pi * mr.time)
        drops = [u3 - u5 - u7 - carrier, u6 - u4 - u7 - carrier, u4 + u5 + u7 + carrier, u7 + carrier - u3 - u6]
        d1, d2, d3, d4 = (40.67286402e-9 * (mr.exp(17.7493332 * drop) - 1) for drop in drops)
        storage = [1.6e-8] * 2 + [2e-12] * 4 + [1e-8] + [4.45] * 2 + [5e-4] * 4 + [2e-3] * 2
        currents = [i1 - i3 / 2 + i4 / 2 + i7 - u1 / 25e3, i2 - i5 / 2 + i6 / 2 + i8 - u2 / 25e3]
        currents += [i3 - d1 + d4, d2 - i4 - d3, i5 + d1 - d3, d4 - i6 - d2, d1 + d2 - d3 - d4 - u7 / 50]
        voltages = [-u1, -u2, u1 / 2 - u3 - 17.3 * i3, u4 - u1 / 2 - 17.3 * i4, u2 / 2 - u5 - 17.3 * i5]
        voltages += [u6 - u2 / 2 - 17.3 * i6, signal - u1 - 86.3 * i7, -u2 - 636.3 * i8]
        yield storage * mr.der(self.y) == [*currents, *voltages]

    final = model_of(equations, y=mr.Variable.vector(15)).simulate(stop=1e-3, rtol=1e-8, atol=1e-10).final
    assert final["y"][[0, 1, 6]] == pytest.approx(
        [-0.02339057358486745, -0.007367485485540825, 0.1106761861269975], 1e-7
    )
