"""The models of random matrices. An ensemble picks one when it is built, and asks it for moments, samples and laws."""

from sage_mops.ensembles.models._alternative import CORRELATIONS, MEAN, RATIO, read_alternative
from sage_mops.ensembles.models._classical import HermiteModel
from sage_mops.ensembles.models._correlations import CorrelationsModel
from sage_mops.ensembles.models._covariance import CovarianceModel
from sage_mops.ensembles.models._covariance_matrix import is_complex, read_covariance
from sage_mops.ensembles.models._jacobi import JacobiModel
from sage_mops.ensembles.models._joint_density import circular_log_densities
from sage_mops.ensembles.models._laguerre import LaguerreModel, sphericity_statistic
from sage_mops.ensembles.models._mean import ManovaMeanModel, WishartMeanModel
from sage_mops.ensembles.models._model import Model, Setting, rescaled, rising
from sage_mops.ensembles.models._parameters import alpha_parameter, parameter, rank_and_exponent, size_parameter
from sage_mops.ensembles.models._ratio import RatioModel

__all__ = [
    "CORRELATIONS", "CorrelationsModel", "CovarianceModel", "HermiteModel", "JacobiModel", "LaguerreModel", "MEAN",
    "ManovaMeanModel", "Model", "RATIO", "RatioModel", "Setting", "WishartMeanModel", "alpha_parameter",
    "circular_log_densities", "is_complex", "parameter", "rank_and_exponent", "read_alternative", "read_covariance",
    "rescaled", "rising", "size_parameter", "sphericity_statistic",
]  # fmt: skip
