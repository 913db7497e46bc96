"""The playground's arithmetic, run by Node without the page."""

import json

import numpy as np
import pytest

import rlsproof
from tests.support import ROOT, need_program, run

ASSETS = ROOT / "rlsproof" / "paper" / "book" / "assets"
AT_CHECKPOINTS = """input.map((c) => {
    const filter = new Filter(c.lam, c.theta0, c.P0, c.eps);
    let k = 0;
    return c.checkpoints.map((step) => {
        for (; k <= step; k++) filter.update(c.phi[k], c.y[k]);
        return { theta: filter.theta, P: filter.P };
    });
})"""
WHOLE_RUN = """{
    data: samples(input.excitation), theta0: THETA0, P0,
    states: simulate(samples(input.excitation), input.lam, input.eps).slice(1),
}"""


def evaluated(expression, given):
    scripts = [
        (ASSETS / f"playground-{name}.js").read_text("utf-8") for name in ("filter", "experiment")
    ]
    last = f"const input = {json.dumps(given)}; console.log(JSON.stringify({expression}));"
    program = "\n".join([*scripts, last])
    return json.loads(run(need_program("node"), "-", input=program, encoding="utf-8"))


@pytest.mark.parametrize("algorithm", ["rls", "vdf"])
def test_the_filter_passes_every_golden_vector(cli, tmp_path, algorithm):
    assert cli("vectors", "--out", tmp_path, "--format", "json", "--algorithm", algorithm)[0] == 0
    cases = json.loads((tmp_path / "vectors.json").read_text())["cases"]
    assert len(cases) > 20
    for case, states in zip(cases, evaluated(AT_CHECKPOINTS, cases), strict=True):
        for key, bounds in case["tolerance"]["float64"].items():
            got = np.array([state[key] for state in states], dtype=float)
            errors = np.abs(got - case[key]).reshape(len(bounds), -1)
            assert (errors <= np.array(bounds)[:, None]).all(), (case["id"], key)


@pytest.mark.sweep(7)
@pytest.mark.parametrize(
    ("excitation", "settings"),
    [
        (0, {"lam": 0.5}),  # it overflows, and no golden vector winds up nearly so far
        (0.001, {"lam": 0.5}),
        (1, {"lam": 1}),
        (0, {"lam": 0.5, "eps": 0.1}),
        (0.01, {"lam": 0.9, "eps": 0.1}),
        (0.01, {"lam": 0.9, "eps": 0.001}),
        (1, {"lam": 0.9, "eps": 0.1}),
    ],
)
def test_a_whole_run_is_the_references_and_stops_only_at_overflow(excitation, settings):
    page = evaluated(WHOLE_RUN, {"excitation": excitation, **settings})
    states = page["states"]
    phi, y, truth = (
        np.array([sample[key] for sample in page["data"][: len(states)]])
        for key in ("phi", "y", "truth")
    )
    algorithm = "vdf" if "eps" in settings else "rls"
    exact = rlsproof.reference(
        phi, y, theta0=page["theta0"], P0=page["P0"], algorithm=algorithm, **settings
    )
    assert np.abs([state["error"] for state in states] - (exact.theta - truth)).max() < 1e-9

    axes = [[state[name] for name in ("long", "short")] for state in states]
    variances = np.array([[axis["variance"] for axis in pair] for pair in axes])
    directions = np.array([[axis["direction"] for axis in pair] for pair in axes])
    P = np.einsum("ka,kai,kaj->kij", variances, directions, directions)
    spreads = np.sqrt(np.diagonal(exact.P, axis1=1, axis2=2))
    assert np.abs((P - exact.P) / spreads[:, :, None] / spreads[:, None, :]).max() < 1e-9

    overflows_next = exact.P[-1].max() > np.finfo(float).max * settings["lam"]
    assert (len(states) < len(page["data"])) == overflows_next
