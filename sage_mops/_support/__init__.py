"""Errors, caches, limits, progress bars, partitions and the loading of FLINT. Private, and free of Sage."""

import sage_mops._support._flint  # noqa: F401
from sage_mops._support._caches import Cache, cached, clear_caches
from sage_mops._support._cores import available_cores, map_on_cores
from sage_mops._support._errors import PoleError, PrecisionError, TooLargeError
from sage_mops._support._interrupts import interruptible
from sage_mops._support._lazy import lazy
from sage_mops._support._limits import check_size, memory_limit, set_memory_limit
from sage_mops._support._partitions import (
    Shape,
    boxes,
    centralizer_size,
    check_boxes,
    check_shape,
    conjugate,
    contains,
    count_subpartitions,
    partitions,
    subpartitions,
)
from sage_mops._support._progress import paced, progress
from sage_mops._support._tables import html_table, latex_table, text_table
from sage_mops._support._time import (
    check_time,
    over_the_limit,
    seconds_left,
    set_time_limit,
    shorter_limit,
    time_limit,
    time_limited,
)

__all__ = [
    "Cache", "PoleError", "PrecisionError", "Shape", "TooLargeError", "available_cores", "boxes", "cached",
    "centralizer_size", "check_boxes", "check_shape", "check_size", "check_time", "clear_caches", "conjugate",
    "contains", "count_subpartitions", "html_table", "interruptible", "latex_table", "lazy", "map_on_cores",
    "memory_limit", "over_the_limit", "paced", "partitions", "progress", "seconds_left", "set_memory_limit",
    "set_time_limit", "shorter_limit", "subpartitions", "text_table", "time_limit", "time_limited",
]  # fmt: skip
