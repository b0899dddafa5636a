#include "witness/certificate/houdini.h"

#include "base/tuning.h"

/* The values of a term in a state all have this remainder; with the modulus 0, this value. */
typedef struct residue_guess {
    mpz_srcptr modulus, value;
} residue_guess;

typedef struct state_guess {
    bits *atoms; /* NULL until the state is reached */
    residue_guess *residues;
} state_guess;

typedef struct houdini_search {
    context *ctx;
    duty_prover *prover;
    conds atoms;
    VECTOR(const term *) topics;
    map known_atoms, known_topics;
    state_guess *guesses;
    const cond **sets;
    mpz_t counter, value;
} houdini_search;

static void add_atom(houdini_search *h, const cond *atom) {
    if (cond_is_atom(atom) && map_add(&h->known_atoms, atom->id))
        vector_push(&h->atoms, atom);
}

static void add_topic(houdini_search *h, const term *t) {
    t = term_body(h->ctx, mpz_sgn(t->parts[0].factor) < 0 ? term_negate(h->ctx, t) : t);
    if (map_add(&h->known_topics, t->id))
        vector_push(&h->topics, t);
}

static void add_variants(houdini_search *h, const cond *atom) {
    add_atom(h, atom);
    add_atom(h, cond_not(h->ctx, atom));
    if (!cond_is_atom(atom) || !term_is_linear(atom->term))
        return;
    add_topic(h, atom->term);
    static const relation orders[] = {REL_LT, REL_LE, REL_GE, REL_GT};
    for (size_t i = 0; atom->kind != COND_GE && i < 4; i++)
        add_atom(h, cond_compare(h->ctx, atom->term, orders[i], term_small(h->ctx, 0)));
}

static bool has_room(const houdini_search *h) {
    return h->atoms.count <= TUNE_HOUDINI_ATOMS && h->topics.count <= TUNE_HOUDINI_TERMS;
}

/* Each atom as it is and, unless `later` is NULL, as it reads once the counter has become that. */
static void add_atoms_of(houdini_search *h, const cond *c, const term *later) {
    const term *counter = term_variable(h->ctx, COUNTER);
    const term *before = later && later->has_counter && later->count == 1
                             ? term_subtract(h->ctx, counter, term_number(h->ctx, later->constant))
                             : counter;
    conds atoms = {0};
    cond_atoms(c, &atoms);
    for (size_t i = 0; i < atoms.count && has_room(h); i++) {
        add_variants(h, atoms.at[i]);
        add_variants(h, cond_substitute(h->ctx, atoms.at[i], &(substitution){.counter = before}));
    }
    vector_free(&atoms);
}

static bool gather_candidates(houdini_search *h, const cond *const *hints) {
    const automaton *a = h->prover->a;
    add_topic(h, term_variable(h->ctx, COUNTER));
    for (size_t i = 0; i < a->parameters.count; i++)
        add_topic(h, term_variable(h->ctx, (variable)i));
    for (size_t t = 0; t < a->transitions.count && has_room(h); t++) {
        step_effect step = effect_of(a, &a->transitions.at[t]);
        add_atoms_of(h, a->transitions.at[t].guard, step.later);
    }
    if (!has_room(h))
        return false;
    size_t topics = h->topics.count;
    for (size_t q = 0; hints && q < a->states.count && h->atoms.count <= TUNE_HOUDINI_ATOMS; q++) {
        add_atoms_of(h, hints[q], NULL);
        h->topics.count = topics;
    }
    return true;
}

static const cond *guessed_set(const houdini_search *h, const state_guess *g) {
    conds parts = {0};
    BITS_EACH (i, g->atoms, bits_words(h->atoms.count))
        vector_push(&parts, h->atoms.at[i]);
    for (size_t i = 0; i < h->topics.count; i++) {
        residue_guess r = g->residues[i];
        const term *t = h->topics.at[i];
        vector_push(&parts, mpz_sgn(r.modulus)
                                ? cond_congruent(h->ctx, t, r.value, r.modulus)
                                : cond_compare(h->ctx, t, REL_EQ, term_number(h->ctx, r.value)));
    }
    const cond *all = cond_all(h->ctx, parts.at, parts.count);
    vector_free(&parts);
    return all;
}

