# distutils: language = c++
# distutils: extra_compile_args = -std=c++17 -ffp-contract=off
# distutils: depends = sage_mops/numeric/_series_equation.hpp sage_mops/numeric/_series_jack.hpp sage_mops/numeric/_series_monomial.hpp sage_mops/numeric/_series_numbers.hpp sage_mops/numeric/_series_shapes.hpp
"""The compiled sums over partitions. They are templates, so that one text serves every kind of number."""

import numpy

from libcpp cimport bool
from libcpp.vector cimport vector


cdef extern from "_series_sum.hpp" namespace "mops" nogil:
    void raise_in_python()

    cdef cppclass Job:
        int method, n, degree, p, q, dimension
        bool two_arguments
        vector[int] widths
        const void* numbers
        const void* corrections
        const void* coefficients
        vector[vector[int]] support

    cdef cppclass Sum:
        bool cancelled, in_range
        double log2_largest
        void prepare(const Job&) except +raise_in_python
        void evaluate(const void*, size_t, void*, double*, double*) except +raise_in_python

    Sum* new_sum(int, bool) except +raise_in_python


cdef void* address(array, dtype) except? NULL:
    if array is None:
        return NULL
    if array.dtype != dtype or not array.flags.c_contiguous:
        raise TypeError(f"the kernel needs a contiguous array of {dtype}")
    return <void*><size_t>array.__array_interface__["data"][0]


cdef class Kernel:
    """A truncated sum with its coefficients set up. Threads may share it."""

    cdef Sum* sum
    cdef object dtype
    cdef int n, degree

    def __cinit__(
        self, int bits, bint is_complex, int method, int n, widths, int degree, numbers, *,
        int p=0, int q=0, int dimension=0, bint two_arguments=False, corrections=None, support=(), coefficients=None,
    ):
        cdef Job job
        self.dtype, self.n, self.degree = numbers.dtype, 2 * n if two_arguments else n, degree
        job.method, job.n, job.degree, job.p, job.q, job.dimension = method, n, degree, p, q, dimension
        job.widths = widths
        job.support = support
        job.numbers = address(numbers, self.dtype)
        job.corrections = address(corrections, self.dtype)
        job.coefficients = address(coefficients, self.dtype)
        job.two_arguments = two_arguments
        self.sum = new_sum(bits, is_complex)
        if self.dtype.hasobject:
            self.sum.prepare(job)
        else:
            with nogil:
                self.sum.prepare(job)

    def __dealloc__(self):
        del self.sum

    @property
    def in_range(self):
        return self.sum.in_range

    @property
    def log2_largest(self):
        return self.sum.log2_largest

    def cancel(self):
        self.sum.cancelled = True

    def evaluate(self, points):
        if points.ndim != 2 or points.shape[1] != self.n:
            raise ValueError(f"the kernel needs rows of {self.n} numbers")
        cdef size_t count = len(points)
        layers = numpy.zeros((count, self.degree + 1), self.dtype)
        sizes, noise = numpy.empty(layers.shape), numpy.empty(count)
        cdef const void* source = address(points, self.dtype)
        cdef void* target = address(layers, self.dtype)
        cdef double* size_target = <double*>address(sizes, float)
        cdef double* noise_target = <double*>address(noise, float)
        if self.dtype.hasobject:
            self.sum.evaluate(source, count, target, size_target, noise_target)
        else:
            with nogil:
                self.sum.evaluate(source, count, target, size_target, noise_target)
        return layers, sizes, noise
