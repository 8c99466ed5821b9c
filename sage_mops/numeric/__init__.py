"""Floating-point and ball kernels on arrays. Private, and free of Sage."""
