#include "arith/guess/rows.h"

#include "arith/expr/residues.h"
#include "arith/guess/literal.h"
#include "base/table.h"

#include <math.h>
#include <string.h>

/* A term, with the counter for the last parameter. Each `period` along a row adds `drift`. */
typedef struct row_term {
    const term *term;
    int64_t least, most, period, drift;
    int64_t lead; /* the places in a pattern before its origin */
    table shapes; /* its values over one period, less a multiple of the drift */
    /* In the row `seen`: its value at the start, its shape, and the place in that one's pattern. */
    uint64_t seen;
    int64_t value;
    uint32_t shape;
    size_t at;
} row_term;

/* A junction of parts, or a leaf: all that a condition says about one term. */
typedef struct row_node {
    const cond *cond;
    uint32_t term; /* NONE for a junction */
    uint32_t size;
    indices parts;
    bits *values;            /* of the term, from its least, at which the leaf holds */
    VECTOR(bits *) patterns; /* by shape: where along an endless row it holds */
} row_node;

struct row_tables {
    context *ctx;
    effort *effort;
    size_t parameters;
    uint32_t side;
    VECTOR(row_term) terms;
    VECTOR(row_node) nodes;
    map term_of_body, node_of_cond;
    int64_t largest;
    mpz_t *values;
    uint64_t row;
};

row_tables *row_tables_new(context *ctx, effort *e, size_t parameters, uint32_t side) {
    row_tables *r = mem_alloc(1, sizeof *r);
    *r = (row_tables){.ctx = ctx, .effort = e, .parameters = parameters, .side = side};
    return r;
}

void row_tables_free(row_tables *r) {
    if (!r)
        return;
    VECTOR_EACH (row_term, t, &r->terms)
        table_free(&t->shapes);
    VECTOR_EACH (row_node, n, &r->nodes) {
        while (n->patterns.count)
            free(vector_pop(&n->patterns));
        vector_free(&n->patterns);
        vector_free(&n->parts);
        free(n->values);
    }
    vector_free(&r->terms);
    vector_free(&r->nodes);
    map_free(&r->term_of_body);
    map_free(&r->node_of_cond);
    free(r);
}

int64_t row_largest_bound(const row_tables *r) { return r->largest; }

/* Bounds on the term in the box. False if any number on the way is not small. */
static bool find_range(const row_tables *r, const term *t, double range[2]) {
    range[0] = range[1] = mpz_get_d(t->constant);
    bool small = fabs(range[0]) < TUNE_BOX_NUMBER;
    for (const part *p = t->parts; small && p < t->parts + t->count; p++) {
        double own[2] = {0, r->side - 1}, factor = mpz_get_d(p->factor);
        double divisor = p->inner ? mpz_get_d(p->divisor) : 1;
        small = (!p->inner || find_range(r, p->inner, own)) && divisor < TUNE_BOX_NUMBER;
        for (int i = 0; i < 2; i++)
            range[factor < 0 ? 1 - i : i] +=
                factor * (p->kind == PART_REMAINDER ? i * (divisor - 1) : floor(own[i] / divisor));
        small &= fabs(factor) + fabs(range[0]) + fabs(range[1]) < TUNE_BOX_NUMBER;
    }
    return small;
}

static int64_t value_at(const row_tables *r, const row_term *t, mpz_t *values, int64_t last) {
    int64_t value = 0;
    mpz_srcptr counter = number_small(r->ctx, (long)last);
    if (term_slight_value(&value, t->term, values, counter))
        return value;
    mpz_t exact;
    mpz_init(exact);
    term_value(exact, t->term, values, counter);
    value = mpz_get_si(exact);
    mpz_clear(exact);
    return value;
}

static uint32_t term_number_of(row_tables *r, const term *body) {
    uint32_t known = map_get(&r->term_of_body, body->id);
    double range[2];
    if (known != NONE || !find_range(r, body, range) ||
        range[1] - range[0] > (double)r->side * TUNE_BOX_SLOPE)
        return known;
    const term *images[TUNE_BOX_PARAMETERS] = {0};
    images[r->parameters - 1] = term_variable(r->ctx, COUNTER);
    row_term t = {term_substitute(r->ctx, body, &(substitution){NULL, images, r->parameters}),
                  (int64_t)range[0], (int64_t)range[1], .period = 1};
    mpz_srcptr period = term_period(r->ctx, t.term);
    if (mpz_cmp_ui(period, TUNE_BOX_PERIOD) > 0)
        return NONE;
    mpz_t *origin = numbers_new(r->parameters);
    t.period = mpz_get_si(period);
    t.drift = value_at(r, &t, origin, t.period) - value_at(r, &t, origin, 0);
    t.lead = t.drift < 0 ? (t.most - t.least) / -t.drift * t.period : 0;
    numbers_free(origin, r->parameters);
    vector_push(&r->terms, t);
    return *map_at(&r->term_of_body, body->id) = (uint32_t)r->terms.count - 1;
}

