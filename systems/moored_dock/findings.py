"""What the results mean, in words."""

import math
from typing import Any

from .case import Case
from .response import Response


def findings(case: Case, results: dict[str, Any], response: Response | None) -> list[str]:
    found = [] if response is None else _forced(results, response)
    true, harmonic, direct = (float(results[f"free_frequency{m}_rad_s"]) for m in ("", "_harmonic", "_direct"))
    free = f"Released from {results['release_m']:.3g} m, the dock swings at {true:.4g} rad/s."
    if math.isfinite(harmonic + direct):
        errors = f"{harmonic / true - 1:+.1%} (harmonic) and {direct / true - 1:+.1%} (direct)"
        free += f" The published estimates differ by {errors}."
    found.append(free)
    if results.get("fit_error_percent", 0) > 5:
        found.append(
            f"The fitted law misses the chains' force by up to {results['fit_error_percent']:.0f}%. Only the estimates"
            " use it."
        )
    lifted = [str(number) for number, force in enumerate(results.get("max_anchor_uplift_n") or (), 1) if force > 0]
    if lifted:
        found.append(f"Chains that leave the seabed and pull their anchors upwards: {', '.join(lifted)}.")
    if case.chains and not case.dock.waterplane_area:
        found.append("The case gives no waterplane area, so only the mooring restores the dock.")
    return found


def _forced(results: dict[str, Any], response: Response) -> list[str]:
    frequency, found = response.excitation.frequency, []
    pairs = zip(results["amplitudes_m"], results["stable"], strict=True)
    stable = [f"{amplitude:.3g} m" for amplitude, is_stable in pairs if is_stable]
    if response.lost is not None:
        found.append(f"Started from rest, {response.lost} after {response.start_up.time[-1]:.3g} s.")
    if len(stable) > 1:
        found.append(
            f"At {frequency:.4g} rad/s the dock has {len(stable)} stable motions, of {' and '.join(stable)}, and a"
            " disturbance can make it jump between them. The published study expects one."
        )
    elif stable:
        found.append(f"At {frequency:.4g} rad/s one stable motion follows the force, with an amplitude of {stable[0]}.")
    else:
        found.append(f"At {frequency:.4g} rad/s no stable motion simply follows the force.")
    others = zip(results["other_amplitudes_m"], results["other_periods_s"], results["other_stable"], strict=True)
    for amplitude, period, _ in (other for other in others if other[2]):
        kind = "at half the frequency" if period * frequency > 1.5 * math.tau else "further to one side than the other"
        found.append(f"The dock can settle into swinging {kind}, with an amplitude of {amplitude:.3g} m.")
    if response.lost is None:
        amplitude, duration = results["amplitude_from_rest_m"], response.start_up.time[-1]
        known = any(
            math.isclose(amplitude, a, rel_tol=0.02) for a in results["amplitudes_m"] + results["other_amplitudes_m"]
        )
        remark = "" if known else " That is none of these motions: it is slower, irregular, or not yet settled."
        found.append(f"Started from rest, its amplitude is {amplitude:.3g} m after {duration:.0f} s.{remark}")
    if jumps := results["jump_frequencies_rad_s"]:
        found.append(f"As the frequency drifts, the amplitude jumps at {', '.join(f'{w:.4g}' for w in jumps)} rad/s.")
    return found + response.gaps


def assumptions(case: Case) -> list[str]:
    stated = ["The dock moves in heave alone, with constant added mass and linear damping."]
    if case.chains:
        stated.append("Chains have no inertia or drag, and lie on a flat seabed without friction.")
        stated.append("The buoyancy at rest carries the dock and the chains' pull.")
        stated.append("k1 and k3 are fitted to chains and buoyancy together, over the free motion.")
    if case.stiffness is not None:
        stated.append("Under a law, an anchor takes the whole tension of its chain.")
    if case.excitation is not None:
        stated.append(
            "Loads are the greatest of the start from rest and of every stable motion at the case's frequency."
        )
        stated.append(
            "Slower motions that are joined to no branch, such as at a third of the frequency, are not sought."
        )
    else:
        stated.append(f"Loads are those {'at rest' if case.free.amplitude is None else 'of the free motion'}.")
    return stated
