/* The clocks and registers of a specification's formulas, and what time does to those. */
#include "sat/words/spec.h"

#include "base/assert.h"

typedef VECTOR(clock_use) clock_use_list;

static void add_use(clock_use_list *list, clock_use use) {
    size_t i = 0;
    while (i < list->count && list->at[i].clock < use.clock)
        i++;
    if (i == list->count || list->at[i].clock != use.clock) {
        vector_push(list, use);
        for (size_t j = list->count - 1; j > i; j--)
            list->at[j] = list->at[j - 1];
        list->at[i] = use;
    }
    clock_use *known = &list->at[i];
    known->above |= use.above;
    known->below |= use.below;
    known->awaited |= use.awaited;
    known->least = use.least < known->least ? use.least : known->least;
}

static void add_uses(const spec *s, clock_use_list *list, const ltl *f, uint32_t except,
                     bool awaited) {
    for (size_t i = 0; f && i < s->uses.at[f->id].count; i++) {
        clock_use use = s->uses.at[f->id].at[i];
        use.awaited |= awaited;
        if (use.clock != except)
            add_use(list, use);
    }
}

/* Those of its operands are known, as they are older. */
static clock_uses find_uses(spec *s, const ltl *f) {
    clock_use_list list = {0};
    for (uint32_t i = 0; i < f->count; i++)
        add_uses(s, &list, f->operands[i], NONE, f->kind == LTL_UNTIL);
    if (f->kind == LTL_LITERAL) {
        const spec_atom *a = spec_meaning(s, f);
        if (a->kind == SPEC_AGE)
            add_use(&list, (clock_use){a->clock, !f->negative, f->negative, false, a->amount});
        else if (a->kind == SPEC_SNAPSHOT || a->kind == SPEC_PHASE)
            add_use(&list, (clock_use){a->clock, true, true, false, INT64_MAX});
        add_uses(s, &list, a->first, a->kind == SPEC_FREEZE ? a->clock : NONE, false);
        add_uses(s, &list, a->second, NONE, false);
    }
    clock_uses found = {NULL, list.count};
    if (list.count)
        found.at = arena_copy(&s->storage, list.at, list.count, sizeof *list.at);
    vector_free(&list);
    return found;
}

clock_uses spec_uses(spec *s, const ltl *f) {
    while (s->uses.count <= f->id) {
        clock_uses found = find_uses(s, s->pool.formulas.at[s->uses.count]);
        vector_push(&s->uses, found);
    }
    return s->uses.at[f->id];
}

static bool uses_clock(spec *s, const ltl *f, uint32_t clock) {
    clock_uses uses = spec_uses(s, f);
    for (size_t i = 0; i < uses.count; i++)
        if (uses.at[i].clock == clock)
            return true;
    return false;
}

enum { CHANGE_RENAME, CHANGE_TICK, CHANGE_REACH, CHANGE_HELD, CHANGE_FAILED };

/* Of the atoms on one clock. The value is the new clock, the amount reached, or a snapshot's atom.
 */
typedef struct clock_change {
    uint32_t kind, clock;
    int64_t value;
} clock_change;

static const ltl *rewrite(spec *s, const ltl *f, uint32_t which);

static const ltl *rewrite_literal(spec *s, const ltl *f, uint32_t which) {
    const clock_change *c = table_key(&s->changes, which);
    spec_atom a = *spec_meaning(s, f);
    switch (a.kind) {
    case SPEC_AGE:
        if (c->kind == CHANGE_REACH && a.amount <= c->value)
            return ltl_truth(&s->pool, !f->negative);
        return spec_age(s, c->kind == CHANGE_RENAME ? (uint32_t)c->value : a.clock,
                        a.amount - (c->kind == CHANGE_TICK), f->negative);
    case SPEC_PHASE:
        ASSERT(c->kind == CHANGE_TICK);
        a.amount = (a.amount + 1) % a.other;
        return spec_literal(s, a, false);
    case SPEC_SNAPSHOT:
        return c->kind >= CHANGE_HELD && f->atom == c->value
                   ? ltl_truth(&s->pool, (c->kind == CHANGE_HELD) != f->negative)
                   : f;
    case SPEC_FREEZE:
        return spec_freeze(s, a.clock, rewrite(s, a.first, which));
    case SPEC_PREVIOUS:
        return spec_previous(s, rewrite(s, a.first, which), a.dual);
    default:
        ASSERT(a.kind == SPEC_SINCE);
        a.first = rewrite(s, a.first, which);
        return spec_since(s, a.first, rewrite(s, a.second, which), a.dual);
    }
}

