# What the kernels that read and write text share.

from libc.string cimport memcpy, memset

from cgm.kernels.arrays cimport i32, i64, u8, u64

ctypedef const u8* Cursor

cdef enum:
    END = 255  # follows each packed name; UTF-8 never uses it
    INTEGER_BYTES = 24  # what put_integer may write to

cdef enum:  # what a byte is to a parser
    BLANK = 1
    BREAK = 2
    COMMENT = 4
    SEPARATOR = 8
    TAG = 16

cdef enum:  # how an integer was spelled
    RESPELLED = 1  # with a point or an exponent
    PADDED = 2  # with a plus sign or leading zeros
    ROUNDED = 4  # as a spreadsheet shortens an id of twelve or more digits: 1.23457E+11


cdef inline int byte_kinds(u8* kind, bytes text, bytes comments, bytes tags, u8 separator) except -1:
    # Fills a table of 256 kinds, and checks that the text ends in the line break that stops all loops.
    cdef u8 c
    if len(text) and not text.endswith(b"\n"):
        raise ValueError("the text must end in a line break")
    memset(kind, 0, 256)
    kind[9] = kind[11] = kind[12] = kind[32] = BLANK
    for c in comments:
        kind[c] = COMMENT
    for c in tags:
        kind[c] = TAG
    if separator:
        kind[separator] = SEPARATOR
    kind[10] = BREAK
    return 0


cdef inline bint is_digit(u8 c) noexcept nogil:
    return <u8>(c - 48) < 10


cdef inline u8* put_integer(u8* out, i64 value) noexcept nogil:
    # Writes the decimal form and returns its end.
    cdef u64 rest = <u64>value
    cdef u64 lanes, high
    cdef u8 digits[40]
    cdef int first = 20
    if value < 0:
        out[0] = 45
        out += 1
        rest = 0 - rest
    if 0 < rest < 100000000 and LITTLE_ENDIAN_BYTES:
        # Split into two lanes of four digits, four of two and eight of one, then shift out leading zeros.
        lanes = rest // 10000 | (rest % 10000) << 32
        high = (lanes * 10486 >> 20) & 0x0000007F0000007FULL
        lanes = high | (lanes - high * 100) << 16
        high = (lanes * 103 >> 10) & 0x000F000F000F000FULL
        lanes = high | (lanes - high * 10) << 8
        first = trailing_zeros(lanes) >> 3
        lanes = (lanes | 0x3030303030303030ULL) >> (8 * first)
        memcpy(out, &lanes, 8)
        return out + 8 - first
    while True:
        first -= 1
        digits[first] = <u8>(48 + rest % 10)
        rest //= 10
        if rest == 0:
            memcpy(out, digits + first, 20 - first)
            return out + 20 - first


cdef inline Cursor get_integer(Cursor p, i64* value) noexcept nogil:
    # Reads an int64 as put_integer writes it and returns its end, or NULL. A non-digit must follow.
    cdef bint negative = p[0] == 45
    cdef Cursor first = p + negative
    cdef u64 total = 0
    p = first
    while is_digit(p[0]):
        total = total * 10 + (p[0] - 48)
        p += 1
    if p == first or p - first > 19 or total > 0x7FFFFFFFFFFFFFFFULL + negative:
        return NULL
    if first[0] == 48 and (negative or p - first > 1):
        return NULL
    value[0] = <i64>(0 - total if negative else total)
    return p


cdef inline Cursor get_decimal(Cursor p, i64* value, i32* spelling) noexcept nogil:
    # Reads a whole number in any usual spelling: 007, +7, 7.0, 7.000e+00, 1e+05. A bare 1e5 may be a name.
    cdef bint negative = p[0] == 45, point = False
    cdef i32 found = PADDED if p[0] == 43 else 0
    cdef u64 total = 0
    cdef i64 zeros = 0, power = 0, exponent = 0  # the number is total * 10^(zeros + power)
    cdef Cursor q
    p += negative or p[0] == 43
    if not is_digit(p[0]):
        return NULL
    if p[0] == 48 and (is_digit(p[1]) or (negative and p[1] != 46)):
        found = PADDED
    while is_digit(p[0]) or (p[0] == 46 and not point):
        if p[0] == 46:
            point = True
        else:
            power -= point
            zeros += 1
            if p[0] != 48:
                while zeros:
                    if total > 922337203685477580ULL:
                        return NULL
                    total *= 10
                    zeros -= 1
                total += p[0] - 48
        p += 1
    if (p[0] | 32) == 101:
        q = p + 1 + (p[1] == 43 or p[1] == 45)
        if is_digit(q[0]) and (point or q > p + 1):
            while is_digit(q[0]):
                exponent = min(exponent * 10 + (q[0] - 48), 1000000)
                q += 1
            power += -exponent if p[1] == 45 else exponent
            p, point = q, True
    if power > 0 and exponent >= 11 and total > 9:
        found |= ROUNDED
    power += zeros
    while total and power:
        if power < 0 or total > 922337203685477580ULL:
            return NULL
        total *= 10
        power -= 1
    if total > 0x7FFFFFFFFFFFFFFFULL + negative:
        return NULL
    value[0] = <i64>(0 - total if negative else total)
    spelling[0] |= found | (RESPELLED if point else 0)
    return p


cdef inline Cursor get_number(Cursor p, i64* value, i32* spelling) noexcept nogil:
    # get_decimal, with a quick path for plain integers.
    cdef Cursor end = get_integer(p, value)
    if end != NULL and end[0] != 46 and (end[0] | 32) != 101:
        return end
    return get_decimal(p, value, spelling)


cdef extern from *:
    int trailing_zeros "__builtin_ctzll"(u64 bits) noexcept nogil
    const bint LITTLE_ENDIAN_BYTES "(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)"
