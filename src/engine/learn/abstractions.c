#include "engine/learn/abstractions.h"

#include "arith/expr/residues.h"

typedef struct abstraction {
    automaton *model; /* NULL until it is needed */
    learner *learner;
} abstraction;

struct abstractions {
    const automaton *model;
    goal goal;
    learner_options options;
    indices moduli;                       /* ascending; the model's own is not among them */
    abstraction at[TUNE_ABSTRACTIONS][2]; /* stronger, weaker */
};

/* Adds the least common multiples of the period with each modulus so far. */
static void add_period(indices *moduli, const cond *atom) {
    mpz_t multiple;
    mpz_init(multiple);
    for (size_t i = moduli->count; i-- > 0;) {
        mpz_set_ui(multiple, moduli->at[i]);
        term_counter_period(multiple, atom->term);
        if (mpz_cmp_ui(multiple, moduli->at[i]) > 0 && mpz_cmp_ui(multiple, UINT32_MAX) < 0)
            vector_push(moduli, (uint32_t)mpz_get_ui(multiple));
    }
    mpz_clear(multiple);
    indices_sort(moduli);
    moduli->count = moduli->count > TUNE_ABSTRACTIONS ? TUNE_ABSTRACTIONS + 1 : moduli->count;
}

abstractions *abstractions_new(const automaton *a, goal g, learner_options options) {
    abstractions *all = mem_zero(1, sizeof *all);
    *all = (abstractions){.model = a, .goal = g, .options = options};
    all->options.abstracts = false;
    all->options.auxiliary = true;
    vector_push(&all->moduli, 1);
    conds atoms = {0};
    VECTOR_WHILE (const transition, t, &a->transitions,
                  a->transitions.count <= TUNE_ABSTRACTED_TRANSITIONS) {
        if (t->guard->has_counter)
            cond_atoms(cond_shorten_period(a->ctx, t->guard), &atoms);
        while (atoms.count)
            add_period(&all->moduli, vector_pop(&atoms));
    }
    vector_free(&atoms);
    if (--all->moduli.count)
        return all;
    abstractions_free(all);
    return NULL;
}

void abstractions_free(abstractions *all) {
    if (!all)
        return;
    for (size_t i = 0; i < 2 * all->moduli.count; i++) {
        learner_free(all->at[i / 2][i % 2].learner);
        automaton_free(all->at[i / 2][i % 2].model);
    }
    vector_free(&all->moduli);
    free(all);
}

static learner *learner_of(abstractions *all, size_t i, bool weaker) {
    abstraction *one = &all->at[i][weaker];
    context *ctx = all->model->ctx;
    if (one->model)
        return one->learner;
    one->model = automaton_copy(all->model);
    VECTOR_EACH (transition, t, &one->model->transitions)
        t->guard = cond_coarsen(ctx, cond_shorten_period(ctx, t->guard), all->moduli.at[i], weaker);
    return one->learner = learner_new(one->model, all->goal, all->options);
}

learner *abstractions_agreeing(abstractions *all, mpz_t *values, answer verdict) {
    context *ctx = all->model->ctx;
    for (size_t i = 0; i < all->moduli.count && !stopped(ctx); i++) {
        learner *coarse = learner_of(all, i, verdict == ANSWER_NO);
        if (coarse && learner_check(coarse, values) == verdict)
            return coarse;
        /* The model itself is within the limits that this one has met. */
        if (context_gave_up(ctx))
            context_clear(ctx);
    }
    return NULL;
}
