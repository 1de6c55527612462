import numpy as np
import pytest
from scipy.integrate import simpson

import marinica as mr
from marinica.components.hydraulics import Sea
from marinica.components.vessel import Damping, Guide, RigidBody, Wind


class Blown(mr.Component):
    sea = Sea()
    hull = RigidBody(mass="10 t", centre=(0, 0, 1), gyradii=(1, 3, 3))
    wind = Wind(speed=20, direction="60 deg", areas=(8, 25), centre=(2, 0, 2))
    water = Damping(linear=(500, 900, 0, 0, 0, 4000))
    guide = Guide(free=("surge", "sway", "yaw"))

    def equations(self):
        yield mr.connect(self.hull.port, self.wind.port, self.water.port, self.guide.port)


def test_the_energy_gained_is_the_work_applied_less_that_dissipated():
    boat = Blown()
    result = mr.build(boat).simulate(stop=30, points=1001, rtol=1e-9)
    gained = np.diff(result[boat.hull.energy][[0, -1]])[0]
    assert gained > 1e4
    power = result[boat.wind.applied_power - boat.water.dissipated_power]
    assert simpson(power, x=result.time) == pytest.approx(gained)
