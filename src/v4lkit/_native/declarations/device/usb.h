#define UVCIOC_CTRL_QUERY ...
#define USBDEVFS_CONTROL ...
#define IN_ATTRIB ...
#define IN_CREATE ...
#define IN_DELETE ...
#define IN_MOVE ...

struct uvc_xu_control_query {
    uint8_t unit, selector, query;
    uint16_t size;
    uint8_t *data;
    ...;
};

struct usbdevfs_ctrltransfer {
    uint8_t bRequestType, bRequest;
    uint16_t wValue, wIndex, wLength;
    uint32_t timeout;
    void *data;
    ...;
};

int inotify_init1(int flags);
int inotify_add_watch(int fd, const char *path, uint32_t mask);
