"""What people call things, and so how far a name vouches for a meaning."""

import re
from collections.abc import Collection
from inspect import Parameter

from rlsproof.conformance.calling.given import TIMES_I

# How much a meaning is in doubt. The less it is, the less an experiment has to show: see `search`.
SURE, LIKELY, GUESS = 0, 1, 2

STEP_METHODS = (
    *("update", "adapt", "step", "partial_fit", "learn_one", "add_obs", "add_sample"),
    *("add", "observe", "learn", "train", "process", "push", "iterate", "filter", "__call__"),
)
BATCH_METHODS = ("fit", "run", "optimize", "estimate", "identify", "train", "filter", "process")

_INITIAL = re.compile(r"^(init(ial)?|start(ing)?|prior)(?=.)|(?<=.)(0|init(ial)?|start)$")
_AGE = re.compile(r"^(prev|old|last|current)_|_(prev|old|last|k|n|t|i|new|vec|vector)$")
_THETA = r"(theta|θ|th|w|weights?|coef+(icient)?s?|param(eter)?s|estimates?)(hat|est)?"
_COUNTED = r"features?|param(eter)?s?|taps|weights|coef+(icient)?s?|var(iable)?s|inputs?|regressors"
_INTERCEPT = r"(fit|add|use|with|include)?(intercept|bias|constant)"
_WEIGHT = r"(sample|obs(ervation)?|row)?(w|wts?|weights?)(matrix)?|wk"
_SCALARS = ("δ", "1/δ")
# A pattern for the plain name, and the meanings of which it is sure. Where there are several,
# people use the name for each of them.
_SURE = {
    r"x|xs|xx|phis?|φ|psi|u|h|[xu][knti]|phi[knt]|regress(ors?|ion)|features?|inputs?(signal)?"
    r"|rows?|context|signal": ("φ",),
    r"y|ys|d|z|[ydz][knti]|targets?|desired(signal|output)?|outputs?|obs(ervations?)?"
    r"|measure(ments?|d)|meas|labels?|response|reward": ("y",),
    rf"{_THETA}|x|xhat": ("θ0",),
    r"lams?|lamb|lambd|lambdas?|lamda|lmbda?|lmb|lmd|lbda?|λ|ff|.*forget.*|discount(factor)?": (
        "λ",
    ),
    r"p|pk|pmat(rix)?|cov(ar(iance)?)?(matrix|scale)?|pscale": ("P0", "δ"),
    r"delta|δ|reg|regulari[sz](ation|er)|ridge|l2": _SCALARS,
    r"info(rmation)?(matrix)?|precision|pinv|invp": ("P0⁻¹", "1/δ"),
    rf"[nmdlkp]|n?dims?|dimension|size|(filter)?len(gth)?|taps|(n|num|numberof|no)({_COUNTED})"
    r"|(input|feature|state)(dim|size)|dimx|n[xw]|ntheta": ("n",),
    r"(filter|model)?order|m": ("n", "n − 1"),
    r"(n|num)(outputs?|out|targets)|ny|output(dim|size)|dim[yz]|p|m": ("outputs",),
    r"(n|num)(samples|steps|iter(ations)?)": ("steps",),
    _WEIGHT: ("w",),
    r"dtype": ("dtype",),
    _INTERCEPT: ("False",),
}
_LIKELY = {
    r"mu|gamma|rho|beta|alpha|l|decay|factor|memory|fading(factor)?": ("λ",),
    r"eps(ilon)?|alpha|gamma|sigma2?|c|scale|gain|init|prior|uncertainty": _SCALARS,
    r"p|cov(ar(iance)?)?|var(iances?)?": ("δ", "P0", "diag(P0)"),
    r"s|r|sigma|delta|prior|c": ("P0", "P0⁻¹"),
    r"beta|b|a|h|state|mean|init": ("θ0",),
    r"a|c|y": ("φ",),
    r"b|t|r|v|out|ref(erence)?": ("y",),
}
# Other names for the algorithms' own parameters.
_SYNONYMS = {
    "eps": r"epsilon|ε|thresh(old)?|deadzone",
    "q": r"process(noise|var(iance)?)(cov|var)?",
    "cap": r"(max(imum)?p?trace|p?trace(max|cap|limit|bound))p?",
    "window": r"win(dow)?(size|len(gth)?)",
}
_GUESSES = ("φ", "y", "n", "λ", "1 − λ", "P0", *_SCALARS, "√δ", "P0⁻¹", "θ0")
# A default in this range marks a name that may be λ as one that is.
_USUAL_LAM = (0.9, 1)


