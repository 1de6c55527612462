"""The bases of all blocks. Their signals have no unit, so they fit any."""

from ...equations import Component, Input, Output


class Source(Component):
    """A block with one output."""

    y = Output(None, "Output")


class Block(Source):
    """A block with one input and one output."""

    u = Input(None, "Input")
