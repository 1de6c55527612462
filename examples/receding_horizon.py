"""Hold a boat on station against a current that the controller does not know: plan, apply the first step, plan again.

The problem is stated and saved once. The loop calls only the saved CasADi function.
"""

import casadi

import marinica as mr

STEP, HORIZON = 5.0, 60.0


class Boat(mr.Component):
    mass: mr.Parameter = mr.Parameter("kg", "Mass, with the added mass", default="80 t")
    drag: mr.Parameter = mr.Parameter("kg/m", "Drag over the square of the speed through the water", default=2500)
    current: mr.Parameter = mr.Parameter("m/s", "Speed of the water", default=0)
    thrust = mr.Input("N", "Thrust", min="-8 kN", max="8 kN")
    position = mr.Variable("m", "Distance from the station", start=-40)
    speed = mr.Variable("m/s", "Speed over the ground", start=0)

    def equations(self) -> mr.Equations:
        through_water = self.speed - self.current
        yield mr.der(self.position) == self.speed
        yield self.mass * mr.der(self.speed) == self.thrust - self.drag * through_water * abs(through_water)


boat = Boat()
model = mr.build(boat)
problem = mr.OptimalControl(model, duration=HORIZON)
problem.minimize(problem.integral(boat.position**2 + (boat.thrust / 4000) ** 2))
problem.subject_to(abs(boat.speed) <= 1.2)
problem.save("station.casadi", parameters=[], start=["position", "speed"], outputs=["thrust"], mesh=12)

plan = casadi.Function.load("station.casadi")
state = model.initial_state(parameters={"current": -0.4}, inputs={"thrust": 0})
for _ in range(20):
    found = plan(**{"initial(position)": state["position"], "initial(speed)": state["speed"]})
    order = state.time + found["time"].full().ravel(), found["thrust"].full().ravel()
    state = model.simulate(state.time + STEP, start=state, inputs={"thrust": order}).final
    print(f"{state.time:4.0f} s  {state['position']:7.2f} m  {state['speed']:5.2f} m/s  {state['thrust']:6.0f} N")
