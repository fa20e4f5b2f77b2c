"""Whether a plan or an investment pays: cash flows, NPV, IRR, B/C and payback."""

from abasto.economics.appraisal import appraise

__all__ = ["appraise"]
