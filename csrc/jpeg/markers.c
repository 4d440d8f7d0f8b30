#include "markers.h"

#include <string.h>

enum {
    TEM = 0x01,
    BASELINE = 0xc0,
    EXTENDED = 0xc1,
    DHT = 0xc4,
    JPG = 0xc8,
    DAC = 0xcc,
    RST0 = 0xd0,
    SOI = 0xd8,
    EOI = 0xd9,
    SOS = 0xda,
    DQT = 0xdb,
    DRI = 0xdd,
    APP0 = 0xe0,
    APP14 = 0xee,
};
enum { MAX_SEGMENTS = 4096, MAX_BLOCKS = 10, TABLES = 4 };

typedef struct {
    int marker, size;
    const uint8_t *body;
} segment;

/* What the segments before the scan have said. */
typedef struct {
    int16_t quantizers[TABLES][64];
    vk_huffman_spec huffman[2][TABLES];
    unsigned has_quantizer, has_huffman[2];
    int ids[3], quantizer_of[3];
    int interval, is_jfif, adobe_transform;
} header;

static int word_at(const uint8_t *at)
{
    return at[0] << 8 | at[1];
}

static int is_restart(int marker)
{
    return (marker & 0xf8) == RST0;
}

static int starts_frame(int marker)
{
    return (marker & 0xf0) == BASELINE && marker != DHT && marker != JPG && marker != DAC;
}

/* Passes over stray bytes and markers that stand alone. Returns 0 if no whole segment follows. */
static int next_segment(const uint8_t **cursor, const uint8_t *end, segment *found)
{
    for (const uint8_t *at = *cursor; end - at >= 2; at++) {
        const int marker = at[1];
        if (at[0] != 0xff || marker <= TEM || marker == 0xff || is_restart(marker))
            continue;
        *found = (segment){marker, 0, at + 2};
        if (marker != EOI) {
            if (marker < BASELINE || marker == SOI || end - at < 4)
                return 0;
            *found = (segment){marker, word_at(at + 2) - 2, at + 4};
        }
        if (found->size < 0 || found->size > end - found->body)
            return 0;
        *cursor = found->body + found->size;
        return 1;
    }
    return 0;
}

static int read_quantizers(header *h, segment s)
{
    while (s.size) {
        const int first = s.body[0], bytes = first >> 4 ? 2 : 1, id = first & 15;
        if (id >= TABLES || s.size < 1 + 64 * bytes)
            return VK_JPEG_BAD_TABLE;
        for (int k = 0; k < 64; k++)
            h->quantizers[id][k] =
                (int16_t)(bytes == 1 ? s.body[1 + k] : word_at(s.body + 1 + 2 * k));
        h->has_quantizer |= 1u << id;
        s.body += 1 + 64 * bytes, s.size -= 1 + 64 * bytes;
    }
    return VK_OK;
}

static int read_huffman_tables(header *h, segment s)
{
    while (s.size) {
        const int first = s.body[0], kind = first >> 4, id = first & 15;
        if (kind > VK_AC || id >= TABLES || s.size < 17)
            return VK_JPEG_BAD_TABLE;
        vk_huffman_spec *spec = &h->huffman[kind][id];
        memset(spec, 0, sizeof *spec);
        memcpy(spec->counts, s.body + 1, 16);
        int count = 0;
        for (int i = 0; i < 16; i++)
            count += spec->counts[i];
        if (count > 256 || count > s.size - 17)
            return VK_JPEG_BAD_TABLE;
        memcpy(spec->symbols, s.body + 17, (size_t)count);
        h->has_huffman[kind] |= 1u << id;
        s.body += 17 + count, s.size -= 17 + count;
    }
    return VK_OK;
}

static int read_sampling(vk_jpeg_shape *shape, const int *factors)
{
    for (int c = 0; c < shape->components; c++)
        if (factors[c] >> 4 < 1 || factors[c] >> 4 > 4 || (factors[c] & 15) < 1 ||
            (factors[c] & 15) > 4)
            return VK_JPEG_BAD_MARKERS;
    /* A lone component is coded block by block, whatever its factors. */
    for (int i = 0; i < 2; i++) {
        shape->across[i] = shape->components == 1 ? !i : factors[i] >> 4;
        shape->down[i] = shape->components == 1 ? !i : factors[i] & 15;
    }
    const int *across = shape->across, *down = shape->down;
    const int is_usual = across[0] <= 2 && down[0] <= 2 && across[1] <= across[0] &&
                         down[1] <= down[0] && factors[1] == factors[2] &&
                         across[0] * down[0] + 2 * across[1] * down[1] <= MAX_BLOCKS;
    return is_usual ? VK_OK : VK_JPEG_RARE;
}

static int read_frame_header(header *h, vk_jpeg_shape *shape, segment s)
{
    if (shape->components || s.size < 9)
        return VK_JPEG_BAD_MARKERS;
    shape->height = word_at(s.body + 1);
    shape->width = word_at(s.body + 3);
    shape->components = s.body[5];
    if (s.size != 6 + 3 * shape->components || !shape->width || !shape->height)
        return VK_JPEG_BAD_MARKERS;
    if (s.marker > EXTENDED || s.body[0] != 8 || (shape->components != 1 && shape->components != 3))
        return VK_JPEG_RARE;
    int factors[3] = {0};
    for (int c = 0; c < shape->components; c++) {
        h->ids[c] = s.body[6 + 3 * c];
        factors[c] = s.body[7 + 3 * c];
        h->quantizer_of[c] = s.body[8 + 3 * c];
    }
    return read_sampling(shape, factors);
}

