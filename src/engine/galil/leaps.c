#include "engine/galil/leaps.h"

/* The one step of a state within a chain, or NULL. A chain is numbered from its end. */
static const step *chain_step(const unary *u, uint32_t q) {
    if (u->out.first[q + 1] - u->out.first[q] != 1)
        return NULL;
    const step *s = &u->steps[u->out.first[q]];
    bool plain = s->origin == NONE && s->guard == GUARD_TRUE && abs(s->delta) == 1;
    return plain && s->to < q ? s : NULL;
}

leap_table leap_table_of(const unary *u) {
    leap_table c = {.from = mem_alloc(u->states, sizeof *c.from)};
    bits *continued = bits_new(2 * (size_t)u->states);
    for (uint32_t q = 0; q < u->states; q++) {
        const step *s = chain_step(u, q);
        c.from[q] = (leap){q, 0, NONE};
        if (s && c.from[s->to].change * s->delta >= 0 &&
            bits_add(continued, 2 * (size_t)s->to + (s->delta > 0)))
            c.from[q] = (leap){c.from[s->to].end, c.from[s->to].change + s->delta, NONE};
    }
    free(continued);
    for (uint32_t first = u->states; first-- > 0;) {
        for (uint32_t q = first; in_chain(&c, q) && c.from[q].place == NONE;
             q = u->steps[u->out.first[q]].to) {
            c.from[q].place = (uint32_t)c.inner.count;
            vector_push(&c.inner, q);
        }
    }
    return c;
}

void leap_table_free(leap_table *c) {
    free(c->from);
    vector_free(&c->inner);
}
