"""Compose a zigzag trial from components, and write the noisy logs that the identification example reads."""

import numpy as np

import marinica as mr
from marinica.components.steering import NomotoShip, Rudder, Zigzag


class Trial(mr.Component):
    ship = NomotoShip(
        gain=0.03,
        t1=124,
        t2=16,
        t3=46,
        nu1=40,
        nu2=16000,
        stability=-1,
        rudder_offset="0.8 deg",
        start_rudder="0.8 deg",
    )
    rudder = Rudder(max_rate="2.33 deg/s", start_angle="0.8 deg")
    helmsman = Zigzag(angle="10 deg", overshoots=10)

    def equations(self) -> mr.Equations:
        yield mr.connect(self.helmsman.order, self.rudder.order)
        yield mr.connect(self.rudder.angle, self.ship.rudder)
        yield mr.connect(self.ship.heading, self.helmsman.heading)
        yield mr.connect(self.ship.yaw_rate, self.helmsman.yaw_rate)


model = mr.build(Trial())
noise = np.random.default_rng(7)
for name, degrees in {"10": 10, "25": 25, "20_port": -20}.items():
    run = model.simulate(stop=1200, points=601, parameters={"helmsman.angle": f"{degrees} deg"})
    rudder, heading, rate = (np.degrees(run[key]) for key in ("rudder.angle", "ship.heading", "ship.yaw_rate"))
    columns = [
        run.time,
        noise.normal(rudder, 0.05),
        noise.normal(heading + 350, 0.1) % 360,
        noise.normal(60 * rate, 0.3),
    ]
    header = "Simulated with seeded noise, not measured\ntime [s],rudder [deg],heading [deg],rate of turn [deg/min]"
    np.savetxt(
        f"simulated_zigzag_{name}.csv", np.column_stack(columns), "%.0f,%.2f,%.2f,%.2f", header=header, comments=""
    )
