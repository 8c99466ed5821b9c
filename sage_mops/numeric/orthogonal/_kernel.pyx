"""The compiled ladder, in one precision."""

from libcpp.vector cimport vector


cdef extern from "ladder.hpp" namespace "mops" nogil:
    cdef enum Family:
        pass

    cdef cppclass Lattice:
        int n, slots
        vector[int] parts, sources, targets

    cdef cppclass Request:
        Family family
        Lattice lattice
        vector[int] columns
        int width
        vector[vector[double]] parameters, weights

    cdef struct Batch:
        const double* points
        size_t count
        double* values
        double* errors

    cdef cppclass Runner:
        void run(const Batch&) except +

    Runner* new_runner(const Request&, int) except +


cdef class Kernel:
    cdef Runner* runner
    cdef int n, width

    def __init__(self, int family, lattice, parameters, weights, int bits):
        cdef Request request
        self.n, self.width = lattice.n, 1 if weights else lattice.width
        request.family, request.width, request.columns = <Family>family, self.width, lattice.columns
        request.lattice.n, request.lattice.slots, request.lattice.parts = self.n, lattice.slots, lattice.parts
        request.lattice.sources, request.lattice.targets = lattice.sources, lattice.targets
        request.parameters, request.weights = parameters, weights
        with nogil:
            self.runner = new_runner(request, bits)

    def __dealloc__(self):
        del self.runner

    def run(self, const double[:, ::1] points, double[:, ::1] values, double[::1] errors):
        cdef Py_ssize_t count = points.shape[0]
        if (points.shape[1], values.shape[0], values.shape[1], errors.shape[0]) != (self.n, count, self.width, count):
            raise ValueError("the arrays do not fit the ladder")
        cdef Batch batch = Batch(&points[0, 0], count, &values[0, 0], &errors[0])
        with nogil:
            self.runner.run(batch)
