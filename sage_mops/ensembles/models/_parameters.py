"""The conditions on the parameters of ensembles."""

from sage.rings.rational_field import QQ

from sage_mops._interop import Scalar, rational_value, read_exact, read_integer, read_jack_parameter, variable_names


def parameter(value: object, name: str, above: int | None = None) -> Scalar:
    """Return a rational that is over ``above``, or a rational function."""
    exact = read_exact(value, name)
    if variable_names(exact.parent()) is None:
        raise TypeError(f"{name} must be rational, a decimal or a rational function, not {exact}")
    if above is not None and exact.parent() is QQ and exact <= above:
        raise ValueError(f"{name} must be greater than {above}, not {exact}")
    return exact


def size_parameter(value: object, name: str) -> Scalar:
    size = parameter(value, name)
    return QQ(read_integer(size, name, 1)) if size.parent() is QQ else size


def alpha_parameter(alpha: object, beta: object, default_beta: int) -> Scalar:
    if alpha is None:
        beta = parameter(default_beta if beta is None else beta, "beta", 0)
    return parameter(read_jack_parameter(alpha, beta), "alpha", 0)


def rank_and_exponent(dim: Scalar, dof: Scalar, alpha: Scalar, name: str) -> tuple[Scalar, Scalar]:
    """
    Return the rank of a Wishart matrix, and the exponent at 0 of the weight of its nonzero eigenvalues.

    The moments are the same rational functions at every rank, so symbols are taken to give full rank.
    """
    size, count = rational_value(dim), rational_value(dof)
    if size is None or count is None or count > size - 1:
        return dim, (dof - dim + 1) / alpha - 1
    if count.denominator() != 1:
        raise ValueError(f"{name} must be an integer or greater than dim - 1 = {size - 1}, not {count}")
    return dof, (dim - dof + 1) / alpha - 1
