"""From the options that a user gave to the settings of a check."""

from dataclasses import replace
from typing import Any

from rlsproof.conformance.cases.conforming import own_rows
from rlsproof.conformance.settings import FIXED_AND_VARYING, OPTIONS, Settings
from rlsproof.conformance.specs import loaded
from rlsproof.core.errors import InputError
from rlsproof.core.problem import Spec
from rlsproof.core.sources import name_of

AUTO = "auto"  # for a lam or P0 that is to be measured
NAMED_PARAMETERS = ("eps", "alpha", "beta", "order")  # those with an option of their own


def settings_from(
    given: dict[str, Any],
    parameters: dict[str, Any],
    stored: Settings | None = None,
    spec: Spec | None = None,
) -> Settings:
    """What is not `given` is as in the `stored` settings. What is to be measured is left open."""
    options = (stored.options() if stored else {}) | {
        name: value
        for name, value in given.items()
        if name in OPTIONS and not (isinstance(value, str) and value == AUTO)
    }
    if spec and "algorithm" in given:
        raise InputError("--spec and --algorithm each say what the code should do; give one")
    if given.get("no_prior") and "p0" in given:
        raise InputError("p0 is given, but --no-prior says that there is none")
    if (draw := given.get("regressors")) is not None:
        options |= {"regressors": name_of(draw), "draw": draw if callable(draw) else loaded(draw)}
    parameters = {name: given.get(name) for name in NAMED_PARAMETERS} | parameters
    precision = given.get("precision", stored.format if stored else "float64")
    settings = Settings.of(
        spec or given.get("algorithm", "rls"), parameters, precision=precision, **options
    )
    for parameter in settings.algorithm.parameters if given.get("compiled_in") else ():
        if parameter.usual is not None and parameters.get(parameter.name) is None:
            raise InputError(
                f"--compiled-in needs the code's own value; give --set {parameter.name}=VALUE"
            )
    if "lam" in settings.varying and "lam" in given and given["lam"] is not None:
        raise InputError(FIXED_AND_VARYING)
    if settings.draw is None:
        return settings
    _, p, n = own_rows(settings, "shape", 10).shape
    return replace(settings, n=n, p=p)
