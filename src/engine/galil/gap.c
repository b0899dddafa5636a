#include "engine/galil/gap.h"

#include "base/tuning.h"

static void build_row(gap *g, uint32_t q) {
    size_t words = bits_words(g->u->states);
    if (!g->rows) {
        g->rows = mem_zero(g->u->states, sizeof *g->rows);
        g->bytes += g->u->states * sizeof *g->rows;
    }
    bits *row = g->rows[q] = mem_zero(3 * words, sizeof *row);
    g->bytes += 3 * words * sizeof *row;
    GRAPH_EACH (s, &g->u->out, q)
        if (gap_allows(g, &g->u->steps[s]))
            bits_set(row + (size_t)(g->u->steps[s].delta + 1) * words, g->u->steps[s].to);
}

gap *gap_new(const unary *u, const leap_table *leapt, const bits *enabled) {
    gap *g = mem_zero(1, sizeof *g);
    size_t guard_words = bits_words(u->guards->nodes.count), words = bits_words(u->states);
    g->u = u;
    g->chains = leapt;
    g->enabled = mem_copy(enabled, guard_words, sizeof *enabled);
    g->bytes = sizeof *g + 2 * guard_words * sizeof *enabled;
    pthread_mutex_init(&g->lock, NULL);
    size_t heavy = words > TUNE_GAP_DENSE_DEGREE ? words : TUNE_GAP_DENSE_DEGREE;
    for (uint32_t q = 0; q < u->states; q++)
        if (u->out.first[q + 1] - u->out.first[q] >= heavy)
            build_row(g, q);
    return g;
}

void gap_free(gap *g) {
    for (uint32_t q = 0; g->rows && q < g->u->states; q++)
        free(g->rows[q]);
    free(g->rows);
    free(g->enabled);
    cycles_free(g->cycles);
    pthread_mutex_destroy(&g->lock);
    free(g);
}

const cycles *gap_cycles(gap *g) {
    pthread_mutex_lock(&g->lock);
    if (!g->cycles) {
        g->cycles = cycles_find(g->u, g->enabled);
        g->bytes += g->u->states * (2 * sizeof(uint32_t) + sizeof(component));
    }
    pthread_mutex_unlock(&g->lock);
    return g->cycles;
}

const step *gap_step(const gap *g, uint32_t from, uint32_t to, int change) {
    GRAPH_EACH (s, &g->u->out, from) {
        const step *x = &g->u->steps[s];
        if (!gap_allows(g, x))
            continue;
        leap l = gap_leap(g, x);
        bool within = x->delta * change > 0 && abs(change) < abs(l.change);
        if (within ? leap_passes(g->chains, l, (uint32_t)abs(change)) == to
                   : l.end == to && l.change == change)
            return x;
    }
    abort();
}
