from libc.stdint cimport uint64_t

from fuzzydedup.dedup.compare.kernels.values cimport Lexicon, Value

cdef enum:
    MOST_WORDS = 40

cdef struct Word:
    Value text
    float weight  # from 0 for a word that every value has to 1 for a rare one
    float found  # how fully the other value holds it, from 0 to 1
    bint is_mark  # a number, a letter or a colour: it tells apart things that are otherwise alike

cdef struct Phrase:
    int size
    Word[MOST_WORDS] words

cdef int compare_words(Value a, Value b, Lexicon common, float* likeness) noexcept nogil
