# Functions of a fixed dimension.

cdef void goldstein_price(const Block* b) noexcept nogil:
    for i in range(padded(b.count)):
        x, y = row(b, 0)[i], row(b, 1)[i]
        first = 19 - 14 * x + 3 * x * x - 14 * y + 6 * x * y + 3 * y * y
        second = 18 - 32 * x + 12 * x * x + 48 * y - 36 * x * y + 27 * y * y
        b.out[i] = (1 + square(x + y + 1) * first) * (30 + square(2 * x - 3 * y) * second)


cdef void six_hump_camel(const Block* b) noexcept nogil:
    for i in range(padded(b.count)):
        x, y = row(b, 0)[i], row(b, 1)[i]
        xx, yy = x * x, y * y
        b.out[i] = (4 - 2.1 * xx + xx * xx / 3) * xx + x * y + (4 * yy - 4) * yy


register("goldstein_price", goldstein_price)
register("six_hump_camel", six_hump_camel)
