"""A servo steering gear: its self-oscillation and its rate."""
