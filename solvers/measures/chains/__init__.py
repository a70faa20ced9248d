"""Markov chains of a repaired subsystem. None subtracts, so tiny chances keep their digits.

Each works on many options at once, the last axis, and on floats or high-precision numbers alike.
"""