def _plain(name: str) -> str:
    return _INITIAL.sub("", _AGE.sub("", name.lower().strip("_")).replace("_", ""))


def is_initial(name: str) -> bool:
    """Whether it names a starting value, as theta0 does, and so hardly a running state."""
    return bool(_INITIAL.search(name.lower().replace("_", "")))


def is_theta(name: str) -> bool:
    """Whether an attribute or a method of this name would hold the estimate, or its history."""
    plain = re.sub(r"^get|(history|hist|evolution|s)$", "", _plain(name))
    return bool(re.fullmatch(rf"{_THETA}|param|beta|h|xhat", plain)) and not is_initial(name)


def is_intercept(name: str) -> bool:
    return bool(re.fullmatch(_INTERCEPT, _plain(name)))


def is_weight(name: str) -> bool:
    return bool(re.fullmatch(_WEIGHT, _plain(name))) and not is_initial(name)


def is_getter(name: str) -> bool:
    """Whether a method of this name would only report theta or P."""
    is_covariance = re.fullmatch(r"(get)?(p|cov(ariance)?)", _plain(name))
    return bool(is_covariance) or (is_theta(name) and name != "estimate")


def meanings(parameter: Parameter, own: Collection[str]) -> dict[str, int]:
    """Each meaning that it may have, with its doubt. `own` names the algorithm's parameters."""
    plain = _plain(parameter.name)
    for name in own:
        if parameter.name == name:
            return {name: SURE}
        if re.fullmatch(f"{name}|{_SYNONYMS.get(name, name)}", plain):
            return {name: SURE, name + TIMES_I: SURE} if name == "q" else {name: SURE}
    found: dict[str, int] = {}
    for doubt, table in ((SURE, _SURE), (LIKELY, _LIKELY)):
        for pattern, listed in table.items():
            for meaning in listed if re.fullmatch(pattern, plain) else ():
                found.setdefault(meaning, doubt)
    if is_initial(parameter.name) or parameter.name == "P":
        found = {m: doubt for m, doubt in found.items() if m not in ("n", "outputs", "φ", "y")}
    sure = {meaning for meaning, doubt in found.items() if doubt == SURE}
    if "λ" in sure:
        # Statisticians call the ridge penalty lambda.
        return found | ({"1/δ": GUESS} if plain.startswith("l") else {})
    if sure & {"φ", "y"}:
        return {"φ": GUESS, "y": GUESS} | found
    if sure:
        return found
    guesses = (*_GUESSES, *own)
    return found | {m: GUESS for m in guesses if m not in found and _suits(m, parameter.default)}


def has_default_of_lam(parameter: Parameter) -> bool:
    default = parameter.default
    return isinstance(default, float) and _USUAL_LAM[0] <= default < _USUAL_LAM[1]


def _suits(meaning: str, default: object) -> bool:
    """Whether an argument with this default, and a name that says nothing, is worth trying so."""
    if default is Parameter.empty:
        return True
    if meaning in ("n", "φ", "y") or isinstance(default, bool):
        return False
    if not isinstance(default, int | float):
        return default is None
    return 0 <= default <= 1 if "λ" in meaning else meaning not in ("θ0", "P0", "P0⁻¹")
