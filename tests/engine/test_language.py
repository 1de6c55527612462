import math
import pickle

import numpy as np
import pytest
from engine_models import Ground, Pin, Resistor, Source, ladder, model_of

import marinica as mr


class Water(mr.Component):
    density: mr.Parameter = mr.Parameter("kg/m^3", default=1025, min=0)


class Block(mr.Component):
    side: mr.Parameter = mr.Parameter("m", default=1, min=0)
    centre: mr.VectorParameter = mr.VectorParameter(2, "m", default=(0, side / 2))
    water = mr.outer(Water)
    height = mr.Variable("m", start=2 * side)
    mass = mr.Output("kg")

    def equations(self):
        yield mr.der(self.height) == 0
        yield self.mass == self.water.density * self.side**3


class Yard(mr.Component):
    count: int = 2
    size: mr.Parameter = mr.Parameter("m", default=3)
    water: Water = Water()
    first = Block(side=2 * size)

    @mr.part
    def blocks(self):
        return [Block(side=self.size + k) for k in range(self.count)]


def test_instances_get_their_own_members():
    one, other = Yard(), Yard(count=3)
    assert one.first is not other.first and one.first.height is not other.first.height
    assert [block.height.name for block in other.blocks] == [f"blocks[{k}].height" for k in range(3)]


def test_values_follow_the_parameters_that_give_them():
    model = mr.build(Yard(water=Water(density="1 t/m^3")))
    start = model.initial_state(parameters={"size": "50 cm", "blocks[0].side": 4})
    assert (start["first.mass"], start["first.height"], start["blocks[1].side"]) == pytest.approx((1000, 2, 1.5))
    assert start["blocks[0].centre"] == pytest.approx([0, 2])
    assert model.initial_state()["first.side"] == 6


def test_outer_finds_the_nearest():
    class Coast(mr.Component):
        water = Water(density=1)
        yard = Yard(water=Water(density=2), size=1)
        loose = Block()

    start = mr.build(Coast()).initial_state()
    assert (start["loose.mass"], start["yard.blocks[0].mass"]) == (1, 2)


def test_a_subclass_changes_defaults_and_adds_equations():
    class Large(Yard):
        size = 10
        total = mr.Variable("kg")

        def equations(self):
            yield self.total == sum(block.mass for block in self.blocks)

    assert mr.build(Large()).initial_state()["total"] == pytest.approx(1025 * (10**3 + 11**3))


def test_a_component_that_belongs_elsewhere_is_a_reference():
    class Gauge(mr.Component):
        of: Block
        reading = mr.Variable("kg")

        def equations(self):
            yield self.reading == self.of.mass

    class Gauged(mr.Component):
        water = Water()
        block = Block(side=2)
        gauge = Gauge(of=block)

    start = mr.build(Gauged()).initial_state(parameters={"block.side": 3})
    assert start["gauge.reading"] == 27 * 1025
    assert start.names == ["block.height", "block.mass", "gauge.reading"]


def test_a_plain_keyword_may_hold_symbols_of_the_class_around_it():
    class Follower(mr.Component):
        goals: dict = None
        x = mr.Variable()

        def equations(self):
            yield self.x == self.goals["x"]

    class Leader(mr.Component):
        pose: mr.VectorParameter = mr.VectorParameter(2, default=(1, 2))
        follower = Follower(goals={"x": pose[1]})

    assert mr.build(Leader(pose=(3, 4))).initial_state()["follower.x"] == 4


def test_flow_passes_through_nested_connectors():
    class Pair(mr.Component):
        p, n = Pin(), Pin()
        upper, lower = Resistor(R=1), Resistor(R=3)

        def equations(self):
            yield mr.connect(self.p, self.upper.p)
            yield mr.connect(self.upper.n, self.lower.p)
            yield mr.connect(self.lower.n, self.n)

    class Boxed(mr.Component):
        p, n = Pin(), Pin()
        pair = Pair()

        def equations(self):
            yield mr.connect(self.p, self.pair.p)
            yield mr.connect(self.n, self.pair.n)

    def equations(self):
        yield mr.connect(self.source.p, self.box.p)
        yield mr.connect(self.source.n, self.box.n, self.ground.p, self.tap.n)
        yield mr.connect(self.tap.p, self.box.pair.lower.p)

    members = {"source": Source(V=5), "box": Boxed(), "ground": Ground(), "tap": Resistor(R=3)}
    start = model_of(equations, **members).initial_state()
    assert (start["box.p.i"], start["box.n.i"], start["tap.i"]) == pytest.approx((2, -1, 1))


