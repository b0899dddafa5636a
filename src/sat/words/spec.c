#include "sat/words/spec.h"

#include "base/assert.h"

bool time_from_number(mpz_srcptr number, int64_t *time) {
    return number_is_small(number, time) && llabs(*time) <= LIMIT_TIME_CONSTANT;
}

void spec_free(spec *s) {
    ltl_pool_free(&s->pool);
    vector_free(&s->states);
    table_free(&s->atoms);
    table_free(&s->changes);
    table_free(&s->sets);
    map_free(&s->rewritten);
    vector_free(&s->uses);
    arena_free(&s->storage);
}

const ltl *spec_literal(spec *s, spec_atom meaning, bool negative) {
    ASSERT(!negative || meaning.kind <= SPEC_SNAPSHOT);
    return ltl_literal(&s->pool, table_intern(&s->atoms, &meaning, sizeof meaning, NULL), negative);
}

const ltl *spec_proposition(spec *s, uint32_t index, bool negative) {
    return spec_literal(s, (spec_atom){SPEC_PROPOSITION, .index = index}, negative);
}

const ltl *spec_age(spec *s, uint32_t clock, int64_t amount, bool negative) {
    if (amount <= 0)
        return ltl_truth(&s->pool, !negative);
    s->longest = amount > s->longest ? amount : s->longest;
    return spec_literal(s, (spec_atom){SPEC_AGE, .clock = clock, .amount = amount}, negative);
}

const ltl *spec_previous(spec *s, const ltl *a, bool weak) {
    if (a->kind == (weak ? LTL_TRUE : LTL_FALSE))
        return a;
    s->past = true;
    return spec_literal(s, (spec_atom){SPEC_PREVIOUS, weak, .first = a}, false);
}

const ltl *spec_since(spec *s, const ltl *a, const ltl *b, bool trigger) {
    if (b->kind <= LTL_TRUE ||
        (trigger ? ltl_implies(&s->pool, b, a) : ltl_implies(&s->pool, a, b)))
        return b;
    const spec_atom *inner = b->kind == LTL_LITERAL ? spec_meaning(s, b) : NULL;
    if (inner && inner->kind == SPEC_SINCE && inner->dual == trigger) {
        /* O (x S y) is O y, and a S (a S y) is a S y. Likewise for H and T. */
        if (a->kind <= LTL_TRUE || a == inner->first)
            b = inner->second;
    }
    s->past = true;
    return spec_literal(s, (spec_atom){SPEC_SINCE, trigger, .first = a, .second = b}, false);
}

/* The propositions from `first` on spell `residue`, in as many bits as `modulus` needs. */
static const ltl *spec_residue(spec *s, uint32_t first, uint32_t modulus, uint32_t residue) {
    const ltl *spelt[32];
    size_t count = 0;
    for (; (modulus - 1) >> count; count++)
        spelt[count] = spec_proposition(s, first + (uint32_t)count, !(residue >> count & 1));
    return ltl_junction(&s->pool, LTL_AND, spelt, count);
}

const ltl *spec_unfold(spec *s, const spec_atom *a) {
    switch (a->kind) {
    case SPEC_FREEZE:
        return spec_rename(s, a->first, a->clock, CLOCK_FRESH);
    case SPEC_PHASE:
        return spec_residue(s, a->index, a->other, (uint32_t)a->amount);
    case SPEC_STATE:
        return s->states.at[a->index];
    default:
        return NULL;
    }
}
