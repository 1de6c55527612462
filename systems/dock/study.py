"""The study that a dock case asks for."""

from ...outcome import Outcome
from . import verdict
from .assembly import controller_keywords, dock_keywords, motions
from .case import Case
from .docking import MOTIONS
from .drawings import drawings
from .loading import Loading
from .plots import plots, series, tables
from .record import Record
from .running import run_controlled

NUDGE = 0.01  # m


def run(case: Case) -> Outcome:
    loading = Loading(case)
    if case.plan is not None:
        from .planning import plan, with_plan

        planned = plan(loading)
        return with_plan(_report(planned.replay), planned)
    record = _controlled(loading, motions(loading))
    # In exact symmetry a dock would balance on its unstable upright, as no real one does.
    nudged = record.is_unstable and min(abs(record.heel).max(), abs(record.trim).max()) < 1e-6
    if nudged:
        record = _controlled(loading, MOTIONS, NUDGE)
    outcome = _report(record)
    if nudged:
        note = "The dock's centre of gravity was moved 1 cm forward and to port, so that the instability can show."
        outcome.assumptions = [*outcome.assumptions, note]
    return outcome


def _controlled(loading: Loading, free: tuple[str, ...], nudge: float = 0.0) -> Record:
    keywords = dock_keywords(loading, free, nudge) | controller_keywords(loading.case)
    return Record(loading, *run_controlled(loading, keywords))


def _report(record: Record) -> Outcome:
    results = verdict.results(record)
    return Outcome(
        title="Floating dock",
        results=results,
        headline=[key for key in verdict.HEADLINE if results.get(key) is not None],
        checks=verdict.checks(record),
        findings=verdict.findings(record),
        assumptions=verdict.assumptions(record),
        drawings=drawings(record),
        plots=plots(record),
        tables=tables(record),
        series=[series(record)],
    )
