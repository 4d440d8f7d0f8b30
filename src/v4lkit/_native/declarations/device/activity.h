struct vk_activity {
    int delivered, cancelled, starved;
    double last_at, begun_at;
    uint32_t begun;
    ...;
};

int vk_queue_activity(struct vk_queue *queue, struct vk_activity *activity);
double vk_queue_interval(struct vk_queue *queue);
