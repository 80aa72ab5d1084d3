"""The principal axes of the better agents, from a covariance that is accumulated over the generations."""

from libc.math cimport fabs
from libc.string cimport memset

from sca_ext.adaptive.eigen cimport sweep
from sca_ext.kernels.dispatch cimport kernels
from sca_ext.points cimport coordinate, padded

cdef enum:
    MAX_SAMPLES = 256


cdef Axes new_axes(
    Memory memory, const int64_t* free, Py_ssize_t count, const double* lower, const double* upper
):
    cdef Axes axes = Axes()
    cdef Py_ssize_t stride = padded(count)
    axes.count, axes.stride, axes.free = count, stride, free
    axes.widths = memory.doubles(None, count)
    for j in range(count):
        axes.widths[j] = max(upper[free[j]] - lower[free[j]], 1e-300)
    axes.vectors = memory.doubles("axes", count * stride)
    axes.covariance = memory.doubles("covariance", count * stride)
    axes.inward = memory.doubles("into the axes", count * count)
    axes.outward = memory.doubles("out of the axes", count * count)
    axes.samples = memory.doubles(None, count * MAX_SAMPLES)
    axes.projected = memory.doubles(None, stride * MAX_SAMPLES)
    axes.product = memory.doubles(None, stride * stride)
    return axes


cdef class Axes:
    cdef void reset(self) noexcept nogil:
        memset(self.covariance, 0, self.count * self.stride * sizeof(double))
        memset(self.vectors, 0, self.count * self.stride * sizeof(double))
        for j in range(self.count):
            self.vectors[j * self.stride + j] = 1
        self.publish()

    cdef void learn(self, const Points* agents, const int64_t* order, double rate) noexcept nogil:
        """Blends in the shape of the better half of the agents, whose `order` is from best to worst."""
        cdef Py_ssize_t i, j, k, dim = self.count, stride = self.stride
        cdef Py_ssize_t n = min(max(agents.count // 2, dim + 1), agents.count, <Py_ssize_t>MAX_SAMPLES)
        cdef double mean, trace = 0, largest = 0
        for j in range(dim):
            x, y = coordinate(agents, self.free[j]), self.samples + j * n
            origin, scale, mean = x[order[0]], 1 / self.widths[j], 0
            for i in range(n):
                y[i] = (x[order[i]] - origin) * scale
                mean += y[i]
            mean /= n
            for i in range(n):
                y[i] -= mean
                largest = max(largest, fabs(y[i]))
        if largest < 1e-290:
            return
        for j in range(dim):
            for k in range(stride):
                self.product[j * stride + k] = self.vectors[k * stride + j] / largest if k < dim else 0
        kernels.transform(self.samples, dim, n, self.product, dim, stride, self.projected)
        kernels.transform(self.projected, n, stride, self.projected, dim, stride, self.product)
        for j in range(dim):
            trace += self.product[j * stride + j]
        for k in range(dim * stride):
            self.covariance[k] = (1 - rate) * self.covariance[k] + rate / trace * self.product[k]
        if sweep(self.covariance, self.vectors, dim, stride, 0.02) > 0:
            self.publish()

    cdef void publish(self) noexcept nogil:
        for j in range(self.count):
            width, scale = self.widths[j], 1 / self.widths[j]
            for k in range(self.count):
                self.inward[j * self.count + k] = self.vectors[k * self.stride + j] * scale
                self.outward[k * self.count + j] = self.vectors[k * self.stride + j] * width
