#include "timed/zones/symmetry.h"

#include "base/tuning.h"
#include "lang/hazard.h"

#include <string.h>

typedef struct index_range {
    uint32_t first, count;
} index_range;

typedef struct interchangeable {
    index_range variables, clocks; /* its own */
    int32_t name;                  /* the value of the naming variable that stands for it */
    bool swaps;                    /* with the next process */
} interchangeable;

struct symmetry {
    const network *net;
    interchangeable *processes;
    uint32_t naming; /* a variable, or NONE */
    /* Expressions are numbered so that equal ones, after the swap at hand, have equal numbers. */
    table forms;
    uint32_t swapped; /* the first of the two processes, or NONE */
    map locals;
    bool broken; /* the naming variable is used as more than a name */
};

static uint32_t swap_index(uint32_t index, index_range a, index_range b) {
    return index - a.first < a.count   ? index - a.first + b.first
           : index - b.first < b.count ? index - b.first + a.first
                                       : index;
}

static index_range locations_of(const network *net, uint32_t p) {
    return (index_range){net->sys.processes.at[p].first, net->sys.processes.at[p].count};
}

static uint32_t image(const symmetry *s, expr_kind kind, uint32_t index) {
    if (s->swapped == NONE)
        return index;
    const interchangeable *a = &s->processes[s->swapped], *b = a + 1;
    return kind == EXPR_VARIABLE   ? swap_index(index, a->variables, b->variables)
           : kind == EXPR_SYMBOLIC ? swap_index(index, a->clocks, b->clocks)
           : kind == EXPR_AT       ? swap_index(index, locations_of(s->net, s->swapped),
                                                locations_of(s->net, s->swapped + 1))
                                   : index;
}

static int64_t renamed(const interchangeable *a, int64_t name) {
    return name == a->name ? a[1].name : name == a[1].name ? a->name : name;
}

static bool is_naming(const symmetry *s, const expr *e) {
    return e->kind == EXPR_VARIABLE && e->index == s->naming;
}

/* The number that the naming variable is assigned or tested for, or NULL. */
static const expr *name_in(const symmetry *s, const expr *e) {
    bool tests = e->kind == EXPR_COMPARE && (e->rel == REL_EQ || e->rel == REL_NE);
    for (size_t side = 0; side < (tests ? 2U : e->kind == EXPR_ASSIGN); side++)
        if (is_naming(s, e->operands[side]) && e->operands[!side]->small.den == 1 &&
            e->operands[!side]->kind == EXPR_NUMBER && !may_fault(&s->net->sys, e))
            return e->operands[!side];
    return NULL;
}

static uint32_t form_of(symmetry *s, const expr *e, bool unordered);

/* With `unordered`, a nest of one associative and commutative operator is one multiset. */
static void add_operands(symmetry *s, const expr *e, bool unordered, bool flat, indices *forms) {
    for (uint32_t i = 0; i < e->count; i++)
        if (flat && e->operands[i]->kind == e->kind) {
            add_operands(s, e->operands[i], unordered, flat, forms);
        } else {
            const expr *operand = e->operands[i];
            /* Outside a sequence an assignment passes the name on, as a plain number. */
            s->broken = s->broken || (e->kind != EXPR_SEQUENCE && operand->kind == EXPR_ASSIGN &&
                                      is_naming(s, operand->operands[0]));
            uint32_t form = form_of(s, operand, unordered);
            vector_push(forms, form);
        }
}

