"""The published dock's fastest lift within limits on pump flow and vertical speed, exported for plain CasADi."""

import casadi

import marinica as mr
from marinica.systems.dock import Dock, DockedShip, IdealBallast


class Lift(Dock):
    """All tanks drain alike, so one flow is the only control."""

    most_flow: mr.Parameter = mr.Parameter("m^3/s", "What the pumps deliver", default=3)
    most_speed: mr.Parameter = mr.Parameter("m/s", "Largest speed of rising", default="1.5 mm/s")
    flow = mr.Input("m^3/s", "Flow out of the tanks", min=0, default=0)

    def equations(self) -> mr.Equations:
        yield self.ballast.flows == -self.flow / self.ballast.count


# The lift starts with the ship just seated on its blocks.
dock = Lift(free=["heave"], ballast=IdealBallast(), ship=DockedShip(), start_draft=7.8)
model = mr.build(dock)

# The waterplane jumps as the pontoon deck comes dry, so a phase ends there. Each change of flow takes a minute.
phases = {"opening": "1 min", "awash": ("5 min", "3 h"), "opening further": "1 min", "dry": ("1 min", "1 h")}
problem = mr.OptimalControl(model, duration=phases, start=model.initial_state())
awash, dry = problem.phases["awash"], problem.phases["dry"]
problem.minimize(problem.duration)
problem.subject_to(dock.flow <= dock.most_flow, name="pump flow")
problem.subject_to(problem.initial(dock.flow) == 0, abs(mr.der(dock.flow)) <= dock.most_flow / 60, name="regulators")
problem.subject_to(dock.hull.body.rates[2] <= dock.most_speed, name="vertical speed")
problem.subject_to(awash.final(dock.hull.draft) == 3.002, problem.final(dock.hull.draft) == 2.5, name="drafts")

# One straight piece of flow in each phase is what a crew can follow.
solution = problem.solve(guess={dock.flow: 1.5, awash.duration: 3800, dry.duration: 980}, mesh=1, refine=False)
by_hand = 4.8 / 1.5e-3 + 0.5 * 60 * 49 / 3
print(f"The fastest lift takes {solution.duration:.0f} s; with flows that could jump it would take {by_hand:.0f} s.")
print(solution.replay())
solution.plot("hull.draft", "flow", "hull.body.rates[2]").savefig("fastest_lift.png")

# The saved function needs only CasADi, and plans again for other limits.
problem.save("fastest_lift.casadi", parameters=["most_flow", "most_speed"], outputs=["flow", "hull.draft"])
plan = casadi.Function.load("fastest_lift.casadi")
print(f"With a pump lost it takes {float(plan(most_flow=2.5, most_speed=1.5e-3)['objective']):.0f} s.")
