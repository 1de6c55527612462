"""Acausal modelling, simulation and optimal control, with a marine component library."""
