#ifndef OCAP_BASE_PARALLEL_H
#define OCAP_BASE_PARALLEL_H

#include <stddef.h>

/* Calls task(data, i) for each i below `count`, on up to `threads` threads, the caller's among
 * them. Tasks may poll budget_spent(), and must touch the context in no other way. */
void parallel_each(unsigned threads, size_t count, void (*task)(void *, size_t), void *data);

#endif
