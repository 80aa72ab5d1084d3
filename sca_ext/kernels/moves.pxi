# Loops over a whole population.

cdef inline double weight(uint32_t word) noexcept nogil:
    # r3 * 2**30. The word's halves are swapped, so its leading 16 bits are independent of the angle's.
    return <int32_t>(((word << 16) | (word >> 16)) >> 1)


cdef inline void move_span(
    writes x, reads_words words, Py_ssize_t count, double target, double low, double high, float r1
) noexcept nogil:
    target *= 1.0 / 1073741824.0
    for i in range(count & -LANES):
        # Mirjalili (2016), equation 3.3
        x[i] = clamp(x[i] + wave(words[i], r1) * fabs(weight(words[i]) * target - x[i]), low, high)


cdef void sine_cosine_move(
    Twister* rng, Points* agents, const double* target, const double* lower, const double* upper, double r1
) noexcept nogil:
    cdef const uint32_t* words = NULL
    # From a whole vector on, every span of words is a whole number of vectors.
    rng.position = padded(rng.position)
    for j in range(agents.dim):
        x = coordinate(agents, j)
        left = padded(agents.count)
        while left > 0:
            n = take_words(rng, left, &words)
            move_span(x, words, n, target[j], lower[j], upper[j], <float>r1)
            x += n
            left -= n
    agents.clipped = True


cdef void quasi_opposites(
    Twister* rng, const double* x, double low, double high, double* out, Py_ssize_t count
) noexcept nogil:
    cdef const uint32_t* words = NULL
    centre = 0.5 * low + 0.5 * high
    while count > 0:
        n = take_words(rng, count, &words)
        for i in range(n):
            # The opposite low + high - x is centre + (centre - x).
            out[i] = clamp(centre + unit(words[i]) * (centre - x[i]), low, high)
        x, out, count = x + n, out + n, count - n


cdef void clip(Points* points, const double* lower, const double* upper) noexcept nogil:
    for j in range(points.dim):
        x = coordinate(points, j)
        low, high = lower[j], upper[j]
        for i in range(padded(points.count)):
            x[i] = clamp(x[i], low, high)


cdef inline void blend_span(writes into, reads source, reads take, Py_ssize_t count) noexcept nogil:
    for i in range(count):
        kept, taken = into[i], source[i]
        into[i] = taken if take[i] != 0 else kept


cdef void blend(Points* into, const Points* source, const double* take) noexcept nogil:
    for j in range(into.dim):
        blend_span(coordinate(into, j), coordinate(source, j), take, padded(into.count))


cdef inline void transform_tile(
    reads matrix, Py_ssize_t rows, Py_ssize_t columns, Py_ssize_t width, reads x, Py_ssize_t stride, writes out
) noexcept nogil:
    # Up to four outputs of one vector of points, summed in registers.
    cdef double total[4][LANES]
    cdef Py_ssize_t i, k
    for k in range(width):
        for i in range(LANES):
            total[k][i] = 0
    for j in range(rows):
        for k in range(width):
            for i in range(LANES):
                total[k][i] += matrix[j * columns + k] * x[j * stride + i]
    for k in range(width):
        for i in range(LANES):
            out[k * stride + i] = total[k][i]


cdef void transform(
    const double* matrix, Py_ssize_t rows, Py_ssize_t columns, const double* x, Py_ssize_t count,
    Py_ssize_t stride, double* out
) noexcept nogil:
    cdef Py_ssize_t i, k
    for k in range(0, columns - 3, 4):
        for i in range(0, count, 8):
            transform_tile(matrix + k, rows, columns, 4, x + i, stride, out + k * stride + i)
    for k in range(columns & -4, columns):
        for i in range(0, count, 8):
            transform_tile(matrix + k, rows, columns, 1, x + i, stride, out + k * stride + i)
