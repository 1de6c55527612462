"""The numbers that define the method, for both steppers.

The method is Rodas5P (Steinebach, BIT Numerical Mathematics 63, 2023): a stiffly accurate, L-stable Rosenbrock
method of order 5 for M y' = F(t, y), with an error estimate and a dense output of order 4. Stage i solves

    (M / (GAMMA h) - J) k_i = F(t + NODES_i h, y + sum_j A_ij k_j) + M sum_j C_ij k_j / h + RATES_i h dF/dt.
"""

import numpy as np

from ..parameters import Array

STAGES = 8
GAMMA = 0.21193756319429014


def _lower_triangle(*rows: list[float]) -> Array:
    return np.array([[*row, *[0.0] * (STAGES - len(row))] for row in ([], *rows)])


_LAST = [-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946]
A = _lower_triangle(
    [3.0],
    [2.849394379747939, 0.45842242204463923],
    [-6.954028509809101, 2.489845061869568, -10.358996098473584],
    [2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641],
    _LAST,
    [*_LAST, 1.0],
    [*_LAST, 1.0, 1.0],
)
# fmt: off
C = _lower_triangle(
    [-14.155112264123755],
    [-17.97296035885952, -2.859693295451294],
    [147.12150275711716, -1.41221402718213, 71.68940251302358],
    [165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306],
    [24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471],
    [30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623,
     -28.087943162872662],
    [37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047, -40.06618937091002,
     -54.66780262877968, -9.48861652309627],
)
_H = np.array([
    [25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204, 0.524948541321073,
     1.1241088310450404, 0.4272876194431874, -0.17202221070155493],
    [-9.91568850695171, -0.9689944594115154, 3.0438037242978453, -24.495224566215796, 20.176138334709044,
     15.98066361424651, -6.789040303419874, -6.710236069923372],
    [11.419903575922262, 2.8879645146136994, 72.92137995996029, 80.12511834622643, -52.072871366152654,
     -59.78993625266729, -0.15582684282751913, 4.883087185713722],
])
# fmt: on
NODES = np.array([0.0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1.0, 1.0, 1.0])
RATES = np.array([GAMMA, -0.42387512638858027, -0.3384627126235924, 1.8046452872882734, 2.325825639765069, 0, 0, 0])

# With d = DENSE k, the solution at the fraction s of a step is y + s (d0 + (1 - s) (d1 + s (d2 + s d3))).
DENSE = np.vstack([[*_LAST, 1.0, 1.0, 1.0], _H])

# Indicators are sampled at these fractions of each step, which are uneven so that no period hides between them.
SAMPLES = np.array([0.0, 0.21, 0.5, 0.76, 1.0])
# The first step after an event has these as well, to catch a quick return such as a small bounce.
EARLY_SAMPLES = np.array([1e-6, 3e-5, 1e-3, 3e-2])
FINE = 16
# The quartic through the samples, in rising powers, and on a finer grid.
QUARTIC = np.linalg.inv(np.vander(SAMPLES, increasing=True))
ON_FINE_GRID = np.vander(np.linspace(0, 1, FINE + 1), len(SAMPLES), increasing=True) @ QUARTIC

TABLES = {"A": A, "C": C, "NODES": NODES, "RATES": RATES, "DENSE": DENSE, "SAMPLES": SAMPLES}
TABLES |= {"EARLY_SAMPLES": EARLY_SAMPLES, "QUARTIC": QUARTIC, "ON_FINE_GRID": ON_FINE_GRID}

SCALARS = {
    "GAMMA": GAMMA,
    "SAFETY": 0.85,
    "MOST_GROWTH": 5.0,
    "LEAST_GROWTH": 0.2,
    "QUARTIC_SHARE": 0.01,  # the size of the quartic term within a step, for a leading coefficient of 1
    "STIFF": 1e3,  # the step times the fastest rate of decay, beyond which kinks are put at the ends of steps
    "NEAR_THE_END": 0.998,
    "CORRECTED": 1e-2,  # a correction this far below the tolerance is the last one
    "HARMLESS": 4.0,  # tolerances: what a residual may amount to without stiffness, before a stall is tested for
    "ROUNDING": 4e-15,  # of an equation, relative to its terms
    "AIMLESS": 10.0,  # a step that moves by less than so many times its error
}
