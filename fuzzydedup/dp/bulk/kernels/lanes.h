/* The recurrence of bits.py on vector lanes: each lane is the column of a separate table.
 *
 * A pattern fills the top bits of its lane, so the foot of every column is the top bit. The unused
 * bits below stay level and pass the top row's difference on unchanged.
 *
 * Each routine is compiled for every level, and the caller names the level at run time:
 *   0  one lane, plain C     1  128 bits (SSE2, NEON, ...)     2  AVX2     3  AVX-512
 */
#ifndef FUZZYDEDUP_LANES_H
#define FUZZYDEDUP_LANES_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { LANES_OSA = 1, LANES_INDEL = 2 }; /* as in bits.pxd */
enum { GROUP_BYTES = 128 }; /* two of the widest vectors */
enum { SEGMENTS = 8 };

/* `lag` is the foot less the column's number, which stays small however long the text. */
#define LANES_COLUMN(V) struct { V plus, minus, same, match, lag; }

/* Move column `c` right. The top row is level if `unanchored` is 1, and rises if it is 0. */
#define LANES_STEP(V, BITS, c, mask, unanchored)                                                   \
    if (metric == LANES_INDEL) {                                                                   \
        V total = c.plus + (c.plus & mask);                                                        \
        V falls = (V)(c.plus & (mask | ~total)) >> (BITS - 1);                                     \
        c.plus = total | (c.plus & ~mask);                                                         \
        c.lag -= falls + falls;                                                                    \
    } else {                                                                                       \
        V same = (((mask & c.plus) + c.plus) ^ c.plus) | (mask | c.minus);                         \
        if (metric == LANES_OSA) {                                                                 \
            same |= (mask & ~c.same) << 1 & c.match;                                               \
            c.same = same;                                                                         \
            c.match = mask;                                                                        \
        }                                                                                          \
        V no_rise = ~c.minus & (same | c.plus), falls = c.plus & same;                             \
        c.lag -= (no_rise >> (BITS - 1)) + (falls >> (BITS - 1));                                  \
        no_rise = (no_rise + no_rise) | unanchored;                                                \
        c.plus = (falls + falls) | (no_rise & ~same);                                              \
        c.minus = same & ~no_rise;                                                                 \
    }

/* Distances from `count` patterns to one text, capped at `cap`. Row s of `masks`, `stride` bytes
 * long, holds each lane's mask for symbol s; `rows` and `lengths` are laid out alike. Two vectors
 * go side by side, since each step waits for the one before, and both are written whole. */
#define LANES_DISTANCE_ARGS                                                                        \
    const char *masks, size_t stride, const char *rows, const char *lengths, size_t count,         \
        const int32_t *text, int32_t n, int metric, int32_t cap, int32_t *out

#define LANES_DISTANCES(NAME, TARGET, VECTOR, BITS)                                                \
    TARGET static void NAME##_##BITS(LANES_DISTANCE_ARGS) {                                        \
        typedef uint##BITS##_t V VECTOR;                                                           \
        enum { SIZE = sizeof(V), LANES = SIZE * 8 / BITS };                                        \
        for (size_t at = 0; at < count * (BITS / 8); at += 2 * SIZE, out += 2 * LANES) {           \
            V zero = {0}, first, second;                                                           \
            LANES_COLUMN(V) x = {zero}, y = {zero};                                                \
            int##BITS##_t lag[2 * LANES];                                                          \
            memcpy(&x.plus, rows + at, SIZE), memcpy(&y.plus, rows + at + SIZE, SIZE);             \
            memcpy(&x.lag, lengths + at, SIZE), memcpy(&y.lag, lengths + at + SIZE, SIZE);         \
            for (int32_t j = 0; j < n; j++) {                                                      \
                memcpy(&first, masks + text[j] * stride + at, SIZE);                               \
                memcpy(&second, masks + text[j] * stride + at + SIZE, SIZE);                       \
                LANES_STEP(V, BITS, x, first, 0)                                                   \
                LANES_STEP(V, BITS, y, second, 0)                                                  \
            }                                                                                      \
            memcpy(lag, &x.lag, SIZE), memcpy(lag + LANES, &y.lag, SIZE);                          \
            for (int lane = 0; lane < 2 * LANES; lane++) {                                         \
                int32_t edits = (int32_t)lag[lane] + n;                                            \
                out[lane] = edits < cap ? edits : cap;                                             \
            }                                                                                      \
        }                                                                                          \
    }

