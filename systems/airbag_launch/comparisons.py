"""What the same launch would do with no water, and on rigid ways."""

from ...outcome import Outcome
from .bending import bending_moments
from .record import Record


def compared(ways: Record, dry: Record) -> Outcome:
    touch, lift, tips = dry.touch(), ways.stern_lift(), ways.tipping()
    findings = [
        f"With no water, the ship would topple off the slipway's end at {dry.travel[-1]:.1f} m of travel."
        if touch is None
        else f"With no water, the hull would come down on the slipway at {touch:.1f} m of travel."
    ]
    poppet = bending = None
    if lift is None:
        findings.append("On rigid ways the stern would not lift before the bow left them.")
    else:
        # Until the stern lifts, rigid ways leave the spread of their reaction open, and with it the bending moment.
        pivoting = ways.travel >= lift
        poppet = ways.supports[1][pivoting, 1].max() / 1e3
        bending = abs(bending_moments(ways)[1][pivoting]).max() / 1e3
        findings.append(f"On rigid ways the stern would lift at {lift:.1f} m, with {poppet:.0f} kN on the fore poppet.")
    if tips is not None:
        findings.append(f"On rigid ways the ship would tip about their end at {tips:.1f} m of travel.")
    results = {
        "dry_touch_travel_m": dry.travel[-1] if touch is None else touch,
        "ways_height_m": ways.launch.ways_height,
        "ways_stern_lift_travel_m": lift,
        "ways_float_off_travel_m": ways.float_off(),
        "ways_poppet_load_kn": poppet,
        "ways_tipping_travel_m": tips,
        "ways_peak_bending_knm": bending,
    }
    return Outcome(title="", results=results, findings=findings)
