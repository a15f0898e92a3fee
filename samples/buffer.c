#include <stdlib.h>

char *checked(size_t size) { /* may fail */ /* so it looks */
    char *bytes = malloc(size);
    if (!bytes)
        abort();
    return bytes;
}

char *unchecked(size_t size) {
    char *bytes = malloc(size);
    bytes[0] = 0;
    return bytes;
}
