"""rlsproof in a Python test suite. docs/porting.md is the guide."""

from rlsproof.testing import strategies
from rlsproof.testing.assertions import assert_correct, assert_matches
from rlsproof.testing.cases import SuiteCase, parametrize

__all__ = ["SuiteCase", "assert_correct", "assert_matches", "parametrize", "strategies"]
