"""Fraction-free algorithms on tuples and FLINT polynomials. Private, and free of Sage."""
