enum { VK_SCALAR, VK_NEON, VK_AVX2, VK_AVX512, ... };
enum { VK_MAX_INPUTS, VK_MAX_THREADS, ... };
enum { VK_OK, VK_BAD_PLAN, VK_NO_MEMORY, VK_BAD_SIZE, VK_OVERLAP, ... };

typedef struct {
    const char *name, *inputs, *outputs;
    ...;
} vk_kernel;

typedef struct {
    uint64_t start;
    int64_t stride, row_bytes;
    int rows;
} vk_plane;

typedef struct {
    vk_plane planes[4];
    int count;
    uint64_t size;
} vk_layout;

typedef struct {
    int stage, output;
    int64_t offset;
    const int32_t *rows;
} vk_input;

typedef struct {
    int plane, step, first;
} vk_binding;

typedef struct {
    const char *kernel;
    const void *params;
    int in_width, width, height;
    int inputs;
    vk_input in[...];
    int slots;
    int sink_height;
    const int32_t *sink_rows;
    vk_binding bindings[...];
    ...;
} vk_stage_spec;

typedef struct vk_plan vk_plan;
typedef struct {
    ...;
} vk_columns;

int vk_level_supported(int level);
const vk_kernel *vk_kernel_named(int level, const char *name);
int64_t vk_row_bytes(const char *shapes, int index, int64_t width);
vk_columns *vk_columns_new(int level, int in_width, int width, int taps, const int32_t *starts,
                           const int16_t *weights);
void vk_columns_free(vk_columns *columns);
vk_plan *vk_plan_new(int level, const vk_layout *source, const vk_layout *target, int threads);
void vk_plan_free(vk_plan *plan);
int vk_plan_add(vk_plan *plan, const vk_stage_spec *spec);
size_t vk_plan_scratch(const vk_plan *plan);
int vk_run(const vk_plan *plan, const void *source, size_t source_size, void *target,
           size_t target_size);
int vk_run_planes(const vk_plan *plan, const vk_plane *source, const vk_plane *target,
                  const void *variables);
