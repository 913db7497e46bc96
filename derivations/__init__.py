"""The proofs, in folders by subject. `entry(id)` looks one up; `rlsproof prove` checks them all.

A folder imports only from those before it: foundations, least_squares, excitation, stability, vdf,
relatives, variants, errata.
"""

from rlsproof.derivations import ledger

__all__ = ["entry"]


def entry(name: str) -> ledger.Record:
    """The ledger's record with this id, or with this LaTeX label from the paper."""
    return ledger.ledger().record(name)
