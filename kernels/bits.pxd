# Counting bits.

from cgm.kernels.arrays cimport i32, u32


cdef extern from *:
    int lowest_bit "__builtin_ctz"(unsigned int word) noexcept nogil
    int leading_zeros "__builtin_clz"(unsigned int word) noexcept nogil


cdef inline i32 count_bits(u32 word) noexcept nogil:
    # The builtin is a library call unless the compiler may assume a recent processor.
    word -= (word >> 1) & 0x55555555U
    word = (word & 0x33333333U) + ((word >> 2) & 0x33333333U)
    return <u32>(((word + (word >> 4)) & 0x0F0F0F0FU) * 0x01010101U) >> 24
