#include "arith/expr/pool.h"

#include "base/tuning.h"

const cond *cond_truth(context *ctx, bool value) {
    return pool_cond(ctx, value ? COND_TRUE : COND_FALSE, NULL, NULL, 0);
}

bool relation_holds(relation rel, int sign) {
    switch (rel) {
    case REL_LT:
        return sign < 0;
    case REL_LE:
        return sign <= 0;
    case REL_EQ:
        return sign == 0;
    case REL_NE:
        return sign != 0;
    case REL_GE:
        return sign >= 0;
    default:
        return sign > 0;
    }
}

static bool atom_holds(cond_kind kind, int sign) {
    return kind == COND_GE ? sign >= 0 : (sign == 0) == (kind == COND_EQ);
}

static void common_factor(mpz_ptr common, const term *t) {
    for (uint32_t i = 0; i < t->count; i++)
        mpz_gcd(common, common, t->parts[i].factor);
}

/* `t % modulus == 0` or its negation, with the least modulus, the constant on the right and, for
 * a single part, the factor 1. */
static const cond *divisibility(context *ctx, cond_kind kind, const term *t, mpz_srcptr modulus) {
    mpz_t m, scale, residue;
    mpz_inits(m, residue, NULL);
    mpz_init_set(scale, modulus);
    common_factor(scale, t);
    mpz_divexact(m, modulus, scale);
    const cond *result = NULL;
    if (!mpz_divisible_p(t->constant, scale)) {
        result = cond_truth(ctx, kind == COND_NE);
    } else if (mpz_cmp_ui(m, 1) == 0) {
        result = cond_truth(ctx, kind == COND_EQ);
    } else {
        t = term_remainder(ctx, term_quotient(ctx, t, scale), m)->parts[0].inner;
        if (t->count > 1 || !mpz_invert(scale, t->parts[0].factor, m))
            mpz_set_si(scale, mpz_sgn(t->parts[0].factor));
        t = term_scale(ctx, t, scale);
        if (kind == COND_NE && mpz_cmp_ui(m, 2) == 0) {
            kind = COND_EQ;
            t = term_shift(ctx, t, 1);
        }
        mpz_neg(residue, t->constant);
        mpz_fdiv_r(residue, residue, m);
        mpz_neg(residue, residue);
        const term *left = term_remainder(ctx, term_body(ctx, t), m);
        result = pool_cond(ctx, kind, pool_term(ctx, left->parts, 1, residue), NULL, 0);
    }
    mpz_clears(m, scale, residue, NULL);
    return result;
}

/* An atom whose one part is a remainder with the factor 1 or -1; NULL if nothing is gained. */
static const cond *remainder_atom(context *ctx, cond_kind kind, const term *t) {
    const part *p = &t->parts[0];
    bool rising = mpz_sgn(p->factor) > 0;
    mpz_t bound; /* the remainder is compared with this; under -1 it is `remainder < bound` */
    mpz_init(bound);
    if (rising)
        mpz_neg(bound, t->constant);
    else
        mpz_add_ui(bound, t->constant, 1);
    const cond *result = NULL;
    if (mpz_cmp(bound, p->divisor) >= 0 || mpz_sgn(bound) < 0)
        result = cond_truth(ctx, atom_holds(kind, -mpz_sgn(bound)) == rising);
    else if (kind != COND_GE)
        result = divisibility(ctx, kind, term_subtract(ctx, p->inner, term_number(ctx, bound)),
                              p->divisor);
    else if (mpz_sgn(bound) == 0)
        result = cond_truth(ctx, rising);
    else if (mpz_cmp_ui(bound, 1) == 0)
        result = divisibility(ctx, rising ? COND_NE : COND_EQ, p->inner, p->divisor);
    mpz_clear(bound);
    return result;
}