/* Which of SEGMENTS texts hold a match of one pattern, of m characters, within `bound`: a bit for
 * each. `masks[j * SEGMENTS + s]` is the mask of character j of text s. */
#define LANES_SCREEN_ARGS const uint64_t *masks, size_t n, int m, int bound, int metric

#define LANES_SCREEN(NAME, TARGET, VECTOR)                                                         \
    TARGET static int NAME##_screen(LANES_SCREEN_ARGS) {                                           \
        typedef uint64_t V VECTOR;                                                                 \
        enum { LANES = sizeof(V) / 8 };                                                            \
        const uint64_t unused = ((uint64_t)1 << (64 - m)) - 1;                                     \
        int found = 0;                                                                             \
        for (int first = 0; first < SEGMENTS; first += LANES) {                                    \
            V signs = {0}, match;                                                                  \
            LANES_COLUMN(V) x = {signs + ~unused};                                                 \
            uint64_t sign[LANES];                                                                  \
            for (size_t j = 0; j < n; j++) {                                                       \
                memcpy(&match, masks + j * SEGMENTS + first, sizeof(V));                           \
                match = match << (64 - m) | unused;                                                \
                LANES_STEP(V, 64, x, match, 1)                                                     \
                signs |= x.lag + (uint64_t)(j + m - bound); /* negative within the bound */        \
            }                                                                                      \
            memcpy(sign, &signs, sizeof(V));                                                       \
            for (int lane = 0; lane < LANES; lane++)                                               \
                found |= (int)(sign[lane] >> 63) << (first + lane);                                \
        }                                                                                          \
        return found;                                                                              \
    }

#define LANES_LEVEL(NAME, TARGET, VECTOR)                                                          \
    LANES_DISTANCES(NAME, TARGET, VECTOR, 16)                                                      \
    LANES_DISTANCES(NAME, TARGET, VECTOR, 32)                                                      \
    LANES_DISTANCES(NAME, TARGET, VECTOR, 64)                                                      \
    LANES_SCREEN(NAME, TARGET, VECTOR)
#define LANES_ENTRY(NAME) {{NAME##_16, NAME##_32, NAME##_64}, NAME##_screen}

LANES_LEVEL(lanes_plain, , )
#ifdef __GNUC__
LANES_LEVEL(lanes_128, , __attribute__((vector_size(16))))
#ifdef __x86_64__
#define LANES_X86
LANES_LEVEL(lanes_256, __attribute__((target("avx2"))), __attribute__((vector_size(32))))
LANES_LEVEL(lanes_512, __attribute__((target("avx512bw"))), __attribute__((vector_size(64))))
#endif
#endif

static const struct {
    void (*distances[3])(LANES_DISTANCE_ARGS);
    int (*screen)(LANES_SCREEN_ARGS);
} lanes_levels[] = {
    LANES_ENTRY(lanes_plain),
#ifdef __GNUC__
    LANES_ENTRY(lanes_128),
#endif
#ifdef LANES_X86
    LANES_ENTRY(lanes_256),
    LANES_ENTRY(lanes_512),
#endif
};

#define lanes_distances(level, bits, ...) lanes_levels[level].distances[(bits) / 32](__VA_ARGS__)
#define lanes_screen(level, ...) lanes_levels[level].screen(__VA_ARGS__)

/* The highest level that this processor runs. */
static inline int lanes_best_level(void) {
#ifdef LANES_X86
    return __builtin_cpu_supports("avx512bw") ? 3 : __builtin_cpu_supports("avx2") ? 2 : 1;
#else
    return sizeof lanes_levels / sizeof *lanes_levels - 1;
#endif
}

#endif
