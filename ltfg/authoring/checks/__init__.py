"""All the problems of a grammar at once."""

from ltfg.authoring.checks.problem import Problem
from ltfg.authoring.checks.survey import problems

__all__ = ["Problem", "problems"]
