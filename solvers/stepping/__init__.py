"""The integrator's inner loop, in C and in NumPy. Both take the same steps; see docs/compiler.md."""
