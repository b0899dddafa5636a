/* What holds all over a region. Every point that the solver shows is looked at for every topic,
 * which settles most questions before they are asked. */
#include "arith/simplify/oracle.h"

#include "base/bits.h"
#include "base/table.h"
#include "base/tuning.h"

static topic *topic_for(map *indexed, topics *found, const term *body) {
    uint32_t *index = map_at(indexed, body->id);
    if (*index == NONE) {
        *index = (uint32_t)found->count;
        vector_push(found, (topic){body, NULL, NULL});
    }
    return &found->at[*index];
}

void topics_of(context *ctx, const cond *plain, topics *found) {
    map indexed = {0};
    conds atoms = {0};
    indices parameters = {0};
    cond_parameters(plain, &parameters);
    for (size_t i = 0; i < parameters.count; i++)
        topic_for(&indexed, found, term_variable(ctx, (variable)parameters.at[i]));
    cond_atoms(plain, &atoms);
    for (size_t i = 0; i < atoms.count; i++) {
        literal l;
        literal_of(ctx, atoms.at[i], &l);
        topic *t = topic_for(&indexed, found, l.body);
        if (!l.modulus && (!t->lowest || mpz_cmp(l.value, t->lowest) < 0))
            t->lowest = l.value;
        if (!l.modulus && (!t->highest || mpz_cmp(l.value, t->highest) > 0))
            t->highest = l.value;
    }
    map_free(&indexed);
    vector_free(&atoms);
    vector_free(&parameters);
}

/* The values of one topic at the points seen so far. */
typedef struct seen_values {
    const topic *topic;
    mpz_t first, least, most;
    mpz_t stride; /* the greatest common divisor of their differences */
} seen_values;

typedef struct point_survey {
    oracle *oracle;
    conds *region, *found;
    VECTOR(seen_values) sightings;
    mpz_t value, bound;
} point_survey;

static void look(point_survey *s) {
    VECTOR_EACH (seen_values, v, &s->sightings) {
        term_value(s->value, v->topic->body, solver_values(s->oracle->solver), NULL);
        if (mpz_cmp(s->value, v->least) < 0)
            mpz_set(v->least, s->value);
        if (mpz_cmp(s->value, v->most) > 0)
            mpz_set(v->most, s->value);
        mpz_sub(s->value, s->value, v->first);
        mpz_gcd(v->stride, v->stride, s->value);
    }
    s->oracle->effort.spent += 2 * s->sightings.count;
}

/* Can the claim fail in the region? */
static answer challenge(point_survey *s, const cond *claim) {
    answer broken = oracle_ask(s->oracle, s->region, cond_not(s->oracle->ctx, claim));
    if (broken == ANSWER_YES)
        look(s);
    return broken;
}

static void record(point_survey *s, const cond *claim) {
    claim = cond_plain(s->oracle->ctx, claim);
    size_t count = 0;
    const cond *const *atoms = operands_of(&claim, COND_AND, &count);
    for (size_t i = 0; i < count; i++)
        if (cond_is_atom(atoms[i]))
            vector_push(s->found, atoms[i]);
}

static void find_stride(point_survey *s, const seen_values *v) {
    context *ctx = s->oracle->ctx;
    const term *body = v->topic->body;
    answer broken = ANSWER_YES;
    while (broken == ANSWER_YES && mpz_cmp_ui(v->stride, 1) != 0) {
        const cond *claim = mpz_sgn(v->stride)
                                ? cond_congruent(ctx, body, v->first, v->stride)
                                : cond_compare(ctx, body, REL_EQ, term_number(ctx, v->first));
        broken = challenge(s, claim);
        if (broken == ANSWER_NO)
            record(s, claim);
    }
}

/* If `t` never goes below s->bound, records its least value; `seen` is the least so far. */
static void find_floor(point_survey *s, const term *t, mpz_srcptr seen) {
    oracle *o = s->oracle;
    if (mpz_cmp(seen, s->bound) < 0)
        return;
    const cond *low = at_most(o->ctx, t, seen);
    if (challenge(s, at_least(o->ctx, t, s->bound)) != ANSWER_NO)
        return;
    if (oracle_ask(o, s->region, low) == ANSWER_YES)
        solver_descend(o->solver, s->region, t, s->bound);
    record(s, at_least(o->ctx, t, s->bound));
}

/* A bound beyond all the numbers that the topic is compared with would not be of help. */
static void find_bounds(point_survey *s, const seen_values *v) {
    context *ctx = s->oracle->ctx;
    const topic *t = v->topic;
    bool natural = term_has_sign(t->body, 1);
    if (natural)
        mpz_set_ui(s->bound, 1);
    else if (t->lowest)
        mpz_set(s->bound, t->lowest);
    if (natural || t->lowest)
        find_floor(s, t->body, v->least);
    if (!t->highest)
        return;
    mpz_neg(s->bound, t->highest);
    mpz_neg(s->value, v->most);
    find_floor(s, term_negate(ctx, t->body), s->value);
}

static bool is_within(const term *body, const bits *parameters) {
    for (const part *p = body->parts; p < body->parts + body->count; p++)
        if (p->inner ? !is_within(p->inner, parameters)
                     : !bits_has(parameters, (size_t)p->variable))
            return false;
    return true;
}

static void choose_topics(point_survey *s) {
    oracle *o = s->oracle;
    indices used = {0};
    cond_parameters(cond_all(o->ctx, s->region->at, s->region->count), &used);
    variable top = 0;
    for (size_t i = 0; i < o->topics->count; i++)
        top = o->topics->at[i].body->top > top ? o->topics->at[i].body->top : top;
    bits *parameters = bits_new((size_t)top);
    for (size_t i = 0; i < used.count; i++)
        bits_set(parameters, used.at[i]);
    vector_reserve(&s->sightings, 1);
    for (size_t i = 0; i < o->topics->count; i++) {
        const topic *t = &o->topics->at[i];
        if (s->sightings.count >= used.count + TUNE_IMPLIED_COMPOUND_TOPICS ||
            !is_within(t->body, parameters))
            continue;
        vector_push(&s->sightings, (seen_values){.topic = t});
        seen_values *v = &vector_last(&s->sightings);
        mpz_inits(v->first, v->stride, NULL);
        term_value(v->first, t->body, solver_values(o->solver), NULL);
        mpz_init_set(v->least, v->first);
        mpz_init_set(v->most, v->first);
    }
    free(parameters);
    vector_free(&used);
}

void implied_atoms(oracle *o, conds *region, conds *found) {
    point_survey s = {o, region, .found = found};
    mpz_inits(s.value, s.bound, NULL);
    choose_topics(&s);
    for (size_t i = 0; i < s.sightings.count && oracle_works(o); i++) {
        find_stride(&s, &s.sightings.at[i]);
        if (mpz_sgn(s.sightings.at[i].stride))
            find_bounds(&s, &s.sightings.at[i]);
    }
    VECTOR_EACH (seen_values, v, &s.sightings)
        mpz_clears(v->first, v->least, v->most, v->stride, NULL);
    vector_free(&s.sightings);
    mpz_clears(s.value, s.bound, NULL);
}
