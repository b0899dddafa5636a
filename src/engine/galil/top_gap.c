#include "engine/galil/top_gap.h"

#include "base/assert.h"
#include "base/tuning.h"

#include <string.h>

struct state_notes {
    uint32_t strides; /* the first link, plus one */
    uint32_t single;  /* the first foothold with no stride, plus one; the others are in the map */
    uint32_t look;    /* the last look back that met the state, */
    bool seen, at_wall;
    int64_t gain; /* and the gain from there */
};

struct stride_link {
    uint32_t stride, next;
    uint32_t offset; /* numbers its residues apart from all other strides' */
    uint32_t table;  /* where its residues begin in `tables`, or NONE if they are in the map */
};

void top_gap_watch(top_gap *a, const bits *targets) {
    a->watched = a->stepwise ? FOREIGN : NONE;
    BITS_EACH (s, targets, targets ? bits_words(a->u->count) : 0) {
        leap rest = a->chains->from[a->u->steps[s].from];
        if (abs(rest.change) > 1)
            a->watched = a->watched == NONE || a->watched == rest.end ? rest.end : FOREIGN;
    }
}

void top_gap_init(top_gap *a, const unary *u, const leap_table *leapt) {
    *a = (top_gap){.u = u, .chains = leapt, .watched = NONE};
    a->notes = mem_zero(u->states, sizeof *a->notes);
}

void top_gap_restart(top_gap *a) {
    for (size_t i = 0; i < a->firsts.count; i++)
        a->notes[a->footholds.at[a->firsts.at[i]].state] = (struct state_notes){0};
    a->footholds.count = a->heap.count = a->links.count = a->firsts.count = a->at_wall.count = 0;
    a->next_offset = a->repeats = a->tables.count = a->looks = 0;
    map_free(&a->lowest);
    map_free(&a->offsets);
}

void top_gap_free(top_gap *a) {
    top_gap_restart(a);
    vector_free(&a->footholds);
    vector_free(&a->heap);
    vector_free(&a->links);
    vector_free(&a->tables);
    vector_free(&a->firsts);
    vector_free(&a->at_wall);
    free(a->notes);
}

static bool sooner(rank a, rank b) {
    return a.key != b.key ? a.key < b.key : a.foothold < b.foothold;
}

static void heap_push(top_gap *a, rank r) {
    vector_push(&a->heap, r);
    size_t i = a->heap.count - 1;
    for (; i && sooner(r, a->heap.at[(i - 1) / 2]); i = (i - 1) / 2)
        a->heap.at[i] = a->heap.at[(i - 1) / 2];
    a->heap.at[i] = r;
}

static uint32_t heap_pop(top_gap *a) {
    rank *at = a->heap.at, top = at[0], last = vector_pop(&a->heap);
    size_t i = 0;
    for (size_t child = 1; child < a->heap.count; i = child, child = 2 * i + 1) {
        child += child + 1 < a->heap.count && sooner(at[child + 1], at[child]);
        if (!sooner(at[child], last))
            break;
        at[i] = at[child];
    }
    at[i] = last;
    return top.foothold;
}

/* Plain levels take the lower half of the keys, and residues the upper. */
static uint64_t key_of(const struct stride_link *link, uint32_t q, uint64_t level) {
    return pair_key(
        link ? FOREIGN + link->offset + (uint32_t)(level % link->stride) : (uint32_t)level, q);
}

/* Is the level in a progression of this stride, other than the foothold `own`? */
static bool in_progression(const top_gap *a, const struct stride_link *link, uint32_t q,
                           uint64_t level, uint32_t own) {
    uint32_t found = link->table != NONE ? a->tables.at[link->table + level % link->stride]
                                         : map_get(&a->lowest, key_of(link, q, level));
    return found != NONE && found != own && a->footholds.at[found].level <= level;
}

/* A foothold that was added (as `own`) yields only to strides no coarser than its own, or two
 * could each leave the work to the other. */
