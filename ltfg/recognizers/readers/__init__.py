"""Readers of recognizers' output. Each gives one of the shapes of `ltfg.recognizers.recognitions`."""

from ltfg.recognizers.readers.recognition import read_recognition

__all__ = ["read_recognition"]