static const cond *atom(context *ctx, cond_kind kind, const term *t) {
    if (term_is_constant(t))
        return cond_truth(ctx, atom_holds(kind, mpz_sgn(t->constant)));
    if (kind != COND_GE && mpz_sgn(t->parts[0].factor) < 0)
        t = term_negate(ctx, t);
    mpz_t common;
    mpz_init(common);
    common_factor(common, t);
    bool never_zero = kind != COND_GE && !mpz_divisible_p(t->constant, common);
    if (!never_zero && mpz_cmp_ui(common, 1) > 0)
        t = term_quotient(ctx, t, common);
    mpz_clear(common);
    if (never_zero)
        return cond_truth(ctx, kind == COND_NE);
    const cond *special = NULL;
    if (t->count == 1 && t->parts[0].kind == PART_REMAINDER)
        special = remainder_atom(ctx, kind, t);
    return special ? special : pool_cond(ctx, kind, t, NULL, 0);
}

const cond *cond_compare(context *ctx, const term *left, relation rel, const term *right) {
    bool below = rel == REL_LT || rel == REL_LE;
    const term *t = below ? term_subtract(ctx, right, left) : term_subtract(ctx, left, right);
    if (rel == REL_LT || rel == REL_GT)
        t = term_shift(ctx, t, -1);
    return atom(ctx, rel == REL_EQ ? COND_EQ : rel == REL_NE ? COND_NE : COND_GE, t);
}

const cond *cond_congruent(context *ctx, const term *t, mpz_srcptr residue, mpz_srcptr modulus) {
    return divisibility(ctx, COND_EQ, term_subtract(ctx, t, term_number(ctx, residue)), modulus);
}

bool cond_as_congruence(context *ctx, const cond *c, congruence *found) {
    if ((c->kind != COND_EQ && c->kind != COND_NE) || c->term->count != 1 ||
        c->term->parts[0].kind != PART_REMAINDER)
        return false;
    mpz_t residue;
    mpz_init(residue);
    mpz_neg(residue, c->term->constant);
    *found =
        (congruence){c->term->parts[0].inner, c->term->parts[0].divisor, number_of(ctx, residue)};
    mpz_clear(residue);
    return true;
}

static int by_id(const void *left, const void *right) {
    uint32_t a = (*(const cond *const *)left)->id, b = (*(const cond *const *)right)->id;
    return (a > b) - (a < b);
}

static bool has_opposites(context *ctx, const conds *sorted) {
    for (size_t i = 0; i + 1 < sorted->count; i++) {
        const cond *opposite = cond_is_atom(sorted->at[i]) ? cond_not(ctx, sorted->at[i]) : NULL;
        if (opposite && bsearch(&opposite, sorted->at, sorted->count, sizeof opposite, by_id))
            return true;
    }
    return false;
}

static const cond *junction(context *ctx, cond_kind kind, const cond *const *operands,
                            size_t count) {
    cond_kind decisive = kind == COND_AND ? COND_FALSE : COND_TRUE;
    for (size_t i = 0; i < count; i++)
        if (operands[i]->kind == decisive || count == 1)
            return operands[i];
    conds flat = {0};
    for (size_t i = 0; i < count; i++) {
        if (operands[i]->kind == kind)
            for (uint32_t j = 0; j < operands[i]->count; j++)
                vector_push(&flat, operands[i]->operands[j]);
        else if (operands[i]->kind > COND_TRUE)
            vector_push(&flat, operands[i]);
    }
    vector_sort_unique(&flat, by_id);
    const cond *result = NULL;
    if (flat.count <= 1)
        result = flat.count ? flat.at[0] : cond_truth(ctx, kind == COND_AND);
    else if (has_opposites(ctx, &flat))
        result = cond_truth(ctx, kind == COND_OR);
    else
        result = pool_cond(ctx, kind, NULL, flat.at, flat.count);
    vector_free(&flat);
    return result;
}

const cond *cond_all(context *ctx, const cond *const *operands, size_t count) {
    return junction(ctx, COND_AND, operands, count);
}

const cond *cond_any(context *ctx, const cond *const *operands, size_t count) {
    return junction(ctx, COND_OR, operands, count);
}

