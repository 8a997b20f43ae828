from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

cdef enum:
    MOST_WORDS = 200
    MOST_GRAMS = 800
    SET_SIZE = 4096  # a power of two, over twice a bag's words, joins and grams

# What is measured of a pair. Those that end in _A are followed by the same for the other row.
cpdef enum:
    COSINE, NAME_COSINE, RAREST_SHARED, SHARED_CODE
    COVERED_A, COVERED_B, LEFT_OVER_A, LEFT_OVER_B
    MARK_A, MARK_B, CODE_A, CODE_B, FIRST_A, FIRST_B, FOUND_A, FOUND_B
    MEASURES

cdef struct Word:
    const uint32_t *chars
    int size
    uint64_t hash
    uint64_t with_next  # the hash of this word and the next, run together
    int first_gram, last_gram  # the grams that lie inside it
    float weight
    bint is_name, is_mark, is_code

cdef struct Gram:
    uint64_t hash
    float weight  # 0 if the bag has it already
    bint is_name

cdef struct Bag:
    int row, word_count, gram_count, held_count
    float norm, name_norm
    Word[MOST_WORDS] words
    Gram[MOST_GRAMS] grams
    uint64_t[SET_SIZE] held  # an open-addressed set of hashes; 0 is an empty place
    uint8_t[SET_SIZE] in_name
    uint16_t[SET_SIZE] used  # the places to empty for the next row