static bool covered(const top_gap *a, foothold f, uint32_t own) {
    for (uint32_t k = a->notes[f.state].strides; k; k = a->links.at[k - 1].next) {
        const struct stride_link *link = &a->links.at[k - 1];
        if (own != NONE && f.stride && link->stride > f.stride)
            continue;
        uint64_t level = f.level;
        for (uint32_t tried = 0;
             tried < TUNE_TOP_GAP_RESIDUES_COMPARED && in_progression(a, link, f.state, level, own);
             tried++) {
            level += f.stride;
            if (f.stride == 0 || f.stride == link->stride || (level - f.level) % link->stride == 0)
                return true;
        }
    }
    return false;
}

static const struct stride_link *link_of(top_gap *a, uint32_t q, uint32_t stride) {
    for (uint32_t k = a->notes[q].strides; k; k = a->links.at[k - 1].next)
        if (a->links.at[k - 1].stride == stride)
            return &a->links.at[k - 1];
    uint32_t *offset = map_at(&a->offsets, stride);
    if (*offset == NONE) {
        *offset = (uint32_t)a->next_offset;
        a->next_offset += stride;
    }
    size_t room =
        (size_t)a->u->states * TUNE_TOP_GAP_TABLES + a->footholds.count * TUNE_TOP_GAP_TABLE_SHARE;
    bool dense = a->tables.count + stride <= room && a->tables.count + stride < FOREIGN;
    vector_push(&a->links, (struct stride_link){stride, a->notes[q].strides, *offset,
                                                dense ? (uint32_t)a->tables.count : NONE});
    if (dense) {
        vector_reserve(&a->tables, a->tables.count + stride);
        memset(a->tables.at + a->tables.count, 0xff, stride * sizeof *a->tables.at);
        a->tables.count += stride;
    }
    a->notes[q].strides = (uint32_t)a->links.count;
    return &vector_last(&a->links);
}

/* Files the next foothold. False if it is a single level that is known. */
static bool file_foothold(top_gap *a, foothold f) {
    uint32_t index = (uint32_t)a->footholds.count, *single = &a->notes[f.state].single;
    if (f.stride) {
        const struct stride_link *link = link_of(a, f.state, f.stride);
        *(link->table != NONE ? &a->tables.at[link->table + f.level % f.stride]
                              : map_at(&a->lowest, key_of(link, f.state, f.level))) = index;
        return true;
    }
    if (*single)
        return a->footholds.at[*single - 1].level != f.level &&
               map_add(&a->lowest, key_of(NULL, f.state, f.level));
    *single = index + 1;
    return true;
}

static bool add(top_gap *a, foothold f) {
    if (covered(a, f, NONE) || !file_foothold(a, f))
        return false;
    uint32_t index = (uint32_t)a->footholds.count;
    vector_push(&a->footholds, f);
    /* Fine progressions first, since they cover the most; then low levels, which spares
     * lowering them later. */
    heap_push(a, (rank){pair_key(f.stride - 1, f.level), index});
    struct state_notes *notes = &a->notes[f.state];
    if (!notes->seen)
        vector_push(&a->firsts, index);
    if (!notes->at_wall && f.level == 0)
        vector_push(&a->at_wall, index);
    a->repeats += notes->seen;
    notes->seen = true;
    notes->at_wall |= f.level == 0;
    return true;
}

void top_gap_enter(top_gap *a, uint32_t s, uint32_t number) {
    add(a, (foothold){a->u->steps[s].to, 0, 0, FOREIGN | number, s});
}

static bool has_step_before(foothold f) { return !((f.parent | f.step) & FOREIGN); }

