import math

import numpy as np
import pytest
from engine_models import GRAVITY, Ball, Capacitor, Chain, Diode, Inductor, Resistor, Source, circuit, model_of

import marinica as mr

both_paths = pytest.mark.parametrize("compiled", [False, None])


def states(**starts):
    return {name: mr.Variable(start=start) for name, start in starts.items()}


@both_paths
@pytest.mark.parametrize("points", [2, 777])
def test_bounces_are_exact_on_any_grid(points, compiled):
    result = mr.build(Ball()).simulate(stop=3, points=points, compiled=compiled)
    fall = math.sqrt(2 / GRAVITY)
    assert [event.time for event in result.events] == pytest.approx(fall * (9 - 10 * 0.8 ** np.arange(1, 7)), abs=1e-10)
    assert (result.events[0].name, result.events[0]["v"]) == ("bounce", pytest.approx(-GRAVITY * fall))


@pytest.mark.parametrize("restitution", [0.95, 0.8, 0.3, 0.05, 0.002])
def test_endless_bounces_stop_at_their_limit(restitution):
    with pytest.raises(mr.SolverError, match=r"`h < 0` chatters[^\n]*\n.*engine_models.py:\d+") as caught:
        mr.build(Ball(restitution=restitution)).simulate(stop=30)
    assert caught.value.time == pytest.approx(math.sqrt(2 / GRAVITY) * (1 + restitution) / (1 - restitution), rel=1e-3)
    assert caught.value.result["h"].min() > -1e-9


def test_sliding_is_called_chatter():
    with pytest.raises(mr.SolverError, match="`x > 0` chatters") as caught:
        model_of(lambda self: [mr.der(self.x) == mr.where(self.x > 0, -1, 1)], **states(x=1)).simulate(stop=2)
    assert 1 < caught.value.time < 1 + 400 * 1e-8  # two rounds of 100 switches, the second a band of atol apart


def test_a_condition_that_contradicts_itself_is_named():
    with pytest.raises(mr.SolverError, match="`y > 0` contradicts itself"):
        model_of(lambda self: [self.y == mr.where(self.y > 0, -1, 1)], y=mr.Variable()).simulate(stop=1)


@both_paths
@pytest.mark.parametrize("level", [0.0, 0.9, 0.99999])
def test_no_brief_window_of_time_is_stepped_over(level, compiled):
    model = model_of(lambda self: [mr.der(self.x) == mr.where(mr.sin(7 * mr.time) > level, 1, 0)], **states(x=0))
    result = model.simulate(stop=20 * math.pi / 7, points=2, compiled=compiled)
    assert result["x"][-1] == pytest.approx(20 * math.acos(level) / 7, rel=1e-8)


@both_paths
def test_no_thin_wall_is_stepped_over(compiled):
    def equations(self):
        yield mr.der(self.x) == 1
        yield mr.der(self.inside) == mr.where((self.x - 700) ** 2 < 1e-4, 1, 0)
        yield mr.der(self.bump) == mr.maximum(0, 1e-2 - (self.x - 300) ** 2)

    result = model_of(equations, **states(x=0, inside=0, bump=0)).simulate(stop=1000, points=2, compiled=compiled)
    assert (result["inside"][-1], result["bump"][-1]) == pytest.approx((0.02, 4e-3 / 3), rel=1e-4)


def test_simultaneous_events_read_the_values_before_either():
    def equations(self):
        yield mr.der(self.x) == 1
        yield mr.when(self.x > 1, mr.reinit(self.a, mr.pre(self.b)))
        yield mr.when(3 * self.x > 3, mr.reinit(self.b, mr.pre(self.a)))
        yield mr.when(self.a > 1.5, mr.reinit(self.x, 10))

    result = model_of(equations, a=mr.Discrete(start=1), b=mr.Discrete(start=2), **states(x=0)).simulate(stop=2)
    assert (result["a"][-1], result["b"][-1], result["x"][-1]) == pytest.approx((2, 1, 11))


