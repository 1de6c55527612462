"""Speed against other tools, with every answer checked. Run `python -m benchmarks`; see docs/benchmarks.md."""

import os

# Idle BLAS threads spin, which would count as CPU time. This must be set before NumPy loads.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
