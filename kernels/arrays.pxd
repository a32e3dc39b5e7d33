# The scalar and array types of all kernels. Arrays are contiguous; `In...` arrays may be read-only.

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t

ctypedef int8_t i8
ctypedef uint8_t u8
ctypedef int32_t i32
ctypedef uint32_t u32
ctypedef int64_t i64
ctypedef uint64_t u64

ctypedef u8[::1] Bytes
ctypedef i32[::1] Ints
ctypedef i64[::1] Longs
ctypedef const u8[::1] InBytes
ctypedef const i32[::1] InInts
ctypedef const i64[::1] InLongs

# Global ids are 32-bit while they fit. A function that takes these is compiled for both widths.
ctypedef fused Ids:
    i32[::1]
    i64[::1]

ctypedef fused InIds:
    const i32[::1]
    const i64[::1]

ctypedef u8* BytePointer
ctypedef i32* IntPointer
ctypedef i64* LongPointer


cdef inline u64 mix(u64 key) noexcept nogil:
    # The finaliser of SplitMix64: a bijection in which each bit of the key changes half of the result.
    key = (key ^ (key >> 30)) * 0xBF58476D1CE4E5B9ULL
    key = (key ^ (key >> 27)) * 0x94D049BB133111EBULL
    return key ^ (key >> 31)


cdef extern from *:
    void prefetch "__builtin_prefetch"(const void* address) noexcept nogil
