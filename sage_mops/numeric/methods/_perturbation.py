"""The one size of a move off a removable singularity."""

from flint import fmpq


def perturbation(bits: int) -> fmpq:
    """
    Return a move of a parameter, off a value at which a method but not its result is singular, that ``bits`` bits
    of the result do not show. The result is then not proved.

    The factor 3 keeps the moved parameter off the doubles, at which another singular value may lie.
    """
    return fmpq(1, 3 << bits + 32)
