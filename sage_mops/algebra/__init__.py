"""Parents, bases, coercions and morphisms. :class:`MOPS` is the way in; the modules are private."""

import sage_mops._sage  # noqa: F401
from sage_mops.algebra._mops import MOPS

__all__ = ["MOPS"]