static const ltl *rewrite_operator(spec *s, const ltl *f, uint32_t which) {
    const ltl **operands = mem_alloc(f->count, sizeof *operands);
    for (uint32_t i = 0; i < f->count; i++)
        operands[i] = rewrite(s, f->operands[i], which);
    const ltl *result = f->kind == LTL_NEXT ? ltl_next(&s->pool, operands[0], false)
                        : f->kind >= LTL_UNTIL
                            ? ltl_temporal(&s->pool, f->kind, operands[0], operands[1])
                            : ltl_junction(&s->pool, f->kind, operands, f->count);
    free((void *)operands);
    return result;
}

static const ltl *rewrite(spec *s, const ltl *f, uint32_t which) {
    const clock_change *c = table_key(&s->changes, which);
    if (!uses_clock(s, f, c->clock))
        return f;
    uint32_t known = map_get(&s->rewritten, pair_key(which, f->id));
    if (known == NONE) {
        known = (f->kind == LTL_LITERAL ? rewrite_literal : rewrite_operator)(s, f, which)->id;
        *map_at(&s->rewritten, pair_key(which, f->id)) = known;
    }
    return s->pool.formulas.at[known];
}

static const ltl *apply(spec *s, const ltl *f, clock_change c) {
    return uses_clock(s, f, c.clock) ? rewrite(s, f, table_intern(&s->changes, &c, sizeof c, NULL))
                                     : f;
}

const ltl *spec_rename(spec *s, const ltl *f, uint32_t from, uint32_t to) {
    return from == to ? f : apply(s, f, (clock_change){CHANGE_RENAME, from, to});
}

const ltl *spec_tick(spec *s, const ltl *f) {
    return apply(s, f, (clock_change){CHANGE_TICK, CLOCK_FRESH, 0});
}

const ltl *spec_reach(spec *s, const ltl *f, uint32_t clock, int64_t amount) {
    return apply(s, f, (clock_change){CHANGE_REACH, clock, amount});
}

static const ltl *find_snapshot(spec *s, const ltl *f, uint32_t reg, map *seen) {
    if (!f || !uses_clock(s, f, reg) || !map_add(seen, f->id))
        return NULL;
    const ltl *found = NULL;
    for (uint32_t i = 0; i < f->count && !found; i++)
        found = find_snapshot(s, f->operands[i], reg, seen);
    if (f->kind != LTL_LITERAL)
        return found;
    const spec_atom *a = spec_meaning(s, f);
    if (a->kind == SPEC_SNAPSHOT)
        return f;
    found = find_snapshot(s, a->first, reg, seen);
    return found ? found : find_snapshot(s, a->second, reg, seen);
}

const ltl *spec_freeze(spec *s, uint32_t reg, const ltl *body) {
    if (!uses_clock(s, body, reg))
        return body;
    if (stopped(s->ctx))
        return ltl_truth(&s->pool, false);
    map seen = {0};
    const ltl *snapshot = find_snapshot(s, body, reg, &seen);
    map_free(&seen);
    if (!snapshot)
        return spec_literal(s, (spec_atom){SPEC_FREEZE, .clock = reg, .first = body}, false);
    const spec_atom *a = spec_meaning(s, snapshot);
    const ltl *cases[2];
    for (uint32_t failed = 0; failed < 2; failed++) {
        const ltl *rest = apply(s, body, (clock_change){CHANGE_HELD + failed, reg, snapshot->atom});
        cases[failed] =
            ltl_pair(&s->pool, LTL_AND, failed ? a->second : a->first, spec_freeze(s, reg, rest));
    }
    return ltl_junction(&s->pool, LTL_OR, cases, 2);
}
