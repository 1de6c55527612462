"""The classical estimate of each error, to stand beside what the composed model gives."""

import math

from ...components.steering import Gyrocompass, Rolling
from ...components.steering.compass import EARTH_RADIUS, EARTH_RATE, GRAVITY
from ...solvers.result import Snapshot


def speed_error(compass: Gyrocompass, values: Snapshot, speed: float, course: float) -> float:
    """Of a velocity that the compass is not corrected for: (v_N − (k_z/k_x)·v_E·tan Φ) / (RΩ cos Φ + v_E)."""
    latitude, ratio = values[compass.latitude], values[compass.damping_gain / compass.azimuth_gain]
    north, east = speed * math.cos(course), speed * math.sin(course)
    return float((north - ratio * east * math.tan(latitude)) / (EARTH_RADIUS * EARTH_RATE * math.cos(latitude) + east))


def latitude_error(compass: Gyrocompass, values: Snapshot, entered: float) -> float:
    """At rest, with the latitude set to `entered`; 0 is no correction: −(k_z/k_x)·(sin Φ − sin Φ̂) / cos Φ."""
    latitude, ratio = values[compass.latitude], values[compass.damping_gain / compass.azimuth_gain]
    return float(-ratio * (math.sin(latitude) - math.sin(entered)) / math.cos(latitude))


def gimbal_error(heading: float, heel: float, trim: float) -> float:
    """To second order in the heel r and the trim p: (p² − r²)/4·sin 2ψ − p·r·cos²ψ."""
    return (trim**2 - heel**2) / 4 * math.sin(2 * heading) - trim * heel * math.cos(heading) ** 2


def intercardinal_peak(compass: Gyrocompass, rolling: Rolling, values: Snapshot) -> float:
    """k_x·mean(δγ)/ω_N at rest on a heading of 45°. On other headings it is this times sin 2ψ."""
    nu, damping = values[compass.gimbal_frequency], values[compass.gimbal_damping]
    mean = 0.0
    for amplitude, frequency in rolling.harmonics():
        s = 1j * values[frequency]
        tilt = 1 / (1 + values[compass.sensor_lag] * s + values[compass.damping_gain] / s)
        swing = nu**2 / (s**2 + 2 * damping * nu * s + nu**2)
        mean -= (values[rolling.height * amplitude * frequency**2] / GRAVITY) ** 2 * (tilt * swing.conjugate()).real / 4
    return float(values[compass.azimuth_gain] * mean / (EARTH_RATE * math.cos(values[compass.latitude])))
