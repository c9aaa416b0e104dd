"""Linear indexed grammar rules over integers, and the chart that parses a weighted graph with them.

Every weight in this package is a cost: a negative natural logarithm, never below zero.
"""
