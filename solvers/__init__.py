"""The CasADi backend: simulation, optimisation, fitting, analysis and export."""
