"""Validation: Great Expectations suites generated from the schema, and rules across tables."""

from expectations.validation import validate, validate_history, warm_up

__all__ = ["validate", "validate_history", "warm_up"]
