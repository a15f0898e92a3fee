#include "queue.h"

/* TODO: give each LineBuffer its own lock. */
static struct mutex lock;

int queue_push(struct LineBuffer *line)
{
    mutex_lock(&lock);
    append(line);
    mutex_unlock(&lock);
    return 0;
}

int queue_drain(void)
{
    mutex_lock(&lock);
    flush_all(); /* The caller runs mutex_unlock(). */
    return 0;
}

struct LineBuffer *queue_new(void)
{
    struct LineBuffer *line = kmalloc(sizeof *line);
    line->length = 0;
    return line;
}

char *queue_name(void)
{
    char *name = kmalloc(16);
    if (!name)
        warn("no memory for a LineBuffer");
    return name;
}
