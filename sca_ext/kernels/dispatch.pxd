from sca_ext.kernels.table cimport Kernels, formula

cdef Kernels kernels

cdef formula find_formula(str name) except NULL