def test_connectors_hold_vectors_and_an_unconnected_flow_is_zero():
    class Joint(mr.Connector):
        position = mr.Potential.vector(2, "m")
        force = mr.Flow.vector(2, "N")

    class Mass(mr.Component):
        joint = Joint()

        def equations(self):
            yield 2 * mr.der(mr.der(self.joint.position)) == self.joint.force + np.array([4.0, 0.0])

    def equations(self):
        yield mr.connect(self.a.joint, self.b.joint)

    result = model_of(equations, a=Mass(), b=Mass(), alone=Mass()).simulate(stop=3, points=4)
    assert result["a.joint.position"] == pytest.approx(np.column_stack([result.time**2, 0 * result.time]))
    assert not result["alone.joint.force"].any()


def test_signals_take_connections_equations_and_defaults():
    class Double(mr.Component):
        u = mr.Input(default=7)
        y = mr.Output()

        def equations(self):
            yield self.y == 2 * self.u

    def equations(self):
        yield mr.connect(self.u, self.a.u)
        yield mr.connect(self.a.y, self.b.u)
        yield self.c.u == self.b.y + self.idle.u

    model = model_of(equations, u=mr.Input(), a=Double(), b=Double(), c=Double(), idle=Double())
    assert model.inputs == ["u"]
    assert model.initial_state(inputs={"u": 1})["c.y"] == 22


@pytest.mark.parametrize(
    "name", ["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "sqrt", "exp", "log"]
)
def test_functions_and_their_derivatives(name):
    def equations(self):
        yield self.y == getattr(mr, name)(0.2 + mr.time**2)
        yield self.rate == mr.der(self.y)
        yield mr.der(self.again) == self.rate

    result = model_of(equations, y=mr.Variable(), rate=mr.Variable(), again=mr.Variable(start=0)).simulate(
        stop=0.7, rtol=1e-10, atol=1e-12
    )
    exact = np.array([getattr(math, name)(0.2 + t**2) for t in result.time])
    assert result["y"] == pytest.approx(exact)
    assert result["again"] == pytest.approx(exact - exact[0], abs=1e-8)


def test_gradient_matches_differences():
    x, y = mr.Variable(start=0.7), mr.Variable(start=-0.4)

    def energy(x, y):
        return mr.atan2(x, y) * abs(y) ** x / mr.maximum(x, y) + mr.where(x > 1, mr.sqrt(x - 1), x / y)

    model = model_of(lambda self: [mr.der(self.x) == 0, mr.der(self.y) == 0], x=x, y=y)
    own = model.component
    slopes = model.initial_state()[mr.gradient(energy(own.x, own.y), [own.x, own.y])]
    steps = [(1e-6, 0), (0, 1e-6)]
    differences = [float(energy(0.7 + a, -0.4 + b) - energy(0.7 - a, -0.4 - b)) / 2e-6 for a, b in steps]
    assert slopes == pytest.approx(differences, rel=1e-7)


def test_interpolate_holds_its_end_values():
    def equations(self):
        yield self.y == mr.interpolate(mr.time, [1, 2, 4], [5, 7, 3])

    result = model_of(equations, y=mr.Variable()).simulate(stop=5)
    assert result["y"] == pytest.approx(np.interp(result.time, [1, 2, 4], [5, 7, 3]))


def test_no_pass_recurses_over_a_long_expression():
    def equations(self):
        yield mr.der(self.x) == sum(self.x / (k + 1) ** 2 for k in range(5000)) * -1

    rate = sum(1 / (k + 1) ** 2 for k in range(5000))
    assert model_of(equations, x=mr.Variable(start=1)).simulate(stop=1)["x"][-1] == pytest.approx(math.exp(-rate), 1e-5)


def test_a_model_pickles_with_its_local_classes():
    class Local(Yard):
        size = 5

    assert pickle.loads(pickle.dumps(mr.build(Local(count=3)))).initial_state()["blocks[2].side"] == 7
    assert pickle.loads(pickle.dumps(ladder(2))).states == ["branch[2].v", "branch[4].v"]
