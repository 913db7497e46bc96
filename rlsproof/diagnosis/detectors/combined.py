"""Put the findings in order, without those that only repeat another."""

from dataclasses import replace

from rlsproof.diagnosis.covariance import DIVERGING, SETTLING, memory
from rlsproof.diagnosis.finding import Finding
from rlsproof.diagnosis.fitting.record import Record

_STARVED = (*DIVERGING, "unexcited", "weak")
# A finding, and those that say the same in other words if they overlap it.
_REPEATED_BY = {
    **dict.fromkeys(_STARVED, ("idle", "noise", "short-memory")),
    "burst": ("idle",),
}
# These leave theta unbiased, so its standard error still means what it says.
_UNBIASED = ("noise", "short-memory", "weak", "burst", "arithmetic", "estimates")
_CHANGES = ("jump", "drift")


def combined(found: list[Finding]) -> tuple[list[Finding], list[Finding]]:
    """The findings, worst first, and the notes. Equals keep their order: causes before effects."""
    findings, repeats = [], []
    for finding in found:
        same = [
            other
            for other in found
            if other.kind in _REPEATED_BY.get(finding.kind, ())
            and other.step <= finding.last
            and finding.step <= other.last
        ]
        findings.append(replace(finding, severity=max(f.severity for f in [finding, *same])))
        repeats += same
    kept = [f for f in findings if f not in repeats]
    # If the user's filter is not the one that was examined, that comes before all else.
    kept.sort(key=lambda finding: (-finding.severity, finding.kind != "estimates"))
    return [f for f in kept if f.severity], [f for f in kept if not f.severity]


def standard_errors_hold(found: list[Finding], record: Record) -> bool:
    """Whether theta is constant within the filter's memory, and nothing is known to bias it."""
    remembered = record.last - SETTLING * memory(record.lam, record.last + 1)
    return bool(record.fit(record.lam).determined[-1]) and not any(
        (f.severity and f.kind not in _UNBIASED)
        or (f.kind in (*_CHANGES, "correlated-errors") and f.last > remembered)
        for f in found
    )
