"""The shipped dock case with changes, run once for all the tests that ask for it."""

import functools
import json

from marinica.systems import example_cases, load_case, run_case

RHO, G = 1020.0, 9.80665
SINKING = {"operation": {"target_draft": 8.5}}


def case(changes=None, name="dock"):
    return load_case(example_cases()[name], changes or {})


def outcome(changes=None, name="dock"):
    return _run(json.dumps(changes), name)


@functools.cache
def _run(changes, name):
    return run_case(case(json.loads(changes), name))


def failed(outcome):
    return {check.name for check in outcome.checks if not check.passed}


def table(outcome, title):
    return next(each for each in (*outcome.tables, *outcome.series) if each.title == title).columns
