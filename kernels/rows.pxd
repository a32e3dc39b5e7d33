# Copying one row of a table.

from libc.string cimport memcpy

from cgm.kernels.arrays cimport i64, u8


cdef inline void copy_row(u8* target, const u8* source, i64 width) noexcept nogil:
    if width == 4:  # a constant size compiles to one move
        memcpy(target, source, 4)
    elif width == 8:
        memcpy(target, source, 8)
    elif width == 1:
        target[0] = source[0]
    elif width == 12:
        memcpy(target, source, 12)
    elif width == 16:
        memcpy(target, source, 16)
    elif width == 20:
        memcpy(target, source, 20)
    else:
        memcpy(target, source, width)