def test_two_events_that_disagree_are_refused():
    def equations(self):
        yield mr.when(mr.time > 1, mr.reinit(self.a, 1))
        yield mr.when(mr.time > 1, mr.reinit(self.a, 2))

    with pytest.raises(mr.SolverError, match="two events set a at once"):
        model_of(equations, a=mr.Discrete()).simulate(stop=2)


@both_paths
def test_an_event_on_an_algebraic_variable_in_both_directions(compiled):
    def equations(self):
        yield self.z**3 + self.z == 4 * mr.sin(mr.time)
        yield mr.when(self.z > 1, name="up")
        yield mr.when(self.z < 1, name="down")

    events = model_of(equations, z=mr.Variable()).simulate(stop=7, compiled=compiled).events
    assert [event.name for event in events] == ["up", "down", "up"]
    assert [event.time for event in events] == pytest.approx(np.array([1, 5, 13]) * math.pi / 6, abs=1e-8)


def test_a_clock_ticks_exactly_and_at_the_stop():
    def equations(self):
        yield mr.when(mr.time >= 0.25 * (self.ticks + 1), mr.reinit(self.ticks, mr.pre(self.ticks) + 1))

    result = model_of(equations, ticks=mr.Discrete()).simulate(stop=2, points=9)
    assert [event.time for event in result.events] == [0.25 * k for k in range(1, 9)]
    assert list(result["ticks"]) == list(range(9))


def test_a_relay_holds_between_its_thresholds():
    def equations(self):
        yield self.on == mr.where(self.x < 0.4, 1, mr.where(self.x > 0.6, 0, mr.pre(self.on)))
        yield mr.der(self.x) == self.on - self.x
        yield mr.when(self.on == 0)

    result = model_of(equations, on=mr.Discrete(), **states(x=0)).simulate(stop=4, rtol=1e-9, atol=1e-11)
    assert result["on"][0] == 1
    assert np.diff([event.time for event in result.events]) == pytest.approx(2 * math.log(1.5), rel=1e-7)


def test_a_clutch_slips_locks_and_breaks_away():
    """Two unit inertias, a torque equal to the time on the first, and friction up to 1."""

    def equations(self):
        slip = self.a - self.b
        yield mr.der(self.a) == mr.time - self.torque
        yield mr.der(self.b) == self.torque
        yield mr.where(self.direction == 0, mr.der(slip), self.torque - self.direction) == 0
        yield mr.when((self.direction != 0) & (self.direction * slip < 0), mr.reinit(self.direction, 0))
        yield mr.when((self.direction == 0) & (self.torque > 1), mr.reinit(self.direction, 1))

    model = model_of(equations, torque=mr.Variable(), direction=mr.Discrete(start=1), **states(a=1.5, b=0))
    result = model.simulate(stop=4, rtol=1e-9, atol=1e-11)
    assert [event.time for event in result.events] == pytest.approx([1, 2], abs=1e-4)
    assert (result["a"][-1], result["b"][-1]) == pytest.approx((5.75, 3.75), abs=1e-6)


@both_paths
def test_a_bridge_of_ideal_diodes_rectifies(compiled):
    bridge = [(Diode(), 1, 2), (Diode(), 0, 2), (Diode(), 3, 1), (Diode(), 3, 0)]
    leaks = [(Resistor(R=1e3), 2, 0), (Resistor(R=1e3), 3, 0)]
    model = circuit((Resistor(R=2), 2, 3), (Source(V=0, amplitude=1), 4, 0), (Resistor(R=1e-6), 4, 1), *bridge, *leaks)
    result = model.simulate(stop=13, compiled=compiled)
    assert result["branch[0].v"] == pytest.approx(np.abs(np.sin(result.time)), abs=1e-5)


def test_contacts_agree_at_the_start():
    """A rigid beam on three springs that cannot pull, loaded near one end."""

    def equations(self):
        places = np.array([-1.0, 0.0, 1.0])
        squeeze = self.sinkage + self.tilt * mr.Vector(places)
        yield self.force == [mr.where(each > 0, each, 0) for each in squeeze]
        yield self.force.sum() == 1
        yield self.force @ places == 0.9

    start = model_of(equations, sinkage=mr.Variable(), tilt=mr.Variable(), force=mr.Variable.vector(3)).initial_state()
    assert start["force"] == pytest.approx([0, 0.1, 0.9])


