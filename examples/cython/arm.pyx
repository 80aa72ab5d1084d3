# cython: language_level=3
"""Joint angles that take a two-link arm along a path: one workspace, and one small solve a point."""

from libc.math cimport cos, pi, sin
from sca cimport (
    SCA_OK, sca_free, sca_message, sca_new, sca_prepare, sca_set_objective, sca_solve, sca_workspace, sca_x)


cdef double miss(int dim, double* angles, void* data) noexcept nogil:
    """The squared distance from the hand to the goal."""
    cdef double* goal = <double*>data
    cdef double across = cos(angles[0]) + cos(angles[0] + angles[1]) - goal[0]
    cdef double up = sin(angles[0]) + sin(angles[0] + angles[1]) - goal[1]
    return across * across + up * up


cdef int check(sca_workspace* workspace, int status) except -1:
    if status != SCA_OK:
        raise RuntimeError(sca_message(workspace).decode())
    return 0


def follow(path):
    """The shoulder and elbow angles for each (x, y) of `path`."""
    cdef double[2] lower = [-pi, 0], upper = [pi, pi], goal
    cdef int status
    cdef sca_workspace* workspace = sca_new()
    try:
        check(workspace, sca_set_objective(workspace, miss))
        check(workspace, sca_prepare(workspace, 2, lower, upper, {"max_evals": 4000, "target": 1e-12}))
        poses = []
        for goal[0], goal[1] in path:
            with nogil:
                # Each solve starts from the last pose. Before the first, sca_x is NULL.
                status = sca_solve(workspace, 1, sca_x(workspace), goal)
            check(workspace, status)
            poses.append((sca_x(workspace)[0], sca_x(workspace)[1]))
        return poses
    finally:
        sca_free(workspace)