/* Looks among a foothold's ancestors for a rising cycle that gives a finer progression. */
static void look_back(top_gap *a, uint32_t index, uint64_t steps_allowed) {
    uint32_t stride = a->footholds.at[index].stride;
    int64_t gain = 0;
    a->looks++;
    for (uint32_t at = index; steps_allowed--; at = a->footholds.at[at].parent) {
        foothold f = a->footholds.at[at];
        struct state_notes *notes = &a->notes[f.state];
        int64_t lap = notes->look == a->looks ? gain - notes->gain : 0;
        if (lap > 0 && (!stride || lap < stride) && a->next_offset + (uint64_t)lap < FOREIGN / 2) {
            uint32_t end = index;
            for (uint32_t k = index; k != at; k = a->footholds.at[k].parent)
                end = a->footholds.at[k].state == f.state ? k : end;
            add(a,
                (foothold){f.state, a->footholds.at[end].level, (uint32_t)lap, end, FOREIGN | at});
            return;
        }
        notes->look = a->looks;
        notes->gain = gain;
        if (!has_step_before(f))
            return;
        const step *before = &a->u->steps[f.step];
        gain +=
            before->delta + a->chains->from[before->to].change - a->chains->from[f.state].change;
    }
}

/* The way to a level above the number of states holds a rising cycle. So a full look back from a
 * single level this high finds a progression that covers it, which keeps the search polynomial. */
static uint64_t highest_single(const top_gap *a) {
    return (uint64_t)a->u->states + TUNE_TOP_GAP_HEADROOM;
}

static foothold leap_on(const top_gap *a, foothold f) {
    leap l = a->chains->from[f.state];
    if (!l.change || a->watched == FOREIGN || a->watched == l.end || f.level > FOREIGN / 2)
        return f;
    uint32_t count = (uint32_t)abs(l.change) - !a->to_junctions;
    count = l.change < 0 && count > f.level ? f.level : count;
    f.state = count == (uint32_t)abs(l.change) ? l.end : leap_passes(a->chains, l, count + 1);
    f.level = l.change < 0 ? f.level - count : f.level + count;
    return f;
}

static void follow(top_gap *a, uint32_t index) {
    foothold f = a->footholds.at[index];
    if (covered(a, f, index))
        return;
    ASSERT(f.stride || f.level < highest_single(a));
    GRAPH_EACH (s, &a->u->out, f.state) {
        const step *x = &a->u->steps[s];
        if (x->delta == STEP_RESET || !bits_has(a->enabled, x->guard) ||
            (a->confined && !bits_has(a->confined, x->to)))
            continue;
        /* Where the lowest member would leave the gap, the next one leads. */
        uint32_t level = (f.level || x->delta >= 0 ? f.level : f.stride) + (uint32_t)x->delta;
        uint64_t repeats = a->repeats;
        foothold next = leap_on(a, (foothold){x->to, level, f.stride, index, s});
        if (level == NONE || !add(a, next))
            continue;
        uint64_t turn = a->repeats / TUNE_TOP_GAP_LOOK_EVERY;
        if (!f.stride && next.level >= highest_single(a))
            look_back(a, (uint32_t)a->footholds.count - 1, UINT64_MAX);
        else if (a->repeats > repeats && a->repeats % TUNE_TOP_GAP_LOOK_EVERY == 0 &&
                 (!f.stride || f.stride > 2))
            look_back(a, (uint32_t)a->footholds.count - 1,
                      TUNE_TOP_GAP_LOOK_STEPS * (turn & (~turn + 1)));
    }
}

void top_gap_advance(top_gap *a, size_t effort) {
    while (effort-- && a->heap.count)
        follow(a, heap_pop(a));
}

foothold top_gap_retrace(const top_gap *a, uint32_t index, size_t least_level, trail *t) {
    const foothold *all = a->footholds.at;
    foothold f = all[index];
    long laps = 0;
    if (f.stride && f.level < least_level)
        laps = (long)((least_level - f.level + f.stride - 1) / f.stride);
    for (; !(f.parent & FOREIGN); f = all[f.parent]) {
        if (has_step_before(f)) {
            trail_step(t, &a->u->steps[f.step]);
            laps += all[f.parent].level == 0 && a->u->steps[f.step].delta < 0;
        } else if (laps) {
            size_t mark = t->reversed.count;
            for (uint32_t k = f.parent; k != (f.step & ~FOREIGN); k = all[k].parent)
                trail_step(t, &a->u->steps[all[k].step]);
            trail_repeat(t, mark, number_small(a->u->ctx, laps));
            laps = 0;
        }
    }
    return f;
}
