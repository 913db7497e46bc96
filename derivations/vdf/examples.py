"""Runs of variable-direction forgetting in closed form, for square regressors of any size."""

from fractions import Fraction

from rlsproof import formulas
from rlsproof.derivations.foundations import sequences
from rlsproof.derivations.foundations.setting import I, P, S, eps, exciting_with, i, j, k, lam, n
from rlsproof.derivations.foundations.setting import theta, truth, window
from rlsproof.derivations.foundations.setting import phi as any_phi
from rlsproof.derivations.foundations.setting import y as any_y
from rlsproof.derivations.vdf import samples, sidebar, structure
from rlsproof.derivations.vdf import update as vdf
from rlsproof.derivations.vdf.setting import EIGENBASIS, P_IS_INVERSE, at_step, bases, c, content
from rlsproof.derivations.vdf.setting import cost_update, kept, roots, rule, update
from rlsproof.derivations.vdf.setting import square_phi as phi
from rlsproof.derivations.vdf.setting import square_y as y
from rlsproof.proof import Fact, Proof, Term, claim
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import all_of, eq, forall, function, no, norm2

RULE, UPDATE = rule(phi), update(phi)
IDENTITY = forall(k, eq(phi(k), I))
NO_NOISE = forall(k, eq(y(k), phi(k) @ truth))
THETA_UPDATE = forall(
    k, eq(theta(k + 1), formulas.estimate_update(theta(k), P(k + 1), phi(k), y(k)))
)


def _keeps(proof: Proof, share: Term | int, *, identity: bool = True) -> Fact:
    """Every direction keeps the same share at every step, so S does."""
    proof.use(vdf.definite, {any_phi: phi})
    with proof.show(forall(k, eq(kept(k), share * S(k))), why="whichever U is chosen") as keeps:
        step = proof[RULE](k)
        each = proof.use(vdf.directions, at_step(k, phi))
        with proof.show(forall(i, i < n, eq(roots(k, i) * roots(k, i), share)), why="each column"):
            if identity:
                proof.have(
                    eq(content(phi(k), bases(k), i), 1),
                    proof[IDENTITY](k),
                    step[0],
                    why="a unit vector has information content 1",
                )
            known = list(each(i))
            proof.have(proof.goal, *known[5:], why="the rule for Λ")
        proof.use(structure.equal_roots, {**at_step(k, phi), c: share})
    return keeps


EXCITING = exciting_with(phi, 1, 2, 2)


@claim(
    "identity-excites",
    "The identity is a persistently exciting regressor",
    given=[IDENTITY],
    then=EXCITING,
)
def identity_excites(proof: Proof) -> None:
    """Any two samples give 2 I."""
    pair = window(phi, j, j + 1)
    for bound in (pair >= 2 * I, pair <= 2 * I):
        with proof.show(forall(j, bound), why="one of the two bounds"):
            proof.have(bound, proof[IDENTITY](j), proof[IDENTITY](j + 1), why="each sample gives I")


@claim(
    "vdf-no-ceiling",
    "Under variable-direction forgetting S has no upper bound, even with persistent excitation",
    assumes=EIGENBASIS,
    given=[lam > 0, lam <= 1, eq(eps, 1), IDENTITY, S(0) > 0, RULE, UPDATE],
    then=all_of(EXCITING, forall(k, eq(S(k), S(0) + k * I))),
    sample=samples.identity_regressor(Fraction(1, 4), Fraction(1), Fraction(1)),
)
def no_ceiling(proof: Proof) -> None:
    """No direction exceeds the threshold, so nothing is ever forgotten, whatever λ is. Proposition
    10 therefore has only the lower half of Proposition 4."""
    proof.use(identity_excites)
    keeps = _keeps(proof, 1)
    with proof.induction(forall(k, eq(S(k), S(0) + k * I))) as induction:
        known = keeps(k), proof[UPDATE](k), proof[IDENTITY](k)
        proof.have(proof.goal, induction.assumed[0], *known, why="each sample adds I")


STEADY = Fraction(4, 3) * I
QUARTER = (eq(lam, Fraction(1, 4)), eq(eps, Fraction(1, 2)), IDENTITY, eq(S(0), STEADY))


