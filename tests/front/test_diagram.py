import pytest

import marinica as mr
from marinica.solvers.diagram.graph import boxes_and_wires


class Port(mr.Connector):
    p = mr.Potential()
    q = mr.Flow()


class Pump(mr.Component):
    order = mr.Input()
    outlet = Port()

    def equations(self):
        yield self.outlet.q == -self.order


class Pipe(mr.Component):
    a = Port()
    b = Port()

    def equations(self):
        yield self.a.q + self.b.q == 0
        yield self.a.p - self.b.p == self.a.q


class Basin(mr.Component):
    port = Port()

    def equations(self):
        yield mr.der(self.port.p) == self.port.q


class Tank(mr.Component):
    inlet = Port()
    pipe = Pipe()
    basin = Basin()

    def equations(self):
        yield mr.connect(self.inlet, self.pipe.a)
        yield mr.connect(self.pipe.b, self.basin.port)


class Controller(mr.Component):
    level = mr.Input()
    order = mr.Output()

    def equations(self):
        yield self.order == 1 - self.level


class Plant(mr.Component):
    pump = Pump()
    controller = Controller()

    @mr.part
    def tanks(self):
        return [Tank() for _ in range(5)]

    def equations(self):
        for tank in self.tanks:
            yield mr.connect(self.pump.outlet, tank.inlet)
        yield mr.connect(self.controller.order, self.pump.order)
        yield self.controller.level == self.tanks[0].basin.port.p


@pytest.fixture(scope="module")
def model():
    return mr.build(Plant())


def wiring(model, depth):
    _, wires = boxes_and_wires(model._reduced.written, depth)
    return {(wire.kind, *(f"{end.box}:{end.port}" for end in wire.ends)) for wire in wires}


def test_connections_signals_and_equations_are_all_shown(model):
    assert wiring(model, 1) == {
        ("Port", "pump:outlet", "tanks[]:inlet"),
        ("signal", "controller:order", "pump:order"),
        ("equation", "controller:", "tanks[]:"),
    }


def test_a_deeper_diagram_follows_connections_through_the_walls(model):
    assert {wire for wire in wiring(model, 2) if wire[0] == "Port"} == {
        ("Port", "pump:outlet", "tanks[].pipe:a"),
        ("Port", "tanks[].basin:port", "tanks[].pipe:b"),
    }


def test_the_figure_names_each_component_and_is_saved(model, tmp_path):
    figure = model.diagram(tmp_path / "plant.svg")
    assert {"Plant", "pump", "controller", "5 × Tank"} <= {text.get_text() for text in figure.axes[0].texts}
    assert "<svg" in (tmp_path / "plant.svg").read_text()


def test_a_lone_component_has_a_diagram():
    assert "Basin" in {text.get_text() for text in mr.build(Basin()).diagram().axes[0].texts}
