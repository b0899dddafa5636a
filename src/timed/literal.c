/* Literals on clocks: their values, and what clock updates make of them. */
#include "timed/steps.h"

static const bound_sum *sum_join(stepper *s, const bound_sum *first, bool negated,
                                 const bound_sum *others) {
    for (; first; first = first->more) {
        bound_sum link = {first->bound, first->negated != negated, others};
        others = arena_copy(&s->scratch, &link, 1, sizeof link);
    }
    return others;
}

/* Adds the right side of an update to that of the literal, or takes it off. */
static void add_right_side(stepper *s, clock_literal *l, const clock_literal *update, bool take) {
    l->sum.more = sum_join(s, &update->sum, take, l->sum.more);
    if (!(take ? fraction_subtract : fraction_add)(l->rest, update->rest, &l->rest))
        give_up(s->net->ctx, "a clock's new value does not fit in 64 bits (line %zu)",
                s->net->bounds.at[update->sum.bound].where.line);
}

/* The clock whose old value this one's new value is made from; `update` is NULL if that is all. */
static uint32_t origin_of(const network_step *step, uint32_t clock, const clock_literal **update) {
    *update = NULL;
    for (size_t i = 0; i < step->updates.count; i++)
        if (step->updates.at[i].clock == clock)
            return (*update = &step->updates.at[i])->minus;
    for (size_t i = 0; i < step->reset_count; i++)
        if (step->resets[i] == clock)
            return 0;
    return clock;
}

clock_literal literal_before(stepper *s, const network_step *step, clock_literal l) {
    const clock_literal *update;
    l.clock = origin_of(step, l.clock, &update);
    if (update)
        add_right_side(s, &l, update, true);
    l.minus = origin_of(step, l.minus, &update);
    if (update)
        add_right_side(s, &l, update, false);
    if (l.clock == l.minus)
        l.clock = l.minus = 0;
    if (l.clock || !l.minus)
        return l;
    bound_sum turned = {l.sum.bound, !l.sum.negated, sum_join(s, l.sum.more, true, NULL)};
    return (clock_literal){turned, l.minus, 0, relation_mirrored(l.rel), {-l.rest.num, l.rest.den}};
}

static bool changes_nothing(const network *net, const clock_literal *update) {
    const bound *b = &net->bounds.at[update->sum.bound];
    return update->clock == update->minus && !update->sum.more && !update->rest.num && !b->count &&
           !mpq_sgn(b->constant);
}

void compose_updates(stepper *s, network_step *step) {
    size_t most = s->assigned.count;
    uint32_t *resets = arena_alloc(&s->scratch, most, sizeof *resets);
    clock_literal *updates = NULL;
    step->resets = resets;
    VECTOR_EACH (const symbolic_assignment, a, &s->assigned) {
        clock_literal made = {{a->bound, false, NULL}, a->target, 0, REL_EQ, a->discrete_part};
        const clock_literal *earlier = NULL;
        if (a->bound != NONE) {
            made.minus = s->net->bounds.at[a->bound].minus;
            if (changes_nothing(s->net, &made))
                continue;
            made.minus = origin_of(step, made.minus, &earlier);
        }
        if (earlier)
            add_right_side(s, &made, earlier, false);
        if (origin_of(step, a->target, &earlier) == a->target && !earlier)
            resets[step->reset_count++] = a->target;
        if (earlier && updates) {
            step->updates.count--;
            updates[earlier - updates] = updates[step->updates.count];
        }
        if (a->bound == NONE)
            continue;
        if (!updates)
            step->updates.at = updates = arena_alloc(&s->scratch, most, sizeof *updates);
        updates[step->updates.count++] = made;
    }
}

void literal_value(mpq_ptr result, const network *net, const clock_literal *l,
                   const mpq_srcptr *values) {
    fraction_export(result, l->rest);
    mpq_t product;
    mpq_init(product);
    for (const bound_sum *link = &l->sum; link; link = link->more) {
        const bound *b = &net->bounds.at[link->bound];
        (link->negated ? mpq_sub : mpq_add)(result, result, b->constant);
        for (size_t i = 0; i < b->count; i++) {
            mpq_mul(product, values[b->weights[i].parameter], b->weights[i].factor);
            (link->negated ? mpq_sub : mpq_add)(result, result, product);
        }
    }
    mpq_clear(product);
}