@claim(
    "vdf-cost-diverges",
    "The sidebar's estimator can diverge under persistent excitation, without noise",
    assumes=EIGENBASIS,
    given=[*QUARTER, RULE, UPDATE, P_IS_INVERSE, NO_NOISE, cost_update(phi, y)],
    then=all_of(
        EXCITING,
        forall(k, eq(theta(k) - truth, (1 - Fraction(3, 4) * k) * (theta(0) - truth))),
    ),
    sample=samples.identity_regressor(Fraction(1, 4), Fraction(1, 2), Fraction(4, 3)),
)
def cost_diverges(proof: Proof) -> None:
    """Every direction is forgotten, and S rests at 4 I / 3. The samples add up to k I, so the
    error formula gives an error that grows in proportion to k."""
    proof.use(identity_excites)
    proof.have(S(0) > 0, eq(S(0), STEADY), why="a positive multiple of I")
    keeps = _keeps(proof, lam)
    with proof.induction(forall(k, eq(S(k), STEADY)), eq(S(0), STEADY)) as steady:
        known = keeps(k), proof[UPDATE](k), proof[IDENTITY](k)
        proof.have(proof.goal, steady.assumed[0], *known, why="a quarter of 4/3, plus 1")
    with proof.induction(forall(k, eq(window(phi, 0, k - 1), k * I))) as total:
        proof.have(proof.goal, total.assumed[0], proof[IDENTITY](k), why="each sample adds I")
    error = proof.use(sidebar.cost_error, {any_phi: phi, any_y: y})
    with proof.induction(proof.goal.args[1], why="put these into the error formula"):
        known = steady(k + 1), total(k + 1), proof[P_IS_INVERSE](k + 1)
        proof.have(proof.goal, error(k), *known, why="P F is 3 (k + 1) I / 4")


RUNAWAY = (eq(lam, 1), forall(k, eq(phi(k), S(k))), S(0) > 0, RULE, UPDATE, P_IS_INVERSE)
predicted = function(k, phi(k) @ theta(k) - y(k))


@claim(
    "vdf-runaway",
    "A regressor that grows fast enough keeps the predicted error constant",
    assumes=EIGENBASIS,
    given=[*RUNAWAY, THETA_UPDATE, NO_NOISE, norm2(predicted(0)) > 0],
    then=all_of(forall(k, eq(predicted(k), predicted(0))), no(vanishes(predicted))),
    sample=samples.runaway,
)
def runaway(proof: Proof) -> None:
    """Without forgetting S θ̃ never changes, and with φ = S that is the predicted error."""
    keeps = _keeps(proof, 1, identity=False)
    held = S(k) @ (theta(k) - truth)
    with proof.induction(forall(k, eq(held, S(0) @ (theta(0) - truth)))) as constant:
        moved = proof.have(
            eq(S(k + 1) @ (theta(k + 1) - theta(k)), phi(k).T @ (y(k) - phi(k) @ theta(k))),
            proof[THETA_UPDATE](k),
            proof[P_IS_INVERSE](k + 1),
            why="multiply the update of θ by S",
        )
        known = keeps(k), proof[UPDATE](k), proof[NO_NOISE](k)
        proof.have(proof.goal, constant.assumed[0], moved, *known, why="the update of S")
    with proof.show(proof.goal.args[0], why="z is S θ̃") as same:
        known_at = [proof[fact](at) for fact in (RUNAWAY[1], NO_NOISE) for at in (k, 0)]
        proof.have(proof.goal, constant(k), *known_at, why="φ = S, and there is no noise")
    with proof.show(forall(k, norm2(predicted(k)) >= norm2(predicted(0))), why="so is its size"):
        proof.have(proof.goal, same(k).under(function(truth, norm2(truth))), why="take norms")
    proof.use(sequences.stays_away, {sequences.X: predicted, c: norm2(predicted(0))})


UNEXPLAINED = (forall(k, eq(phi(k), 0)), forall(k, eq(y(k), y(0))), norm2(y(0)) > 0)


@claim(
    "vdf-unexplained",
    "No estimate predicts an output that has no regressor",
    given=UNEXPLAINED,
    then=no(vanishes(predicted)),
)
def unexplained(proof: Proof) -> None:
    """The predicted error is −y, whatever θ is."""
    with proof.show(forall(k, norm2(predicted(k)) >= norm2(y(0))), why="z is constant"):
        proof.have(proof.goal, *(proof[fact](k) for fact in UNEXPLAINED[:2]), why="z = −y")
    proof.use(sequences.stays_away, {sequences.X: predicted, c: norm2(y(0))})