const cond *cond_and(context *ctx, const cond *a, const cond *b) {
    return a->kind == COND_TRUE   ? b
           : b->kind == COND_TRUE ? a
                                  : cond_all(ctx, (const cond *[]){a, b}, 2);
}

const cond *cond_or(context *ctx, const cond *a, const cond *b) {
    return a->kind == COND_FALSE   ? b
           : b->kind == COND_FALSE ? a
                                   : cond_any(ctx, (const cond *[]){a, b}, 2);
}

static const cond *negation(context *ctx, const cond *c) {
    if (c->kind == COND_GE)
        return atom(ctx, COND_GE, term_shift(ctx, term_negate(ctx, c->term), -1));
    if (c->term)
        return atom(ctx, c->kind == COND_EQ ? COND_NE : COND_EQ, c->term);
    if (!c->count)
        return cond_truth(ctx, c->kind == COND_FALSE);
    const cond **operands = mem_alloc(c->count, sizeof *operands);
    for (uint32_t i = 0; i < c->count; i++)
        operands[i] = cond_not(ctx, c->operands[i]);
    c = junction(ctx, c->kind == COND_AND ? COND_OR : COND_AND, operands, c->count);
    free(operands);
    return c;
}

const cond *cond_not(context *ctx, const cond *c) {
    pool *p = pool_of(ctx);
    if (!p->negations.at[c->id]) {
        const cond *opposite = negation(ctx, c);
        p->negations.at[c->id] = opposite;
    }
    return p->negations.at[c->id];
}

typedef struct mapping {
    context *ctx;
    const cond *(*change)(void *, const cond *);
    void *data;
    map done;
    bool counter_only; /* what does not name the counter stays */
} mapping;

static const cond *map_atoms(mapping *m, const cond *c) {
    if (m->counter_only && !c->has_counter)
        return c;
    if (!c->count)
        return c->term ? m->change(m->data, c) : c;
    uint32_t known = map_get(&m->done, c->id);
    if (known != NONE)
        return pool_of(m->ctx)->conditions.at[known];
    const cond **operands = mem_alloc(c->count, sizeof *operands);
    for (uint32_t i = 0; i < c->count; i++)
        operands[i] = map_atoms(m, c->operands[i]);
    const cond *image = junction(m->ctx, c->kind, operands, c->count);
    free(operands);
    *map_at(&m->done, c->id) = image->id;
    return image;
}

const cond *cond_map(context *ctx, const cond *c, const cond *(*change)(void *, const cond *),
                     void *data) {
    mapping m = {ctx, change, data, {0}, false};
    c = map_atoms(&m, c);
    map_free(&m.done);
    return c;
}

typedef struct replacement {
    context *ctx;
    const substitution *s;
} replacement;

static const cond *substitute_atom(void *data, const cond *c) {
    const replacement *r = data;
    const term *t = term_substitute(r->ctx, c->term, r->s);
    return t == c->term ? c : atom(r->ctx, c->kind, t);
}

const cond *cond_substitute(context *ctx, const cond *c, const substitution *s) {
    mapping m = {ctx, substitute_atom, &(replacement){ctx, s}, {0}, s->count == 0};
    c = map_atoms(&m, c);
    map_free(&m.done);
    return c;
}

/* Atoms are remembered too, since the sets of a large invariant are made of few. */
static const cond *import_atom(void *data, const cond *c) {
    mapping *m = data;
    uint32_t known = map_get(&m->done, c->id);
    if (known != NONE)
        return pool_of(m->ctx)->conditions.at[known];
    const cond *image = atom(m->ctx, c->kind, term_import(m->ctx, c->term));
    *map_at(&m->done, c->id) = image->id;
    return image;
}

void conds_import(context *ctx, const cond **list, size_t count) {
    mapping m = {ctx, import_atom, &m, {0}, false};
    for (size_t i = 0; i < count; i++)
        list[i] = list[i]->kind <= COND_TRUE ? cond_truth(ctx, list[i]->kind == COND_TRUE)
                                             : map_atoms(&m, list[i]);
    map_free(&m.done);
}