/* An equality comes as its lower bound. */
static literal read_atom(context *ctx, const cond *atom) {
    literal l;
    if (!literal_of(ctx, atom, &l))
        l = (literal){term_body(ctx, atom->term), term_negate(ctx, atom->term)->constant, NULL,
                      AT_LEAST, 0};
    return l;
}

static uint32_t add_node(row_tables *r, row_node n) {
    vector_push(&r->nodes, n);
    r->effort->spent += TUNE_BOX_WORK_PER_NODE;
    return *map_at(&r->node_of_cond, n.cond->id) = (uint32_t)r->nodes.count - 1;
}

static uint32_t add_atom(row_tables *r, const cond *atom) {
    literal l = read_atom(r->ctx, atom);
    if (mpz_cmpabs_ui(l.modulus ? l.modulus : l.value, TUNE_BOX_NUMBER) > 0)
        return NONE;
    if (!l.modulus && labs(mpz_get_si(l.value)) > r->largest)
        r->largest = labs(mpz_get_si(l.value));
    uint32_t t = term_number_of(r, l.body);
    return t == NONE ? NONE : add_node(r, (row_node){atom, t, .size = 1});
}

/* Those that are the same all along a row come first, and junctions last. */
static int rank_of(const row_tables *r, uint32_t node) {
    uint32_t t = r->nodes.at[node].term;
    return t == NONE ? 2 : r->terms.at[t].term->has_counter;
}

/* Joins the leaves on one term. */
static indices parts_of(row_tables *r, const cond *c, const indices *operands) {
    indices parts = {0};
    conds alike = {0};
    bits *joined = bits_new(r->terms.count);
    for (int rank = 0; rank <= 2; rank++) {
        for (size_t i = 0; i < operands->count; i++) {
            uint32_t node = operands->at[i], t = r->nodes.at[node].term;
            if (rank_of(r, node) != rank || (t != NONE && !bits_add(joined, t)))
                continue;
            alike.count = 0;
            for (size_t j = i; t != NONE && j < operands->count; j++)
                if (r->nodes.at[operands->at[j]].term == t)
                    vector_push(&alike, c->operands[j]);
            if (alike.count > 1)
                node = row_condition(
                    r, (c->kind == COND_AND ? cond_all : cond_any)(r->ctx, alike.at, alike.count));
            vector_push(&parts, node);
        }
    }
    free(joined);
    vector_free(&alike);
    return parts;
}

uint32_t row_condition(row_tables *r, const cond *c) {
    uint32_t found = map_get(&r->node_of_cond, c->id);
    if (found != NONE || c->term)
        return found != NONE ? found : add_atom(r, c);
    row_node n = {c, NONE, .size = 1};
    indices operands = {0};
    for (uint32_t i = 0; i < c->count && n.size <= TUNE_BOX_NODES; i++) {
        uint32_t operand = row_condition(r, c->operands[i]);
        const row_node *own = operand == NONE ? NULL : &r->nodes.at[operand];
        n.size += own ? own->size : TUNE_BOX_NODES;
        n.term = own && (!i || own->term == n.term) ? own->term : NONE;
        vector_push(&operands, operand);
    }
    if (n.size <= TUNE_BOX_NODES && n.term == NONE)
        n.parts = parts_of(r, c, &operands);
    vector_free(&operands);
    return n.size <= TUNE_BOX_NODES ? add_node(r, n) : NONE;
}

static void set_range(bits *b, int64_t from, int64_t to) {
    for (int64_t piece = 0; from <= to; from += piece) {
        piece = to - from < 64 - from % 64 ? to - from + 1 : 64 - from % 64;
        b[from / 64] |= ~(bits)0 >> (64 - piece) << from % 64;
    }
}

/* Adds the term's values at which the condition holds, or else those at which it fails. */
static void tabulate(row_tables *r, const row_term *t, const cond *c, bool holds, bits *into) {
    int64_t last = t->most - t->least;
    size_t words = bits_words((size_t)last + 1);
    literal l = c->term ? read_atom(r->ctx, c) : (literal){0};
    r->effort->spent += 1 + words / TUNE_BOX_WORDS_PER_WORK;
    if ((c->kind == COND_AND || c->kind == COND_NE) == holds && c->kind != COND_GE) {
        bits *others = bits_new((size_t)last + 1);
        tabulate(r, t, c, !holds, others);
        for (size_t w = 0; w < words; w++)
            into[w] |= ~others[w];
        free(others);
    } else if (!c->term) {
        for (uint32_t i = 0; i < c->count; i++)
            tabulate(r, t, c->operands[i], holds, into);
    } else if (l.modulus) {
        int64_t stride = mpz_get_si(l.modulus), first = (mpz_get_si(l.value) - t->least) % stride;
        for (int64_t v = first < 0 ? first + stride : first; v <= last; v += stride)
            bits_set(into, (size_t)v);
    } else {
        int64_t from = mpz_get_si(l.value) - t->least, to = from;
        if (c->kind == COND_GE && (l.kind == AT_LEAST) == holds)
            from += !holds, to = last;
        else if (c->kind == COND_GE)
            from = 0, to -= !holds;
        set_range(into, from < 0 ? 0 : from, to > last ? last : to);
    }
}

