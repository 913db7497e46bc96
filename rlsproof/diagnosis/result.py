"""The result that users hold: a few attributes, the report, JSON and the plot."""

from typing import TYPE_CHECKING, Any

from rlsproof.core.exact import Array
from rlsproof.diagnosis import report
from rlsproof.diagnosis.conclusion import conclusion
from rlsproof.diagnosis.findings import Findings
from rlsproof.report import Printable, Section, plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Diagnosis(Printable):
    """What `diagnose` found. Print it, or show it in Jupyter, for the report.

    steps          the number of samples
    theta          the final estimate of the reference
    covariance     "bounded" or "diverging"
    cause          the reason, in one word; "healthy" if there is no trouble
    rounding_step  the first step at which the textbook float64 form has no right digit, or None
    """

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self.steps = findings.problem.steps
        self.theta: Array = findings.thetas[-1].copy()
        self.covariance = "diverging" if findings.diverging else "bounded"
        self.cause = findings.found.cause
        self.rounding_step = findings.form("textbook", "float64").lost_at

    def sections(self) -> list[Section]:
        return report.sections(self._findings)

    def figure(self) -> "Figure":
        """Excitation, P, theta and the digits kept, against the step."""
        from rlsproof.diagnosis.plot import draw

        return draw(self._findings)

    def to_json(self) -> dict[str, Any]:
        """Plain lists and dictionaries. A number that is not finite is None."""
        f, log = self._findings, self._findings.comparison
        result = {
            "version": 1,
            "steps": self.steps,
            "names": f.names,
            "theta": self.theta,
            "covariance": self.covariance,
            "cause": self.cause,
            "rounding_step": self.rounding_step,
            "conclusion": conclusion(f),
            "growth": {
                "rate": f.rate,
                "log10_final": f.sizes.norm[-1],
                "log10_peak": f.sizes.norm.max(),
            },
            "excitation": {
                "window": f.windows.length,
                "alpha": f.windows.alpha,
                "beta": f.windows.beta,
                "singular_values": f.windows.singular_values[-1],
                "rank": f.rank,
                "lost_at": f.lost_at,
                "gaps": [[gap.start, gap[-1]] for gap in f.gaps],
                "relations": [relation.text(f.names) for relation in f.relations],
                "resolution": [str(resolution) for resolution in f.resolutions],
            },
            "forms": [
                _fields(form, "form precision fewest_digits final_digits lost_at overflow_at")
                for form in f.forms
            ],
            "remedies": [
                _fields(remedy, "kind setting change digits")
                | {"works": not remedy.fault, "outcome": remedy.fault or "works"}
                | {"log10_P": remedy.log_P, "rms_error": remedy.prediction}
                for remedy in f.remedies
            ],
            "estimates": log and _fields(log, "explanation by_rounding parts_at lost_at unchecked"),
        }
        return plain(result)


def _fields(record: Any, names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names.split()}