const cond *cond_import(context *ctx, const cond *c) {
    conds_import(ctx, &c, 1);
    return c;
}

void cond_conjuncts_beyond(const cond *c, const cond *known, conds *found) {
    const cond *const *own = c->kind == COND_AND ? c->operands : &c;
    const cond *const *others = known->kind == COND_AND ? known->operands : &known;
    uint32_t count = known->kind == COND_AND ? known->count : 1, k = 0;
    for (uint32_t i = 0; i < (c->kind == COND_AND ? c->count : 1); i++) {
        while (k < count && others[k]->id < own[i]->id)
            k++;
        if (k == count || others[k] != own[i])
            vector_push(found, own[i]);
    }
}

const cond *cond_point(context *ctx, mpz_t *values, size_t count) {
    const cond **each = mem_alloc(count, sizeof *each);
    for (size_t i = 0; i < count; i++)
        each[i] =
            cond_compare(ctx, term_variable(ctx, (variable)i), REL_EQ, term_number(ctx, values[i]));
    const cond *point = cond_all(ctx, each, count);
    free(each);
    return point;
}

const cond *cond_at(context *ctx, const cond *c, mpz_t *values, size_t count) {
    count = count < (size_t)c->top ? count : (size_t)c->top;
    const term **images = mem_alloc(count, sizeof *images);
    for (size_t i = 0; i < count; i++)
        images[i] = term_number(ctx, values[i]);
    c = cond_substitute(ctx, c, &(substitution){NULL, images, count});
    free(images);
    return c;
}

typedef struct cond_evaluation {
    mpz_t *values;
    mpz_srcptr counter;
    mpz_t scratch;
    size_t junctions;
    map known;
} cond_evaluation;

static bool holds(cond_evaluation *e, const cond *c) {
    int64_t slight = 0;
    if (c->term && term_slight_value(&slight, c->term, e->values, e->counter))
        return atom_holds(c->kind, (slight > 0) - (slight < 0));
    if (c->term) {
        term_value(e->scratch, c->term, e->values, e->counter);
        return atom_holds(c->kind, mpz_sgn(e->scratch));
    }
    bool recorded = ++e->junctions > TUNE_JUNCTIONS_UNRECORDED;
    uint32_t known = recorded ? map_get(&e->known, c->id) : NONE;
    if (known != NONE)
        return known;
    bool all = c->kind == COND_AND || c->kind == COND_TRUE, result = all;
    for (uint32_t i = 0; result == all && i < c->count; i++)
        result = holds(e, c->operands[i]);
    if (recorded)
        *map_at(&e->known, c->id) = result;
    return result;
}

bool cond_holds(const cond *c, mpz_t *values, mpz_srcptr counter) {
    cond_evaluation e = {.values = values, .counter = counter};
    mpz_init(e.scratch);
    bool result = holds(&e, c);
    mpz_clear(e.scratch);
    if (e.known.count)
        map_free(&e.known);
    return result;
}

static void collect_atoms(const cond *c, map *seen, conds *found) {
    uint32_t *slot = map_at(seen, c->id);
    if (*slot != NONE)
        return;
    *slot = 0;
    if (c->term)
        vector_push(found, c);
    for (uint32_t i = 0; i < c->count; i++)
        collect_atoms(c->operands[i], seen, found);
}

void cond_atoms(const cond *c, conds *found) {
    map seen = {0};
    collect_atoms(c, &seen, found);
    map_free(&seen);
}

void cond_parameters(const cond *c, indices *found) {
    conds atoms = {0};
    cond_atoms(c, &atoms);
    found->count = 0;
    for (size_t i = 0; i < atoms.count; i++)
        term_parameters(atoms.at[i]->term, found);
    indices_sort(found);
    vector_free(&atoms);
}
