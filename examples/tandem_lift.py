"""Plan a tandem lift from the quay to the deck, and print the marks that the crew has to pass."""

from marinica.systems import example_cases, load_case, run_case

outcome = run_case(load_case(example_cases()["heavy_lift_tandem"]))
print(*outcome.findings, sep="\n")

marks = next(table for table in outcome.tables if table.title == "Plan with combined motions").columns
shown = [heading for heading in marks if heading.startswith(("Time", "From", "Slew", "Rope", "Pump", "Heel"))]
for row in [shown, *zip(*(marks[heading] for heading in shown), strict=True)]:
    print(
        *(
            f"{cell!s:>{max(len(heading), 9) + 8 * heading.startswith('From')}}"
            for cell, heading in zip(row, shown, strict=True)
        )
    )

for check in outcome.checks:
    print(f"{check.name}: {check.worst:.4g} {check.unit}, {check.relation} {check.limit:.4g}")
if not outcome.passed:
    raise SystemExit("A limit is broken.")