/* Weakens the state's set so that it holds where the last duty failed. */
static void admit(houdini_search *h, uint32_t q) {
    state_guess *g = &h->guesses[q];
    mpz_t *values = h->prover->point;
    bool fresh = !g->atoms;
    if (fresh)
        *g = (state_guess){bits_new(h->atoms.count + 1),
                           mem_alloc(h->topics.count, sizeof *g->residues)};
    for (size_t i = 0; i < h->atoms.count; i++)
        if (fresh || bits_has(g->atoms, i))
            (cond_holds(h->atoms.at[i], values, h->counter) ? bits_set : bits_clear)(g->atoms, i);
    for (size_t i = 0; i < h->topics.count; i++) {
        residue_guess *r = &g->residues[i];
        term_value(h->value, h->topics.at[i], values, h->counter);
        if (fresh)
            *r = (residue_guess){number_small(h->ctx, 0), number_of(h->ctx, h->value)};
        mpz_sub(h->value, h->value, r->value);
        mpz_gcd(h->value, h->value, r->modulus);
        r->modulus = number_of(h->ctx, h->value);
    }
    h->sets[q] = guessed_set(h, g);
    effort_spend(&h->prover->effort, h->atoms.count + h->topics.count);
}

/* Weakens the set of `q` until the duty is met, and says whether that changed it. */
static bool settle(houdini_search *h, proof_duty d, uint32_t q, const term *later) {
    duty_prover *p = h->prover;
    const cond *before = h->sets[q];
    while (effort_spend(&p->effort, 1) && prover_meets(p, h->sets, d) == ANSWER_NO) {
        term_value(h->counter, later, p->point, p->counter);
        admit(h, q);
    }
    return h->sets[q] != before;
}

static void find_fixpoint(houdini_search *h) {
    const automaton *a = h->prover->a;
    graph next = automaton_graph(a, false);
    bits *waiting = bits_new(a->states.count);
    indices queue = {0};
    for (uint32_t q = 0; q < a->states.count; q++)
        if (a->states.at[q].initial &&
            settle(h, (proof_duty){DUTY_START, q}, q, term_variable(h->ctx, COUNTER)) &&
            bits_add(waiting, q))
            vector_push(&queue, q);
    for (size_t i = 0; i < queue.count && effort_remains(&h->prover->effort); i++) {
        bits_clear(waiting, queue.at[i]);
        GRAPH_EACH (e, &next, queue.at[i]) {
            const transition *t = &a->transitions.at[next.origin[e]];
            if (settle(h, (proof_duty){DUTY_STEP, next.origin[e]}, t->to, effect_of(a, t).later) &&
                bits_add(waiting, t->to))
                vector_push(&queue, t->to);
        }
    }
    vector_free(&queue);
    free(waiting);
    graph_free(&next);
}

bool houdini(duty_prover *p, const cond *const *hints, const cond **sets) {
    size_t states = p->a->states.count;
    houdini_search h = {p->a->ctx, p, .guesses = mem_zero(states, sizeof(state_guess)),
                        .sets = sets};
    mpz_inits(h.counter, h.value, NULL);
    for (size_t q = 0; q < states; q++)
        sets[q] = cond_truth(h.ctx, false);
    bool fits = gather_candidates(&h, hints);
    if (fits)
        find_fixpoint(&h);
    for (size_t q = 0; q < states; q++) {
        free(h.guesses[q].atoms);
        free(h.guesses[q].residues);
    }
    free(h.guesses);
    mpz_clears(h.counter, h.value, NULL);
    vector_free(&h.atoms);
    vector_free(&h.topics);
    map_free(&h.known_atoms);
    map_free(&h.known_topics);
    return fits && effort_remains(&p->effort);
}
