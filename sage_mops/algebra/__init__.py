"""Parents, bases, coercions and morphisms. :class:`MOPS` is the way in; the modules are private."""

import sage_mops._sage  # noqa: F401
