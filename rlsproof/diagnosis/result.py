"""The result that users hold: a few attributes, the report, JSON and the plot."""

from typing import TYPE_CHECKING, Any

from rlsproof.core.exact import Array
from rlsproof.diagnosis.conclusion import conclusion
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
    cause          the reason, in one word; "healthy" if there is no trouble
    rounding_step  the first step at which the textbook float64 form has no right digit, or None
    """

    def __init__(self, measurements: Measurements) -> None:
        self._measurements = measurements
        self.steps = measurements.problem.steps
        self.theta: Array = measurements.thetas[-1].copy()
        self.covariance = "diverging" if measurements.diverging else "bounded"
        self.cause = measurements.behaviour.cause
        self.rounding_step = measurements.form("textbook", "float64").lost_at

    def sections(self) -> list[Section]:
        return sections(self._measurements)

    def figure(self) -> "Figure":
        """Excitation, P, theta and the digits kept, against the step."""
        from rlsproof.diagnosis.plot import draw

        return draw(self._measurements)

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and dictionaries. A number that is not finite is None."""
        m, log = self._measurements, self._measurements.comparison
        result = {
            "version": 1,
            "steps": self.steps,
            "names": m.names,
            "theta": self.theta,
            "covariance": self.covariance,
            "cause": self.cause,
            "rounding_step": self.rounding_step,
            "conclusion": conclusion(m),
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
                "relations": [relation.text(m.names) for relation in m.relations],
                "resolution": [str(resolution) for resolution in m.resolutions],
            },
            "forms": [
                _fields(form, "form precision fewest_digits final_digits lost_at overflow_at")
                for form in m.forms
            ],
            "remedies": [
                _fields(remedy, "kind setting change digits")
                | {"works": not remedy.fault, "outcome": remedy.fault or "works"}
                | {"log10_P": remedy.log_P, "rms_error": remedy.prediction}
                for remedy in m.remedies
            ],
            "estimates": log and _fields(log, "explanation by_rounding parts_at lost_at unchecked"),
        }
        return plain(result)

    to_json = to_dict  # the name in the first release


def _fields(record: Any, names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names.split()}
