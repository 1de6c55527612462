"""A gyrocompass on a steady course: its settling and its errors."""