@both_paths
def test_a_guarded_square_root_drains_a_tank(compiled):
    model = model_of(lambda self: [mr.der(self.h) == mr.where(self.h > 0, -mr.sqrt(self.h), 0)], **states(h=1))
    result = model.simulate(stop=3, compiled=compiled)
    assert result["h"] == pytest.approx(np.maximum(1 - result.time / 2, 0) ** 2, abs=1e-6)


def test_a_condition_on_mere_rounding_does_not_chatter():
    def equations(self):
        yield mr.der(self.x) == 1
        yield mr.der(self.y) == mr.where(mr.sin(self.x) ** 2 + mr.cos(self.x) ** 2 - 1 > 0, 1, 1.0 + 0 * self.x)
        yield mr.when(1e9 * (mr.sin(self.x) ** 2 + mr.cos(self.x) ** 2) > 1e9)

    assert len(model_of(equations, **states(x=0, y=0)).simulate(stop=100).events) <= 1


def test_a_pendulum_bounces_off_a_wall_and_stays_on_its_rod():
    class Walled(Chain):
        def equations(self):
            yield mr.when(self.x[0] < -0.5, mr.reinit(mr.der(self.x[0]), -mr.pre(mr.der(self.x[0]))))

    model = mr.build(Walled())
    result = model.simulate(stop=10, rtol=1e-9, atol=1e-11)
    assert len(result.events) > 3 and result["x[0]"].min() > -0.5 - 1e-9
    assert np.ptp(result[model.component.energy]) < 1e-6


def test_terminate_ends_the_run_with_its_point():
    model = model_of(lambda self: [mr.der(self.x) == 2, mr.when(self.x > 1.1, mr.terminate("far"))], **states(x=0))
    result = model.simulate(stop=1, points=5)
    assert result.termination == "far"
    assert result.time == pytest.approx([0, 0.25, 0.5, 0.55]) and result["x"][-1] == pytest.approx(1.1)


@both_paths
def test_tables_are_never_stepped_over(compiled):
    def equations(self):
        yield mr.der(self.x) == self.u + mr.time_table([0, 200, 200, 200.001, 200.001], [0, 0, 1000, 1000, 0])

    spike = ([0, 500, 500.001, 500.002], [0, 0, 1000, 0])
    model = model_of(equations, u=mr.Input(), **states(x=0))
    result = model.simulate(times=[300, 500.001, 1000], inputs={"u": spike}, compiled=compiled)
    assert result["x"] == pytest.approx([1, 1.5, 2]) and result["u"] == pytest.approx([0, 1000, 0])


def test_dry_friction_reverses_at_once_until_it_sticks():
    """Each half swing of a spring against Coulomb friction loses twice the friction over the stiffness."""

    def equations(self):
        pull = -self.x
        freed = mr.where(pull > 0.3, 1, mr.where(pull < -0.3, -1, 0))
        stopped = self.direction * self.v < 0
        yield self.direction == mr.where(self.direction == 0, freed, mr.where(stopped, 0, self.direction))
        yield mr.der(self.x) == self.v
        yield mr.der(self.v) == mr.where(self.direction == 0, 0, pull - 0.3 * self.direction)
        yield mr.when(stopped, mr.reinit(self.v, 0))

    result = model_of(equations, direction=mr.Discrete(), **states(x=2, v=0)).simulate(stop=15, rtol=1e-9, atol=1e-11)
    assert [event["x"] for event in result.events] == pytest.approx([-1.4, 0.8, -0.2])
    assert result["x"][-1] == pytest.approx(-0.2)


@both_paths
def test_two_tanks_level_out_through_a_square_root_and_stay_level(compiled):
    def equations(self):
        head = self.a - self.b
        flow = mr.where(head > 0, mr.sqrt(head), -mr.sqrt(-head))
        yield mr.der(self.a) == -flow
        yield mr.der(self.b) == flow

    result = model_of(equations, **states(a=2, b=0)).simulate(stop=2, compiled=compiled)
    assert result["a"] == pytest.approx(1 + np.maximum(1 - result.time / math.sqrt(2), 0) ** 2, abs=1e-5)


