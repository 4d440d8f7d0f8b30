/* Usage: jpeg_check TRIALS FILE...
 *
 * Decodes each file in every way, and then that many seeded, mostly damaged, variations of it.
 * Prints a line for each file: a checksum of its RGB pixels, and one of all the other results. */
#include "jpeg_rig.h"

static uint32_t seed;

static uint32_t random_bits(void)
{
    seed = seed * 1664525u + 1013904223u;
    return seed >> 8;
}

/* Adler-32, as zlib has it. */
static uint32_t checksum(const picture *p)
{
    uint32_t low = 1, high = 0;
    for (size_t i = 0; !p->status && i < p->size; i++) {
        low = (low + p->pixels[i]) % 65521;
        high = (high + low) % 65521;
    }
    return p->status ? (uint32_t)p->status : high << 16 | low;
}

/* Returns the new size. */
static size_t damage(uint8_t *data, size_t size)
{
    const size_t at = random_bits() % (random_bits() % 4 || size < 700 ? size : 700);
    const size_t length = random_bits() % (size - at) % (random_bits() % 2 ? 8 : 800);
    switch (random_bits() % 6) {
    case 0:
        memmove(data + at, data + at + length, size - at - length);
        return size - length;
    case 1:
        memmove(data + at, data + random_bits() % (size - length), length);
        return size;
    case 2:
        memset(data + at, random_bits() % 2 ? 0 : (int)random_bits(), length);
        return size;
    case 3:
        return size;
    default:
        data[at] ^= 1 << random_bits() % 8;
        return size;
    }
}

int main(int count, char **arguments)
{
    static uint8_t whole[MOST_BYTES], changed[MOST_BYTES];
    for (int i = 2; i < count; i++) {
        FILE *file = fopen(arguments[i], "rb");
        require(file != NULL, "a file cannot be opened");
        const size_t size = fread(whole, 1, sizeof whole, file);
        fclose(file);
        picture p = decode_every_way(whole, size, &(request){1, 0, 0, 0, 0, 16, 16}, 3);
        const uint32_t first = checksum(&p);
        uint32_t rest = 0;
        seed = (uint32_t)size;
        for (int trial = atoi(arguments[1]); trial > 0; trial--) {
            const request r = random_request(random_bits());
            const size_t left = damage(memcpy(changed, whole, size), size);
            p = decode_every_way(changed, left, &r, 1 + trial % 4);
            rest = rest * 31 + checksum(&p);
        }
        printf("%u %u\n", first, rest);
    }
    return 0;
}
