"""Grammar files. Each reader gives elementary trees and nothing else."""

from ltfg.formats.loading import load, loads

__all__ = ["load", "loads"]
