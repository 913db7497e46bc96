"""Small changes to a claim's statement, and the instances that show some of them to be false."""

from dataclasses import replace
from random import Random

from rlsproof.derivations.foundations.setting import lam
from rlsproof.derivations.variants import weighted
from rlsproof.proof import Term
from rlsproof.proof.instances import find_instance
from rlsproof.proof.instances.evaluation import Undefined, is_decided
from rlsproof.proof.notation import conjuncts, number

DRAWS = 6  # for each mutant. Most false ones fail on the first instance.


def flip_sign(term):
    if term.op in (">=", ">") and not is_guard(term):
        return Term(">", *reversed(term.args))
    if term.op == "=" and term.args[1].free and term.args[1].op != "zero":
        return Term("=", term.args[0], -term.args[1])
    if term.op == "=":
        return Term("implies", term, Term("false"))
    if term.op == "add" and term.sort != "integer":
        return Term("add", *term.args[:-1], -term.args[-1])
    return None


def drop_lambda(term):
    varying = term.op == "apply" and term.args[0] is weighted.lam
    return number(1) if term is lam or varying else None


def is_guard(term):
    return term.args[0].sort == "integer" and term.args[1] is number(0)


def changed(term, change):
    """The term with the change made at one place, for each place, the last part first."""
    if (here := change(term)) is not None:
        yield here
    if term.op == "defined":
        yield from changed(term.args[0], change)
    elif term.op not in ("identity", "zero", "unit"):
        for i in reversed(range(term.op == "lambda", len(term.args))):
            for part in changed(term.args[i], change):
                yield Term(term.op, *term.args[:i], part, *term.args[i + 1 :], data=term.data)


def flipped_signs(claim):
    return (replace(claim, then=then) for then in changed(claim.then, flip_sign))


def dropped_lambdas(claim):
    yield from (replace(claim, then=then) for then in changed(claim.then, drop_lambda))
    for i, hypothesis in reversed(list(enumerate(claim.given))):
        for weaker in changed(hypothesis, drop_lambda):
            yield replace(claim, given=[*claim.given[:i], weaker, *claim.given[i + 1 :]])


def dropped_hypotheses(claim):
    for i in reversed(range(len(claim.given))):
        yield replace(claim, given=[*claim.given[:i], *claim.given[i + 1 :]])


def is_shown_false(mutant):
    """Does an exact instance meet the hypotheses and break the conclusion?

    A few values cannot refute "there is", so such a part of the conclusion is left out.
    """
    parts = [part for part in conjuncts(mutant.then) if is_decided(part, False)]

    def breaks(instance):
        try:
            return not all(instance[part] for part in parts)
        except Undefined:
            return False

    def sample(instance):
        try:
            if mutant.sample is not None:
                mutant.sample(instance)
        except ZeroDivisionError as error:  # It counted on a hypothesis that the mutant lacks.
            raise Undefined from error

    return bool(parts and find_instance(mutant.given, sample, Random(0), breaks, attempts=DRAWS))
