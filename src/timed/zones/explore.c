/* The store of nodes, boxes and gains, and the search through it. */
#include "timed/zones/explore.h"

#include "base/tuning.h"

#include "base/assert.h"

#include <string.h>

uint32_t explorer_intern_box(explorer *x, const tick_span *box) {
    bool fresh;
    uint32_t index = table_intern(&x->boxes, box, x->forms * sizeof *box, &fresh);
    if (fresh)
        vector_push(&x->facts, (box_facts){scaling_cap(x->scaling, box), index, 0});
    return index;
}

static tick_span *copy_box(const explorer *x, const tick_span *box) {
    tick_span *copy = mem_alloc(x->forms + 1, sizeof *copy);
    return memcpy(copy, box, x->forms * sizeof *copy);
}

uint32_t explorer_trim(explorer *x, uint32_t box) {
    box_facts known = x->facts.at[box];
    if (known.trimmed == NONE || known.seen == x->gains.count)
        return known.trimmed;
    tick_span *left = copy_box(x, explorer_box(x, known.trimmed));
    bool some = true;
    for (size_t i = known.seen; some && i < x->gains.count; i++)
        some =
            x->gains.at[i].merged || box_trim(left, explorer_box(x, x->gains.at[i].box), x->forms);
    x->work += (x->gains.count - known.seen) / TUNE_INCLUSIONS_PER_SUCCESSOR;
    known.trimmed = some ? explorer_intern_box(x, left) : NONE;
    known.seen = (uint32_t)x->gains.count;
    free(left);
    x->facts.at[box] = known;
    return known.trimmed;
}

void explorer_gain(explorer *x, const tick_span *box) {
    x->work += x->gains.count / TUNE_INCLUSIONS_PER_SUCCESSOR;
    for (size_t i = 0; i < x->gains.count; i++)
        if (!x->gains.at[i].merged &&
            box_within(box, explorer_box(x, x->gains.at[i].box), x->forms))
            return;
    tick_span *grown = copy_box(x, box);
    for (bool again = true; again;) {
        again = false;
        for (size_t i = 0; i < x->gains.count; i++) {
            gain *g = &x->gains.at[i];
            const tick_span *other = explorer_box(x, g->box);
            if (!g->merged &&
                (box_within(other, grown, x->forms) || box_merge(grown, other, x->forms)))
                g->merged = again = true;
        }
    }
    gain made = {explorer_intern_box(x, grown), false};
    vector_push(&x->gains, made);
    free(grown);
}

/* Do the gains hold every allowed valuation? */
static bool explorer_gained_all(explorer *x) { return explorer_trim(x, 0) == NONE; }

static bool is_covered(explorer *x, node_key key, const dbm_entry *z, uint32_t size) {
    const shelves *all = vector_slot(&x->by_mode, key.mode);
    const tick_span *box = explorer_box(x, key.box);
    size_t tests = all->count;
    bool covered = false;
    for (size_t i = 0; i < all->count && !covered; i++) {
        const zone_shelf *s = &all->at[i];
        if (s->box != key.box && !box_within(box, explorer_box(x, s->box), x->forms))
            continue;
        for (size_t k = s->items.count; k-- && !covered; tests++)
            covered = dbm_within(z, s->items.at[k].zone, size);
    }
    x->work += tests / TUNE_INCLUSIONS_PER_SUCCESSOR;
    return covered;
}

/* Shelves a sure node, in place of those that it covers. */
static void shelve(explorer *x, uint32_t index, uint32_t size) {
    node_key key = x->nodes.at[index].key;
    shelves *all = &x->by_mode.at[key.mode];
    const dbm_entry *z = table_key(&x->zones, key.zone);
    const tick_span *box = explorer_box(x, key.box);
    zone_shelf *own = NULL;
    for (size_t i = 0; i < all->count; i++) {
        zone_shelf *s = &all->at[i];
        if (s->box == key.box)
            own = s;
        else if (!box_within(explorer_box(x, s->box), box, x->forms))
            continue;
        x->work += s->items.count / TUNE_INCLUSIONS_PER_SUCCESSOR;
        for (size_t k = s->items.count; k--;)
            if (dbm_within(s->items.at[k].zone, z, size)) {
                x->nodes.at[s->items.at[k].node].covered = true;
                s->items.at[k] = vector_pop(&s->items);
            }
    }
    if (!own) {
        vector_push(all, (zone_shelf){.box = key.box});
        own = &vector_last(all);
    }
    vector_push(&own->items, (struct shelved){z, index});
}

uint32_t explorer_node(explorer *x, zone_node made, const dbm_entry *z) {
    uint32_t size = x->discrete->modes.at[made.key.mode]->layout->size;
    ASSERT(!(made.key.flags & NODE_SURE && made.key.flags & NODE_COUNTING));
    if (!(made.key.flags & NODE_COUNTING) && is_covered(x, made.key, z, size))
        return NONE;
    made.key.zone = table_intern(&x->zones, z, (size_t)size * size * sizeof *z, NULL);
    bool fresh;
    uint32_t index = table_intern(&x->keys, &made.key, sizeof made.key, &fresh);
    if (fresh)
        vector_push(&x->nodes, made);
    if (fresh && made.key.flags & NODE_SURE)
        shelve(x, index, size);
    return index;
}

explorer *explorer_new(discrete_graph *c, strategy s) {
    explorer *x = mem_zero(1, sizeof *x);
    x->discrete = c;
    x->scaling = c->scaling;
    x->strategy = s;
    x->forms = c->scaling->forms.count;
    x->unknowns = x->forms + c->scaling->slopes.count;
    explorer_intern_box(x, c->scaling->spans.at);
    if (s.parametric) {
        x->parametric = parametric_new(x);
        return x;
    }
    x->successors = successors_new(x);
    uint32_t size = c->modes.at[0]->layout->size;
    dbm_entry *z = mem_alloc((size_t)size * size, sizeof *z);
    dbm_fill(z, size);
    explorer_node(x, (zone_node){.key.flags = NODE_SURE, .parent = NONE}, z);
    free(z);
    return x;
}

void explorer_free(explorer *x) {
    if (!x)
        return;
    for (size_t i = 0; i < x->by_mode.count; i++) {
        for (size_t k = 0; k < x->by_mode.at[i].count; k++)
            vector_free(&x->by_mode.at[i].at[k].items);
        vector_free(&x->by_mode.at[i]);
    }
    vector_free(&x->by_mode);
    table_free(&x->keys);
    table_free(&x->zones);
    table_free(&x->boxes);
    table_free(&x->demand_lists);
    vector_free(&x->nodes);
    vector_free(&x->links);
    vector_free(&x->facts);
    vector_free(&x->gains);
    if (x->parametric)
        parametric_free(x->parametric);
    else
        successors_free(x->successors);
    free(x);
}

bool explorer_run(explorer *x, uint64_t limit) {
    for (; x->expanded < x->nodes.count && !explorer_gained_all(x); x->expanded++) {
        if (x->work > limit || x->abandoned || discrete_halted(x->discrete))
            return false;
        if (x->expanded % 1024 == 0)
            progress(x->discrete->net->ctx, "exploring zones", x->expanded);
        if (x->nodes.at[x->expanded].covered)
            continue;
        if (x->parametric ? !parametric_add(x->parametric, x->expanded, limit)
                          : !successors_add(x->successors, x->expanded, limit))
            return false;
    }
    return true;
}
