"""What to say when no way fits: why, and an adapter to edit."""

from collections.abc import Sequence

from rlsproof.conformance.calling.names import LIKELY, STEP_METHODS
from rlsproof.conformance.calling.signatures import Signatures

_EXPRESSIONS = {
    "φ": "phi[{k}, 0]",
    "y": "y[{k}, 0]",
    "λ": "lam",
    "θ0": "theta0.copy()",
    "P0": "P0.copy()",
    "δ": "P0[0, 0]",
    "the first λ": "lam[0]",
    "w": "weights[{k}, 0, 0]",
    "n": "len(theta0)",
}


def refusal(
    signatures: Signatures, own: Sequence[str], varying: Sequence[str], obstacle: str
) -> str:
    """`own` names the algorithm's parameters, and `varying` what else each step brings."""
    name, method = signatures.name, signatures.method

    def takes(in_build: bool) -> str:
        return ", ".join(slot.name for slot in signatures.slots if slot.in_build == in_build)

    shape = f"{name}({takes(method is not None)})" + (
        f".{method}({takes(False)})" if method else ""
    )
    if method == "":
        obstacle = f"it has no method {', '.join(STEP_METHODS[:3])} or {STEP_METHODS[3]}"
    if varying and not obstacle:
        obstacle = f"--varying needs arguments for φ, y and the {' and '.join(varying)} of a step"
    reason = obstacle or "its arguments do not match φ, y and the settings of RLS"
    return (
        f"found no way to call {shape}: {reason}. This is not a verdict on the code. If it has n "
        "or p compiled in, give --n or --p. Otherwise put this adapter beside it, fill in each "
        f"`...`, and check `adapter`:\n\n{_adapter(signatures, own, varying)}"
    )


def _adapter(signatures: Signatures, own: Sequence[str], varying: Sequence[str]) -> str:
    is_class = signatures.method is not None
    known = _EXPRESSIONS | {name: name for name in own}
    known |= {"λ": "lam[{k}]"} if "lam" in varying else {}
    unused = dict(known)

    step, texts = "k" if is_class else ":", []
    for slot in signatures.slots:
        likely = [m for m, doubt in slot.meanings.items() if doubt <= LIKELY and m in unused]
        texts.append(unused.pop(likely[0]).format(k=step) if likely else "")
    # What the options ask for has to go somewhere, so the optional arguments are shown too.
    asked = [*own, *({"lam": "λ", "weights": "w"}[each] for each in varying)]
    homeless = [unused[meaning].format(k=step) for meaning in asked if meaning in unused]

    def arguments(in_build: bool) -> str:
        return ", ".join(
            f"{slot.name}={text or '...'}"
            for slot, text in zip(signatures.slots, texts, strict=True)
            if slot.in_build == in_build and (text or slot.is_required or homeless)
        )

    name = signatures.name if signatures.name.isidentifier() else "function"
    if is_class:
        body = [
            f"estimator, rows = {name}({arguments(True)}), []",
            "for k in range(len(phi)):",
            f"    estimator.{signatures.method or 'update'}({arguments(False) or '...'})",
            "    rows.append(np.array(...).ravel())  # θ after this sample",
            "return np.array(rows)",
        ]
    else:
        body = [f"result = {name}({arguments(False)})", "return ...  # θ after each sample, (K, n)"]
    guard = [
        "# phi is (K, p, n) and y is (K, p). Skip the cases that the code cannot take:",
        "if phi.shape[1] > 1 or theta0.any() or (P0 != P0[0, 0] * np.eye(len(P0))).any():",
        "    raise NotImplementedError",
    ]
    if homeless:
        guard.append(f"# Pass {' and '.join(homeless)} too, in the form that the code takes.")
    if "weights" in varying and "w" in unused:
        guard.append("# A weight is the inverse of a noise variance, and may be 0.")
    last = [*own, "weights"] if "weights" in varying else own
    head = f"def adapter({', '.join(['phi', 'y', 'lam', 'theta0', 'P0', *last])}):"
    return "\n".join(["import numpy as np", "", head, *(f"    {line}" for line in guard + body)])
