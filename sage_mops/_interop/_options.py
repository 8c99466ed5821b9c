"""The keywords that every numerical result takes."""

from sage_mops._interop._scalars import described
from sage_mops.numeric.methods import Options

# Rounding to a double takes up half of this.
_LEAST_RTOL_OF_A_DOUBLE = 2.0**-52


def _read_rtol(value: object) -> float:
    try:
        rtol = float(value) if not isinstance(value, str | bool) else None  # type: ignore[arg-type]
    except TypeError:
        rtol = None
    if rtol is None:
        raise TypeError(f"rtol must be a real number, not {described(value)}")
    if not 0 < rtol < 1:
        raise ValueError(f"rtol must be between 0 and 1, not {value}")
    return rtol


def read_options(rtol: object = None, algorithm: object = None, proof: object = False, seed: object = None) -> Options:
    if algorithm is not None and not isinstance(algorithm, str):
        raise TypeError(f"algorithm must be one of the names that explain() lists, not {described(algorithm)}")
    if proof not in (True, False, None):
        raise TypeError(f"proof must be True or False, not {described(proof)}")
    return Options(None if rtol is None else _read_rtol(rtol), algorithm, bool(proof), seed)


def for_doubles(options: Options) -> Options:
    """Refuse a tolerance that a result in doubles cannot meet."""
    if options.rtol is not None and options.rtol < _LEAST_RTOL_OF_A_DOUBLE:
        raise ValueError(
            f"the result is a double, which cannot meet rtol={options.rtol:g}; enclosure(x, prec=bits) gives more bits"
        )
    return options
