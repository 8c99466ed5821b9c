"""The saved forms of the results. Importing this starts Sage, so a result does so only when it is saved."""

import sage_mops.ensembles  # noqa: F401
from sage_mops._interop import recipe as recipe
from sage_mops._interop import register_saved_form
from sage_mops.stats._canonical import CanonicalCorrelation
from sage_mops.stats._linear_fit import LinearFit
from sage_mops.stats._manova import ManovaTable
from sage_mops.stats._results import HypothesisTest, ManovaResult, Outcome, Sizes
from sage_mops.stats._sample_size import SampleSize, Study

register_saved_form("test outcome", Outcome)
register_saved_form("ManovaResult", lambda null, *outcomes: ManovaResult(Sizes.of(null), *outcomes))
register_saved_form("HypothesisTest", HypothesisTest)
register_saved_form("CanonicalCorrelation", CanonicalCorrelation)
register_saved_form("ManovaTable", ManovaTable)
register_saved_form("linear fit", LinearFit)
register_saved_form("SampleSize", SampleSize)
register_saved_form("study", Study)
