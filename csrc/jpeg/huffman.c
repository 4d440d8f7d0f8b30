#include "huffman.h"

int vk_huffman_is_valid(const vk_huffman_spec *spec, int kind)
{
    int used = 0, count = 0, all_bits = 0;
    for (int i = 0; i < 16; i++) {
        used += spec->counts[i] << (15 - i);
        count += spec->counts[i];
    }
    for (int i = 0; kind == VK_DC && i < 256; i++)
        all_bits |= spec->symbols[i];
    return used <= 1 << 16 && count <= 256 && all_bits <= 15;
}

void vk_huffman_prepare(vk_huffman *table, const vk_huffman_spec *spec)
{
    table->spec = *spec;
    for (int i = 0, limit = 0, count = 0; i < 16; i++) {
        table->offsets[i] = count - (limit >> (15 - i));
        table->limits[i] = limit += spec->counts[i] << (15 - i);
        count += spec->counts[i];
    }
}
