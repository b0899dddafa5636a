/* The valuations that have been found to have a run, and those runs. */
#include "base/tuning.h"
#include "timed/initial.h"
#include "timed/polyhedra/search.h"

static bool all_won(polysearch *s) {
    for (size_t i = 0; i < s->allowed.count; i++)
        if (!polysearch_settles(s, &s->allowed.at[i].shape))
            return false;
    return true;
}

void polysearch_win(polysearch *s, polyhedron *p, uint32_t node, indices *ordinals) {
    const scaling *r = s->post.scaling;
    polyspace *space = &s->post.space;
    context *ctx = space->work.ctx;
    if (!polyhedron_project(space, p, s->post.parameters) || polysearch_settles(s, p) ||
        !polyspace_sound(space)) {
        vector_free(ordinals);
        return;
    }
    won_run made = {.node = node, .ordinals = *ordinals};
    polyhedron_copy(&made.valuations, p);
    vector_push(&s->findings, made);
    polyset_add(space, &s->won, p);
    s->done = s->done || all_won(s) ||
              (s->options.one_run &&
               (r->net->rational || s->options.only ||
                has_natural_member(r->net, cond_and(ctx, r->assume, polyhedron_cond(ctx, p)))));
}

bool polysearch_bound(polysearch *s, polyset *open, uint64_t work) {
    polyspace *space = &s->post.space;
    polyset found = {0};
    polyset_copy(&found, &s->won);
    polysearch_try(s, work);
    for (size_t i = 0; i < s->nodes.count && polyspace_sound(space); i++) {
        const polynode *n = &s->nodes.at[i];
        /* A cycle that has not been recorded yet may pass through any node of a recurrent mode. */
        bool pending = n->state == POLYNODE_WAITING ||
                       (n->state != POLYNODE_SETTLED && polynode_mode(s, (uint32_t)i)->recurrent);
        if (!pending || polyset_covers(space, &found, &n->zone.shape))
            continue;
        polyhedron_copy(&s->scratch, &n->zone.shape);
        if (polyhedron_project(space, &s->scratch, s->post.parameters))
            polyset_add(space, &found, &s->scratch);
    }
    bool sound = polysearch_end_try(s);
    if (sound)
        polyset_copy(open, &found);
    polyset_free(&found);
    return sound;
}

static bool holds_at(const polyhedron *p, const mpq_srcptr *values) {
    mpq_t sum, product;
    mpq_inits(sum, product, NULL);
    bool holds = true;
    for (uint32_t i = 0; holds && i < p->count; i++) {
        const int64_t *row = polyhedron_row(p, i);
        mpq_set_si(sum, (long)row[0], 1);
        for (uint32_t v = 0; v < p->dimension; v++) {
            mpq_set_si(product, (long)row[v + 1], 1);
            mpq_mul(product, product, values[v]);
            mpq_add(sum, sum, product);
        }
        holds = mpq_sgn(sum) + row[p->dimension + 1] >= 0;
    }
    mpq_clears(sum, product, NULL);
    return holds;
}

/* False if the way there has an accelerated loop. */
static bool trace_back(const polysearch *s, const won_run *f, indices *ordinals, size_t *loop) {
    *loop = 0;
    for (const polynode *n = &s->nodes.at[f->node]; n->parent != NONE;
         n = &s->nodes.at[n->parent]) {
        if (!n->entry)
            return false;
        ++*loop;
    }
    ordinals->count = *loop;
    vector_reserve(ordinals, *loop);
    const polynode *n = &s->nodes.at[f->node];
    for (size_t i = *loop; i--; n = &s->nodes.at[n->parent])
        ordinals->at[i] = n->entry->ordinal;
    vector_concat(ordinals, &f->ordinals);
    return true;
}

/* Searches again at the one valuation, turn by turn. */
static bool search_at(polysearch *s, const mpq_srcptr *values, indices *ordinals, size_t *loop) {
    polyspace *space = &s->post.space;
    polyhedron point = {.dimension = s->post.parameters};
    int64_t *unit = mem_zero(point.dimension, sizeof *unit);
    for (uint32_t v = 0; v < point.dimension; v++) {
        unit[v] = 1;
        polyhedron_fix(space, &point, unit, values[v]);
        unit[v] = 0;
    }
    polysearch *again =
        polysearch_new(s->discrete, (polysearch_options){.one_run = true, .only = &point});
    bool found = !space->overflowed &&
                 polysearch_run(again, TUNE_WITNESS_WORK + 4 * polysearch_work(s)) &&
                 again->findings.count && trace_back(again, again->findings.at, ordinals, loop);
    polysearch_free(again);
    polyhedron_free(&point);
    free(unit);
    return found;
}

bool polysearch_path(polysearch *s, const mpq_srcptr *values, indices *ordinals, size_t *loop) {
    VECTOR_EACH (const won_run, f, &s->findings)
        if (holds_at(&f->valuations, values) && trace_back(s, f, ordinals, loop))
            return true;
    return search_at(s, values, ordinals, loop);
}