static int by_number(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static void describe(symmetry *s, const expr *e, text *key) {
    const discrete *v = system_discrete(&s->net->sys, e);
    uint32_t index = image(s, e->kind, e->index);
    if (v)
        text_format(key, "%d %d %d %d ", v->low, v->high, v->boolean, v->rational);
    if (e->kind == EXPR_LOCAL) {
        uint32_t *seen = map_at(&s->locals, e->index);
        index = *seen = *seen == NONE ? (uint32_t)s->locals.count : *seen;
    }
    if (e->kind == EXPR_BOUND) {
        const bound *b = &s->net->bounds.at[e->index];
        text_format(key, "%u %d %d %Qd ", image(s, EXPR_SYMBOLIC, b->minus), b->rel, b->is_update,
                    b->constant);
        index = b->is_update ? 0 : image(s, EXPR_SYMBOLIC, b->clock);
    }
    if (e->kind == EXPR_NUMBER)
        text_format(key, "%Qd ", e->number);
    text_bytes(key, (const char *)(int64_t[]){e->kind, e->rel, index, e->small.num},
               4 * sizeof(int64_t));
}

static uint32_t form_of(symmetry *s, const expr *e, bool unordered) {
    if (!e || stopped(s->net->ctx))
        return NONE;
    text key = {0};
    indices forms = {0};
    const expr *name = name_in(s, e);
    bool flat = unordered && (e->kind == EXPR_AND || e->kind == EXPR_OR || e->kind == EXPR_ADD);
    s->broken = s->broken || is_naming(s, e);
    describe(s, e, &key);
    if (name)
        text_format(&key, "%ld",
                    (long)(s->swapped == NONE
                               ? name->small.num
                               : renamed(&s->processes[s->swapped], name->small.num)));
    else
        add_operands(s, e, unordered, flat, &forms);
    if (flat)
        vector_sort(&forms, by_number);
    for (size_t i = 0; i < forms.count; i++)
        text_bytes(&key, (const char *)&forms.at[i], sizeof *forms.at);
    uint32_t form = table_intern(&s->forms, key.at, key.length, NULL);
    text_free(&key);
    vector_free(&forms);
    return form;
}

/* Does the swap of p and the next process make `a` into `b`? */
static bool maps_to(symmetry *s, uint32_t p, const expr *a, const expr *b, bool unordered) {
    uint32_t forms[2];
    for (size_t i = 0; i < 2; i++) {
        map_free(&s->locals);
        s->swapped = i ? NONE : p;
        forms[i] = form_of(s, i ? b : a, unordered);
    }
    s->swapped = p;
    return forms[0] == forms[1] && !s->broken;
}

static bool keeps_location(symmetry *s, uint32_t p, uint32_t index) {
    const process_system *sys = &s->net->sys;
    s->swapped = p;
    const location *a = &sys->locations.at[index],
                   *b = &sys->locations.at[image(s, EXPR_AT, index)];
    bool same = a->urgent == b->urgent && a->committed == b->committed &&
                a->edges.count == b->edges.count &&
                maps_to(s, p, a->invariant, b->invariant, false);
    for (size_t i = 0; same && i < a->edges.count; i++) {
        const edge *e = &sys->edges.at[a->edges.at[i]], *f = &sys->edges.at[b->edges.at[i]];
        same = image(s, EXPR_AT, e->to) == f->to && e->sync == f->sync &&
               maps_to(s, p, e->guard, f->guard, false) &&
               maps_to(s, p, e->channel, f->channel, false) &&
               maps_to(s, p, e->update, f->update, false);
    }
    return same;
}

/* The order of operands matters only to which run-time error is met. */
static bool keeps_condition(symmetry *s, uint32_t p, const expr *e) {
    return maps_to(s, p, e, e, !may_fault(&s->net->sys, e));
}

static bool can_swap(symmetry *s, uint32_t p) {
    const process_system *sys = &s->net->sys;
    const interchangeable *a = &s->processes[p], *b = a + 1;
    index_range own = locations_of(s->net, p);
    bool same = a->variables.count == b->variables.count && a->clocks.count == b->clocks.count &&
                own.count == sys->processes.at[p + 1].count &&
                (s->naming == NONE || a->name != b->name);
    s->broken = false;
    /* No process's own variable can be the one that names. */
    same = same && s->naming - a->variables.first >= 2 * a->variables.count &&
           (!a->variables.count || b->variables.first == a->variables.first + a->variables.count);
    /* Their own locations are the likeliest to differ. */
    for (uint32_t i = 0; same && i < sys->locations.count; i++)
        same = keeps_location(s, p, (uint32_t)((own.first + i) % sys->locations.count));
    return same && keeps_condition(s, p, s->net->targets.at[0]);
}

/* A process's own things are named after it, and numbered consecutively. */
static void claim(const char *owner, const char *name, uint32_t index, index_range *owned) {
    size_t length = strlen(owner);
    if (!strncmp(owner, name, length) && name[length] == '.' &&
        (!owned->count || index == owned->first + owned->count))
        *owned = (index_range){owned->count ? owned->first : index, owned->count + 1};
}

/* Looks for a shared variable to which edges in the same place of neighbours give different
 * numbers. */
static void find_names(symmetry *s, uint32_t p) {
    const process_system *sys = &s->net->sys;
    index_range own = locations_of(s->net, p);
    for (uint32_t l = own.first;
         l < own.first + own.count && own.count == sys->processes.at[p + 1].count; l++) {
        const indices *here = &sys->locations.at[l].edges,
                      *there = &sys->locations.at[l + own.count].edges;
        for (size_t i = 0; i < here->count && i < there->count; i++) {
            const expr *u = sys->edges.at[here->at[i]].update,
                       *v = sys->edges.at[there->at[i]].update;
            for (uint32_t k = 0; u && v && k < u->count && k < v->count; k++) {
                const expr *a = u->operands[k], *b = v->operands[k];
                uint32_t before = s->naming;
                if (before == NONE && a->kind == EXPR_ASSIGN &&
                    a->operands[0]->kind == EXPR_VARIABLE &&
                    !system_discrete(sys, a->operands[0])->boolean)
                    s->naming = a->operands[0]->index;
                const expr *first = name_in(s, a), *second = name_in(s, b);
                if (!first || !second || first->small.num == second->small.num) {
                    s->naming = before;
                    continue;
                }
                s->processes[p].name = (int32_t)first->small.num;
                s->processes[p + 1].name = (int32_t)second->small.num;
            }
        }
    }
}

/* Where many processes synchronise, their order is that of their updates. */
static bool may_be_symmetric(const network *net) {
    const process_system *sys = &net->sys;
    bool may = !net->cycle && !net->parameters.count && net->first_start == START_ZERO &&
               sys->processes.count * net->sys.expression_count <= TUNE_SYMMETRY_WORK;
    for (size_t i = 0; may && i < sys->channels.count; i++)
        may = !sys->channels.at[i].broadcast && !sys->channels.at[i].members.count;
    return may;
}

symmetry *symmetry_find(const network *net) {
    const process_system *sys = &net->sys;
    if (!may_be_symmetric(net))
        return NULL;
    symmetry *s = mem_copy(
        &(symmetry){net, mem_zero(sys->processes.count, sizeof(interchangeable)), .naming = NONE},
        1, sizeof *s);
    for (uint32_t p = 0; p < sys->processes.count; p++) {
        for (uint32_t v = 0; v < sys->variables.count; v++)
            claim(sys->processes.at[p].name, sys->variables.at[v].name, v,
                  &s->processes[p].variables);
        for (uint32_t c = 1; c < net->clocks.count; c++)
            claim(sys->processes.at[p].name, net->clocks.at[c].name, c, &s->processes[p].clocks);
        if (p + 1 < sys->processes.count)
            find_names(s, p);
    }
    bool some = false;
    for (uint32_t p = 0; p + 1 < sys->processes.count; p++)
        some |= s->processes[p].swaps = can_swap(s, p);
    if (some)
        return s;
    symmetry_free(s);
    return NULL;
}

void symmetry_free(symmetry *s) {
    if (!s)
        return;
    free(s->processes);
    table_free(&s->forms);
    map_free(&s->locals);
    free(s);
}

bool symmetry_keeps(symmetry *s, const expr *e) {
    s->broken = false;
    for (uint32_t p = 0; p < s->net->sys.processes.count; p++)
        if (s->processes[p].swaps && !keeps_condition(s, p, e))
            return false;
    return true;
}

static int32_t *slot_of(const symmetry *s, int32_t *slots, uint32_t variable_index) {
    return slots + s->net->sys.variables.at[variable_index].slot;
}

/* Swaps p and the next process if that one comes first. */
static bool order_pair(const symmetry *s, uint32_t p, int32_t *slots, uint32_t *origin) {
    const interchangeable *a = &s->processes[p], *b = a + 1;
    const process *first = &s->net->sys.processes.at[p], *second = first + 1;
    int32_t *name = s->naming == NONE ? NULL : slot_of(s, slots, s->naming),
            at = slots[first->slot];
    int64_t order = (int64_t)at + first->count - slots[second->slot];
    if (!order && name)
        order = (*name == a->name) - (*name == b->name);
    for (uint32_t i = 0; !order && i < a->variables.count; i++)
        order = (int64_t)*slot_of(s, slots, a->variables.first + i) -
                *slot_of(s, slots, b->variables.first + i);
    if (order <= 0)
        return false;
    slots[first->slot] = slots[second->slot] - (int32_t)first->count;
    slots[second->slot] = at + (int32_t)first->count;
    if (name)
        *name = (int32_t)renamed(a, *name);
    for (uint32_t i = 0; i < a->variables.count; i++) {
        int32_t *left = slot_of(s, slots, a->variables.first + i),
                *right = slot_of(s, slots, b->variables.first + i), value = *left;
        *left = *right;
        *right = value;
    }
    for (uint32_t i = 0; i < a->clocks.count; i++) {
        uint32_t held = origin[a->clocks.first + i];
        origin[a->clocks.first + i] = origin[b->clocks.first + i];
        origin[b->clocks.first + i] = held;
    }
    return true;
}

void symmetry_sort(const symmetry *s, int32_t *slots, uint32_t *origin) {
    for (uint32_t p = 0; p < s->net->sys.processes.count; p++)
        for (uint32_t k = p + 1; k-- && s->processes[k].swaps && order_pair(s, k, slots, origin);)
            continue;
}
