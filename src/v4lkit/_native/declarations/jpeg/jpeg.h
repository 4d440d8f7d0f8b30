enum {
    VK_JPEG_OTHER_SHAPE,
    VK_JPEG_RARE,
    VK_JPEG_BAD_MARKERS,
    VK_JPEG_BAD_TABLE,
    VK_JPEG_BAD_CODE,
    VK_JPEG_TOO_SHORT,
    VK_JPEG_TOO_LONG,
    ...
};

typedef struct {
    int width, height, components;
    int across[2], down[2];
} vk_jpeg_shape;

typedef struct vk_jpeg vk_jpeg;

int vk_jpeg_inspect(const void *data, size_t size, vk_jpeg_shape *shape);
void vk_jpeg_planes(const vk_jpeg_shape *shape, int shrink, vk_layout *planes, int *subsampling);
vk_jpeg *vk_jpeg_new(const vk_plan *plan, const vk_jpeg_shape *shape, int shrink);
void vk_jpeg_free(vk_jpeg *decoder);
size_t vk_jpeg_scratch(const vk_jpeg *decoder);
int vk_jpeg_run(const vk_jpeg *decoder, const void *data, size_t size, void *target,
                size_t target_size);
int vk_jpeg_run_planes(const vk_jpeg *decoder, const void *data, size_t size,
                       const vk_plane *target);
