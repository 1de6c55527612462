"""Simulation: consistent starts, the run with its events, and steady states."""