/* Three components are YCbCr unless something says otherwise. */
static int is_rgb(const header *h)
{
    if (h->is_jfif || h->adobe_transform >= 0)
        return !h->is_jfif && h->adobe_transform == 0;
    return h->ids[0] == 'R' && h->ids[1] == 'G' && h->ids[2] == 'B';
}

static int choose_huffman_table(const header *h, int kind, int id, vk_huffman_spec *spec)
{
    if (id < TABLES && h->has_huffman[kind] >> id & 1)
        *spec = h->huffman[kind][id];
    else if (id < 2)
        *spec = vk_standard_huffman[id][kind];
    else
        return 0;
    return vk_huffman_is_valid(spec, kind);
}

/* The last three bytes matter only to progressive scans. Some cameras leave them zero. */
static int read_scan_header(const header *h, vk_jpeg_frame *frame, segment s)
{
    const vk_jpeg_shape *shape = &frame->shape;
    if (!shape->components || s.size < 6)
        return VK_JPEG_BAD_MARKERS;
    if (s.body[0] != shape->components || s.size != 4 + 2 * shape->components ||
        (shape->components == 3 && is_rgb(h)))
        return VK_JPEG_RARE;
    for (int c = 0; c < shape->components; c++) {
        const int tables = s.body[2 + 2 * c], quantizer = h->quantizer_of[c];
        if (s.body[1 + 2 * c] != h->ids[c])
            return VK_JPEG_RARE;
        if (quantizer >= TABLES || !(h->has_quantizer >> quantizer & 1) ||
            !choose_huffman_table(h, VK_DC, tables >> 4, &frame->huffman[c][VK_DC]) ||
            !choose_huffman_table(h, VK_AC, tables & 15, &frame->huffman[c][VK_AC]))
            return VK_JPEG_BAD_TABLE;
        memcpy(frame->quantizers[c], h->quantizers[quantizer], sizeof frame->quantizers[c]);
    }
    frame->columns = vk_ceil_div(shape->width, 8 * shape->across[0]);
    frame->rows = vk_ceil_div(shape->height, 8 * shape->down[0]);
    frame->has_restarts = h->interval != 0;
    frame->interval = h->interval ? h->interval : frame->columns * frame->rows;
    return VK_OK;
}

static int read_segment(header *h, vk_jpeg_frame *frame, segment s)
{
    switch (s.marker) {
    case DQT:
        return read_quantizers(h, s);
    case DHT:
        return read_huffman_tables(h, s);
    case SOS:
        return read_scan_header(h, frame, s);
    case DRI:
        if (s.size != 2)
            return VK_JPEG_BAD_MARKERS;
        h->interval = word_at(s.body);
        return VK_OK;
    case APP0:
        h->is_jfif |= s.size >= 14 && !memcmp(s.body, "JFIF", 5);
        return VK_OK;
    case APP14:
        if (s.size >= 12 && !memcmp(s.body, "Adobe", 5))
            h->adobe_transform = s.body[11];
        return VK_OK;
    case EOI:
        return VK_JPEG_BAD_MARKERS;
    default:
        return starts_frame(s.marker) ? read_frame_header(h, &frame->shape, s) : VK_OK;
    }
}

int vk_read_header(vk_jpeg_frame *frame, const uint8_t *data, size_t size)
{
    header h = {.adobe_transform = -1};
    memset(frame, 0, sizeof *frame);
    if (size < 2 || word_at(data) != (0xff00 | SOI))
        return VK_JPEG_BAD_MARKERS;
    frame->scan = data + 2;
    frame->end = data + size;
    segment s;
    for (int i = 0; i < MAX_SEGMENTS && next_segment(&frame->scan, frame->end, &s); i++) {
        int status = read_segment(&h, frame, s);
        if (status || s.marker == SOS)
            return status;
    }
    return VK_JPEG_BAD_MARKERS;
}

static int check_trailer(const uint8_t *at, const uint8_t *end)
{
    segment s;
    for (int i = 0; i < MAX_SEGMENTS && next_segment(&at, end, &s) && !starts_frame(s.marker); i++)
        if (s.marker == EOI || s.marker == SOS)
            return s.marker == EOI ? VK_OK : VK_JPEG_RARE;
    return VK_JPEG_BAD_MARKERS;
}

/* Lost data shows in the restart markers: their number is known, and they count modulo 8. */
int vk_check_scan(vk_jpeg_frame *frame, const vk_jpeg_routines *routines, vk_bookmark *bookmarks,
                  int count)
{
    const uint8_t *at = frame->scan, *const end = frame->end;
    const vk_bookmark *const last_bookmark = bookmarks + count;
    const int units = frame->columns * frame->rows;
    for (int index = 0, done = frame->interval;; index++, done += frame->interval) {
        for (; bookmarks < last_bookmark && (bookmarks->unit < done || done >= units); bookmarks++)
            bookmarks->data = at;
        if ((at = routines->find_marker(at, end)) == end)
            return VK_JPEG_BAD_MARKERS;
        if (done >= units)
            break;
        if (at[1] != RST0 + index % 8)
            return VK_JPEG_BAD_MARKERS;
        at += 2;
    }
    frame->end = at;
    /* Some encoders close the last interval with a marker too. No data may follow that. */
    if (frame->has_restarts && is_restart(at[1])) {
        const uint8_t *next = routines->find_marker(at + 2, end);
        if (next == end || is_restart(next[1]) || !vk_is_fill(at + 2, (size_t)(next - at - 2)))
            return VK_JPEG_BAD_MARKERS;
    }
    return check_trailer(at, end);
}

int vk_jpeg_inspect(const void *data, size_t size, vk_jpeg_shape *shape)
{
    vk_jpeg_frame frame;
    int status = vk_read_header(&frame, data, size);
    *shape = frame.shape;
    return status;
}