static const row_term *term_in_row(row_tables *r, uint32_t number) {
    row_term *t = &r->terms.at[number];
    if (t->seen == r->row)
        return t;
    t->seen = r->row;
    t->value = value_at(r, t, r->values, 0);
    r->effort->spent += (uint64_t)t->period;
    if (!t->term->has_counter)
        return t;
    int64_t shape[TUNE_BOX_PERIOD], laps = t->drift ? (t->value - t->least) / llabs(t->drift) : 0;
    for (int64_t i = 0; i < t->period; i++)
        shape[i] = (i ? value_at(r, t, r->values, i) : t->value) - laps * llabs(t->drift);
    t->shape = table_intern(&t->shapes, shape, (size_t)t->period * sizeof *shape, NULL);
    t->at = (size_t)(t->lead + (t->drift < 0 ? -laps : laps) * t->period);
    return t;
}

static const bits *pattern_of(row_tables *r, row_node *n, const row_term *t) {
    while (n->patterns.count <= t->shape)
        vector_push(&n->patterns, NULL);
    if (n->patterns.at[t->shape])
        return n->patterns.at[t->shape];
    int64_t shape[TUNE_BOX_PERIOD], last = t->most - t->least;
    int64_t length = r->side + (t->drift ? last / llabs(t->drift) * t->period : 0);
    memcpy(shape, table_key(&t->shapes, t->shape), (size_t)t->period * sizeof *shape);
    bits *pattern = n->patterns.at[t->shape] = bits_new((size_t)length + 64);
    for (int64_t i = 0; i < t->period; i++) {
        int64_t v = shape[i] - t->least - t->lead / t->period * t->drift;
        for (int64_t k = i; k < length; k += t->period, v += t->drift)
            if (v >= 0 && v <= last)
                pattern[k / 64] |= (bits)bits_has(n->values, (size_t)v) << k % 64;
    }
    r->effort->spent += (uint64_t)length / TUNE_BOX_WORDS_PER_WORK;
    return pattern;
}

/* Keeps the points at which the node has the value `wanted`. False only if none has gone. */
static bool keep(row_tables *r, uint32_t node, bool wanted, box_row *points);

static bool keep_by_leaf(row_tables *r, row_node *n, bool wanted, box_row *points) {
    const row_term *t = term_in_row(r, n->term);
    if (!n->values) {
        n->values = bits_new((size_t)(t->most - t->least) + 1);
        tabulate(r, t, n->cond, true, n->values);
    }
    if (!t->term->has_counter) {
        bool all = bits_has(n->values, (size_t)(t->value - t->least)) == wanted;
        points->end = all ? points->end : points->first;
        return !all;
    }
    const bits *pattern = pattern_of(r, n, t) + t->at / 64;
    bits flip = wanted ? 0 : ~(bits)0;
    for (uint32_t w = points->first, shift = t->at % 64; w < points->end; w++)
        points->word[w] &= (pattern[w] >> shift | pattern[w + 1] << 1 << (63 - shift)) ^ flip;
    r->effort->spent += (points->end - points->first) / TUNE_BOX_WORDS_PER_WORK;
    return true;
}

/* Any part will do: takes away the points at which none has the value. */
static bool keep_by_any(row_tables *r, const row_node *n, bool wanted, box_row *points) {
    size_t i = 0;
    for (; i < n->parts.count && rank_of(r, n->parts.at[i]) == 0; i++) {
        uint32_t end = points->end;
        if (!keep(r, n->parts.at[i], wanted, points))
            return false;
        points->end = end;
    }
    box_row lost;
    lost.first = points->first;
    lost.end = points->end;
    memcpy(lost.word + lost.first, points->word + lost.first,
           (lost.end - lost.first) * sizeof(bits));
    for (; i < n->parts.count && lost.first < lost.end; i++)
        keep(r, n->parts.at[i], !wanted, &lost);
    for (uint32_t w = lost.first; w < lost.end; w++)
        points->word[w] &= ~lost.word[w];
    return lost.first < lost.end;
}

static bool keep(row_tables *r, uint32_t node, bool wanted, box_row *points) {
    row_node *n = &r->nodes.at[node];
    bool changed = false;
    r->effort->spent++;
    if (n->term != NONE)
        changed = keep_by_leaf(r, n, wanted, points);
    else if ((n->cond->kind == COND_OR || n->cond->kind == COND_FALSE) == wanted)
        changed = keep_by_any(r, n, wanted, points);
    else
        for (size_t i = 0; i < n->parts.count && points->first < points->end; i++)
            changed |= keep(r, n->parts.at[i], wanted, points);
    while (points->first < points->end && !points->word[points->first])
        points->first++;
    while (points->first < points->end && !points->word[points->end - 1])
        points->end--;
    return changed;
}

void row_keep(row_tables *r, uint32_t condition, box_row *points) {
    keep(r, condition, true, points);
}

void row_start(row_tables *r, mpz_t *values, box_row *points) {
    r->values = values;
    r->row++;
    points->first = 0;
    points->end = r->side / 64;
    memset(points->word, 0xff, points->end * sizeof(bits));
}
