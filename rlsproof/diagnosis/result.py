"""The result that users hold: a few attributes, the report, JSON and the plot."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from rlsproof.core.exact import Array
from rlsproof.diagnosis.arithmetic import form_named
from rlsproof.diagnosis.conclusion import conclusion
from rlsproof.diagnosis.finding import Finding, time_of
from rlsproof.diagnosis.measurements import Measurements
from rlsproof.diagnosis.report import sections
from rlsproof.report import Printable, Section, plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Diagnosis(Printable):
    """What `diagnose` found. Print it, or show it in Jupyter, for the report.

    steps          the number of samples
    theta          the final estimate of the reference
    covariance     "bounded" or "diverging"
    cause          the kind of the worst finding; "healthy" if nothing needs changing
    findings       all that is wrong, worst first, each with kind, step, severity, text and change
    best_lam       the lam with the least one-step prediction error; None for a very short log
    rounding_step  the first step at which the textbook float64 form has no correct digit, or None
    """

    def __init__(self, measurements: Measurements) -> None:
        self._measurements = measurements
        self.steps = measurements.problem.steps
        self.theta: Array = measurements.thetas[-1].copy()
        self.covariance = "diverging" if measurements.diverging else "bounded"
        self.cause = measurements.cause
        self.findings = list(measurements.findings)
        self.best_lam = measurements.curve.best() if measurements.curve else None
        self.rounding_step = form_named(measurements.forms, "textbook", "float64").lost_at

    def sections(self) -> list[Section]:
        return sections(self._measurements)

    def figure(self) -> "Figure":
        """The prediction error, theta, P, excitation and digits by step, and the error by lam."""
        from rlsproof.diagnosis.plot import draw

        return draw(self._measurements)

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and dictionaries. A number that is not finite is None."""
        m, log = self._measurements, self._measurements.comparison

        def described(finding: Finding) -> dict[str, Any]:
            return asdict(finding) | {"time": time_of(m.times, finding.step)}

        verdict, advice, *rest = conclusion(m)
        result = {
            "version": 1,
            "steps": self.steps,
            "names": m.names,
            "theta": self.theta,
            "covariance": self.covariance,
            "cause": self.cause,
            "rounding_step": self.rounding_step,
            "conclusion": [verdict, *rest, advice],
            "findings": [described(finding) for finding in m.findings],
            "notes": [described(note) for note in m.notes],
            "standard_errors": m.standard_errors,
            "best_lam": self.best_lam,
            "lam_curve": m.curve and {"lam": m.curve.lams, "rms_error": m.curve.errors},
            "growth": {
                "rate": m.rate,
                "log10_final": m.sizes.norm[-1],
                "log10_peak": m.sizes.norm.max(),
            },
            "excitation": {
                "window": m.windows.length,
                "alpha": m.windows.alpha,
                "beta": m.windows.beta,
                "singular_values": m.windows.singular_values[-1],
                "rank": m.rank,
                "lost_at": m.lost_at,
                "gaps": [[gap.start, gap[-1]] for gap in m.gaps],
                "relations": [relation.text(m.names) for relation in m.behaviour.relations],
                "resolution": [str(resolution) for resolution in m.resolutions],
            },
            "forms": [
                _fields(
                    form, "form precision fewest_digits final_digits lost_at overflow_at steps_run"
                )
                for form in m.forms
            ],
            "remedies": [
                _fields(remedy, "kind setting change digits drift")
                | {"works": not remedy.fault, "outcome": remedy.fault or "works"}
                | {"log10_P": remedy.log_P, "rms_error": remedy.prediction}
                for remedy in m.remedies[1:]
            ],
            "estimates": log and _fields(log, "explanation by_rounding parts_at lost_at unchecked"),
        }
        return plain(result)

    to_json = to_dict  # the name in the first release


def _fields(record: Any, names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names.split()}
