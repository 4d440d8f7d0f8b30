/* Huffman codes, read one symbol at a time (ITU-T T.81, annexes C and F). */
#ifndef VK_HUFFMAN_H
#define VK_HUFFMAN_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { VK_DC, VK_AC };

/* As a frame states it: how many codes have each length from 1 to 16, and their symbols. */
typedef struct {
    uint8_t counts[16], symbols[256];
} vk_huffman_spec;

/* What MJPEG implies when a frame has no tables: for luma and chroma, DC and AC. */
extern const vk_huffman_spec vk_standard_huffman[2][2];

typedef struct {
    vk_huffman_spec spec;
    /* Sixteen bits below limits[i] begin with a code of at most i + 1 bits. */
    int32_t limits[16];
    /* Added to a code of i + 1 bits, this gives its place among the symbols. */
    int32_t offsets[16];
} vk_huffman;

/* A code and the bits after it. They stand for `run` zeros and then `value`. */
typedef struct {
    int bits; /* 0 if there is no such code */
    int run, size, value;
} vk_symbol;

int vk_huffman_is_valid(const vk_huffman_spec *spec, int kind);

/* The spec must be valid. */
void vk_huffman_prepare(vk_huffman *table, const vk_huffman_spec *spec);

/* Of the AC symbols that have no value, one is sixteen zeros. All others end the block. */
static inline int vk_ends_block(int run, int size)
{
    return !size && run != 15;
}

/* At least 57 bits from `bit` on, at the top of the result. Reads 8 bytes. */
static inline uint64_t vk_peek(const uint8_t *bytes, size_t bit)
{
    uint64_t word;
    memcpy(&word, bytes + bit / 8, sizeof word);
    return __builtin_bswap64(word) << bit % 8;
}

static inline vk_symbol vk_read_symbol(const vk_huffman *table, uint64_t bits)
{
    const int32_t code = (int32_t)(bits >> 48);
    int shorter = 0;
#pragma GCC unroll 1
    for (int i = 0; i < 16; i++)
        shorter += code >= table->limits[i];
    if (shorter == 16)
        return (vk_symbol){0};
    const int symbol = table->spec.symbols[(code >> (15 - shorter)) + table->offsets[shorter]];
    const int size = symbol & 15, top = (1 << size) - 1;
    const int raw = (int)(bits >> (63 - shorter - size) & (unsigned)top);
    return (vk_symbol){shorter + 1 + size, symbol >> 4, size, raw > top / 2 ? raw : raw - top};
}

#endif
