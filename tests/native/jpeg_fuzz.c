/* A libFuzzer target. All ways of decoding must agree with each other, and with libjpeg-turbo
 * wherever that complains of no more than stray bytes. The input's last three bytes also choose
 * what is made. */
#define _GNU_SOURCE
#define MOST_PIXELS (1 << 19)
#include "jpeg_rig.h"

#include <setjmp.h>

#include <jpeglib.h>

#include <jerror.h>

static struct jpeg_decompress_struct peer;
static jmp_buf escape;
static int has_stray_bytes;
static long inputs, decoded, compared, overflowed, excused;

static void give_up(j_common_ptr unused)
{
    (void)unused;
    longjmp(escape, 1);
}

static void on_message(j_common_ptr info, int level)
{
    if (level < 0 && info->err->msg_code != JWRN_EXTRANEOUS_DATA)
        give_up(info);
    has_stray_bytes |= level < 0;
}

/* A picture's block has a norm of at most 1024. At twice that, sums leave 16 bits, and
 * libjpeg-turbo's own versions differ. */
static int coefficients_overflow(void)
{
    jvirt_barray_ptr *arrays = jpeg_read_coefficients(&peer);
    for (int c = 0; c < peer.num_components; c++) {
        const jpeg_component_info *own = &peer.comp_info[c];
        for (JDIMENSION y = 0; y < own->height_in_blocks; y++) {
            JBLOCKROW row = *peer.mem->access_virt_barray((j_common_ptr)&peer, arrays[c], y, 1, 0);
            for (JDIMENSION x = 0; x < own->width_in_blocks; x++) {
                double squares = 0;
                for (int k = 0; k < 64; k++) {
                    const double value = (double)row[x][k] * own->quant_table->quantval[k];
                    squares += value * value;
                }
                if (squares > 2040.0 * 2040.0)
                    return 1;
            }
        }
    }
    return 0;
}

static int same_pixels(const picture *ours, const request *r)
{
    static uint8_t row[3 << 16];
    /* A crop's outer columns lack their neighbours here. */
    const int skip = r->left ? 1 : 0, width = ours->width - skip - (r->right < 16);
    int is_same = 1;
    peer.out_color_space = r->is_gray || peer.num_components == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_start_decompress(&peer);
    for (int y = -ours->y; peer.output_scanline < peer.output_height; y++) {
        jpeg_read_scanlines(&peer, (JSAMPROW[]){row}, 1);
        if (ours->status || y < 0 || y >= ours->height || width < 1)
            continue;
        const int at = (r->flips ? ours->height - 1 - y : y) * ours->width + skip;
        is_same &= !memcmp(ours->pixels + at * ours->channels,
                           row + (ours->x + skip) * ours->channels, (size_t)width * ours->channels);
    }
    jpeg_finish_decompress(&peer);
    return is_same;
}

static const uint8_t *unread, *input_end;

static boolean next_piece(j_decompress_ptr info)
{
    const ptrdiff_t left = input_end - unread;
    if (left <= 0)
        give_up(NULL);
    info->src->bytes_in_buffer = left < 256 ? (size_t)left : 256;
    info->src->next_input_byte = unread;
    unread += info->src->bytes_in_buffer;
    return TRUE;
}

static void open_peer(const uint8_t *data, size_t size, const request *r)
{
    jpeg_mem_src(&peer, data, size);
    jpeg_read_header(&peer, TRUE);
    peer.scale_denom = (unsigned)r->shrink;
    /* At ff ff 00 its fast Huffman loop gives up, and leaves coefficients behind that spoil the
     * block. With small pieces of input it keeps to the slow one. */
    if (memmem(data, size, "\xff\xff", 3)) {
        unread = peer.src->next_input_byte, input_end = data + size;
        peer.src->bytes_in_buffer = 0;
        peer.src->fill_input_buffer = next_piece;
    }
}

static void compare(const uint8_t *data, size_t size, const request *r, const picture *ours)
{
    open_peer(data, size, r);
    if ((int64_t)peer.image_width * peer.image_height > MOST_PIXELS)
        return;
    const int is_same = same_pixels(ours, r);
    if (ours->status && has_stray_bytes)
        return;
    if (ours->status) {
        /* It reads on past some bad codes and surplus data, and does not count restart markers. */
        require(ours->status == VK_JPEG_BAD_CODE || ours->status == VK_JPEG_TOO_LONG ||
                    (ours->status == VK_JPEG_BAD_MARKERS && peer.restart_interval),
                "libjpeg-turbo takes what we refuse");
        excused++;
        return;
    }
    /* There it repeats chroma, for which the planner has other stages than this rig. */
    const int across = ours->subsampling[0], is_narrow = across > 1 && peer.output_width <= 4;
    if (ours->channels == 3 && across * ours->subsampling[1] > 1 && (r->shrink == 8 || is_narrow))
        return;
    compared++;
    if (!is_same) {
        open_peer(data, size, r);
        require(coefficients_overflow(), "libjpeg-turbo has other pixels");
        overflowed++;
    }
}

__attribute__((destructor)) static void report(void)
{
    fprintf(stderr,
            "%ld inputs, %ld decoded, %ld compared with libjpeg-turbo, of which %ld overflow and "
            "differ; %ld refused by us alone\n",
            inputs, decoded, compared, overflowed, excused);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 3)
        return 0;
    const request r = random_request(data[size - 1] | data[size - 2] << 8 | data[size - 3] << 16);
    const picture ours = decode_every_way(data, size, &r, size % 8 < 2 ? 2 + size / 8 % 3 : 1);
    inputs++;
    has_stray_bytes = 0;
    decoded += !ours.status;
    if (ours.status == VK_JPEG_RARE)
        return 0;
    struct jpeg_error_mgr errors;
    peer.err = jpeg_std_error(&errors);
    errors.error_exit = give_up;
    errors.emit_message = on_message;
    jpeg_create_decompress(&peer);
    if (!setjmp(escape))
        compare(data, size, &r, &ours);
    jpeg_destroy_decompress(&peer);
    return 0;
}
