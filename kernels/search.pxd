from cgm.kernels.arrays cimport i64


cdef inline i64 last_at_most(const i64* starts, i64 count, i64 key) noexcept nogil:
    # A binary search without branches, which scattered keys would mispredict. starts[0] <= key.
    cdef i64 half, place = 0
    while count > 1:
        half = count >> 1
        place += half if starts[place + half] <= key else 0
        count -= half
    return place


cdef extern from *:
    int lowest_bit "__builtin_ctzll"(unsigned long long bits) noexcept nogil
