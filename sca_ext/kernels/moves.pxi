# Loops over a whole population.

cdef inline float weight(uint32_t word) noexcept nogil:
    # r3 on [0, 2]. The word's halves are swapped, so its leading 16 bits are independent of the angle's.
    return <float><int32_t>(((word << 16) | (word >> 16)) >> 1) * <float>(1.0 / 1073741824.0)


cdef inline void move_span(
    writes x, reads_words words, Py_ssize_t count, double target, double low, double high, float r1
) noexcept nogil:
    for i in range(count & -LANES):
        # Mirjalili (2016), equation 3.3
        x[i] = clamp(x[i] + r1 * wave(words[i]) * fabs(weight(words[i]) * target - x[i]), low, high)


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


cdef inline void add_four_rows(
    writes out, reads x, Py_ssize_t stride, Py_ssize_t count, double a, double b, double c, double d
) noexcept nogil:
    for i in range(count):
        out[i] = out[i] + a * x[i] + b * x[stride + i] + c * x[2 * stride + i] + d * x[3 * stride + i]


cdef void transform(
    const double* matrix, Py_ssize_t rows, Py_ssize_t columns, const double* x, Py_ssize_t count,
    Py_ssize_t stride, double* out
) noexcept nogil:
    cdef Py_ssize_t j, n = padded(count)
    for k in range(columns):
        total = out + k * stride
        for i in range(n):
            total[i] = 0
        for j in range(0, rows - 3, 4):
            m = matrix + j * columns + k
            add_four_rows(total, x + j * stride, stride, n, m[0], m[columns], m[2 * columns], m[3 * columns])
        for j in range(rows & -4, rows):
            factor = matrix[j * columns + k]
            for i in range(n):
                total[i] += factor * x[j * stride + i]
