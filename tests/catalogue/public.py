"""The kinds of bug that published RLS code has had, each made in one sound filter."""

import numpy as np

from tests.catalogue.faulty import variant
from tests.catalogue.right import eye, inv


def gain(P, f, lam):
    return P @ f.T @ inv(lam * eye(f) + f @ P @ f.T)


def stale(s):
    P, s.earlier = getattr(s, "earlier", s.P0), s.old_P
    return P


def limited(s):
    """No variance may fall by more than a factor of 4 in one step, so P can become indefinite."""
    return s.P + np.diag(np.maximum(s.old_P.diagonal() / 4 - s.P.diagonal(), 0))


def present_block(s):
    present = s.f.any(axis=0)
    return np.where(np.outer(present, present), s.P, s.old_P)


def present_entries(s):
    return np.where(s.f.any(axis=0), s.theta, s.old_theta)


PUBLIC = {
    "present_features": variant(theta=present_entries),
    "present_block": variant(theta=present_entries, P=present_block),
    "times_lam": variant(P=lambda s: s.P * s.lam**2),
    "missing_brackets": variant(P=lambda s: s.old_P / s.lam - s.K @ s.f @ s.old_P),
    "one_for_theta": variant(theta=lambda s: s.old_theta + gain(s.old_P, s.f, 1) @ s.e),
    "last_of_prediction": variant(e=lambda s: s.y - s.f[:, -1] * s.theta[-1]),
    "last_of_spread": variant(d=lambda s: s.lam * eye(s.f) + s.f[:, -1:] @ s.P[-1:] @ s.f.T),
    "last_of_correction": variant(P=lambda s: (s.old_P - s.K @ s.f[:, -1:] @ s.old_P[-1:]) / s.lam),
    "stale_P_for_theta": variant(theta=lambda s: s.old_theta + gain(stale(s), s.f, s.lam) @ s.e),
    "stale_P": variant(K=lambda s: gain(stale(s), s.f, s.lam)),
    "gated_above": variant(P=lambda s: s.old_P if np.trace(s.old_P) > 1e4 else s.P),
    "gated_below": variant(skip=lambda s: np.trace(s.P) < 1e-3),
    "forgetting_gated": variant(lam=lambda s: 1 if s.P.max() > 100 else s.lam),
    "limited_decrease": variant(P=limited),
    "clipped_diagonal": variant(P=lambda s: s.P - np.diag(np.maximum(s.P.diagonal() - 50, 0))),
    "scalar_denominator": variant(
        d=lambda s: (s.lam + np.trace(s.f @ s.P @ s.f.T)) * eye(s.d),
    ),
    "summed_reciprocals": variant(K=lambda s: s.P @ s.f.T * (1 / s.d.diagonal()).sum()),
    "two_slips": variant(P0=lambda s: inv(s.P0), lam=lambda s: s.lam**2),
}