def test_a_guarded_root_beside_a_jump_stops_at_its_threshold():
    model = model_of(lambda self: [mr.der(self.h) == mr.where(self.h > 0, -mr.sqrt(self.h) - 0.1, 0)], **states(h=1))
    empty = 2 - 0.2 * math.log(11)
    assert model.simulate(times=[empty - 1e-3, empty + 1e-3, 3])["h"] == pytest.approx([1.07e-4, 0, 0], abs=2e-6)


def test_a_root_guarded_through_another_variable_drains_a_tank():
    def equations(self):
        yield self.pressure == 9.81 * self.h
        yield mr.der(self.h) == mr.where(self.pressure > 0, -mr.sqrt(self.h), 0)

    result = model_of(equations, pressure=mr.Variable(), **states(h=1)).simulate(stop=3)
    assert result["h"] == pytest.approx(np.maximum(1 - result.time / 2, 0) ** 2, abs=1e-6)


def test_a_steep_friction_law_is_not_taken_for_chatter():
    def run(friction):
        def equations(self):
            yield mr.der(self.a) == 10 * mr.sin(31.4 * mr.time) - self.torque
            yield mr.der(self.b) == self.torque
            yield self.torque == friction(1e8 * (self.a - self.b))

        return model_of(equations, torque=mr.Variable(), **states(a=3, b=0)).simulate(stop=1, rtol=1e-9, atol=1e-11)

    switched = run(lambda slip: mr.where(slip > 4, 4, mr.where(slip < -4, -4, slip)))
    assert switched["b"] == pytest.approx(run(lambda slip: mr.clip(slip, -4, 4))["b"], abs=1e-6)


def test_three_clutches_keep_their_momentum_and_end_with_the_first_slipping():
    """CoupledClutches of the Modelica Standard Library, in Karnopp's form with no discrete variables."""

    def equations(self):
        limits = [
            10 * mr.cos(0.4 * math.pi * mr.time),
            mr.where(mr.time >= 0.4, 10, 0),
            mr.where(mr.time >= 0.9, 10, 0),
        ]
        yield mr.der(self.w) == mr.Vector([10 * mr.sin(10 * math.pi * mr.time), *self.torque]) - [*self.torque, 0]
        for k, (limit, s, torque) in enumerate(zip(limits, self.s, self.torque, strict=True)):
            slip, grip = self.w[k] - self.w[k + 1], mr.where(limit > 0, limit, 0)
            held = mr.where(s > grip, grip, mr.where(s < -grip, -grip, s))
            yield torque == mr.where(slip > 1e-9, grip, mr.where(slip < -1e-9, -grip, held))
            yield mr.der(slip) == mr.where(abs(slip) > 1e-9, s, s - torque)

    w, torque, s = mr.Variable.vector(4, start=[10, 0, 0, 0]), mr.Variable.vector(3), mr.Variable.vector(3)
    result = model_of(equations, w=w, torque=torque, s=s).simulate(stop=1.5, rtol=1e-9, atol=1e-11)
    momentum = 10 + (1 - np.cos(10 * math.pi * result.time)) / math.pi
    assert result["w"].sum(axis=1) == pytest.approx(momentum, abs=1e-7)
    assert np.ptp(result["w"][-1, 1:]) < 1e-8 < result["w"][-1, 0] - result["w"][-1, 1]


@pytest.mark.parametrize(
    "storage", [[(Capacitor(), 2, 0), (Resistor(), 2, 0)], [(Inductor(), 2, 3), (Resistor(), 3, 0)]]
)
def test_a_switch_that_would_change_the_index_says_what_to_add(storage):
    with pytest.raises(mr.SolverError, match=r"(?s)branch\[1\] \(Diode\).*small resistance or leak"):
        circuit((Source(V=0, amplitude=1), 1, 0), (Diode(), 1, 2), *storage).simulate(stop=10)
