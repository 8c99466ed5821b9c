"""The sum of a user's function over all of a model's eigenvalues, in their own scale and with those that are 0."""

from collections.abc import Callable
from math import isfinite

import numpy
from flint import fmpq

from sage_mops._interop import DoubleArray, as_fmpq
from sage_mops.ensembles.models._model import Model
from sage_mops.numeric.balls import nearest_float
from sage_mops.numeric.laws.core import as_exact
from sage_mops.numeric.laws.linear import Ensemble, linear_statistic
from sage_mops.numeric.laws.operations import Variable

_PILOT_SIZE = 128


def _check_values(spectra: DoubleArray, values: DoubleArray) -> None:
    if not numpy.isfinite(values).all():
        k = numpy.isfinite(values).argmin()
        raise ValueError(f"f must be finite at the eigenvalues, but it is {values.flat[k]} at {spectra.flat[k]:.6g}")
    if len(numpy.unique(values.sum(axis=1))) < 0.95 * len(values):
        raise ValueError("the sum takes some values with positive probability, since f is constant on an interval")


def sum_over_spectrum(
    model: Model, ensemble: Ensemble, scale: fmpq, function: Callable[[DoubleArray], DoubleArray]
) -> Variable:
    """The model's nonzero eigenvalues are ``scale`` times those of ``ensemble``."""
    factor, zeros = nearest_float(scale), int(as_fmpq(model.n)) - ensemble.count
    spectra = model.in_no_scale()(_PILOT_SIZE, numpy.random.default_rng(0))[:, -ensemble.count :]
    _check_values(factor * spectra, function(factor * spectra))
    at_zero = float(function(numpy.zeros(1))[0]) if zeros else 0.0
    if not isfinite(at_zero):
        raise ValueError(f"f must be finite at 0, which is an eigenvalue of this matrix of rank {ensemble.count}")
    return linear_statistic(ensemble, lambda x: function(factor * x), spectra, zeros * as_exact(at_zero))
