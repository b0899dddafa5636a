/* With the register fixed, all laps between two distant thresholds look the same, and a formula
 * cannot count them beyond its depth (Feng, Lohrey and Quaas, Lemma 4.13). So whole laps can be cut
 * out of each wide gap between thresholds. */
#include "trace/methods/shorten.h"

/* The difference of the value and the register at which a test changes. */
typedef struct threshold {
    mpz_t at;
    node *test;
} threshold;

typedef VECTOR(threshold) thresholds;

static int nearer_first(const void *a, const void *b) {
    return mpz_cmpabs(((const threshold *)a)->at, ((const threshold *)b)->at);
}

static void move_test(context *ctx, node *n, mpz_ptr at) {
    mpz_mul(at, at, term_factor(n->test.term, COUNTER));
    n->test.term = term_subtract(ctx, term_body(ctx, n->test.term), term_number(ctx, at));
}

/* Narrows the gaps on one side of 0 to less than `wide` and one more lap. */
static void narrow_gaps(context *ctx, const thresholds *sorted, int side, mpz_srcptr gain,
                        mpz_srcptr wide) {
    mpz_t before, moved, gap;
    mpz_inits(before, moved, gap, NULL);
    VECTOR_EACH (const threshold, t, sorted) {
        if (mpz_sgn(t->at) != side)
            continue;
        mpz_sub(gap, t->at, before);
        mpz_abs(gap, gap);
        mpz_set(before, t->at);
        if (mpz_cmp(gap, wide) > 0) {
            mpz_sub(gap, gap, wide);
            mpz_mod(gap, gap, gain);
            mpz_add(gap, gap, wide);
        }
        (side > 0 ? mpz_add : mpz_sub)(moved, moved, gap);
        mpz_set(gap, moved);
        move_test(ctx, t->test, gap);
    }
    mpz_clears(before, moved, gap, NULL);
}

property *property_shorten(context *ctx, const property *p, mpz_srcptr gain, mpz_srcptr spread) {
    property *copy = mem_zero(1, sizeof *copy);
    copy->registers = p->registers;
    copy->variables = p->variables;
    copy->floor_column = p->floor_column;
    thresholds found = {0};
    vector_reserve(&found, 1);
    /* Besides one for each temporal node: the laps that the thresholds cut. */
    unsigned long laps = 4;
    for (size_t id = 0; id < p->nodes.count; id++) {
        node *n = arena_copy(&copy->storage, p->nodes.at[id], 1, sizeof *n);
        n->left = n->left ? copy->nodes.at[n->left->id] : NULL;
        n->right = n->right ? copy->nodes.at[n->right->id] : NULL;
        n->target = NULL;
        vector_push(&copy->nodes, n);
        laps += node_is_temporal(n);
        if (n->kind != NODE_TEST || n->test.shape != ATOM_DIFFERENCE)
            continue;
        vector_push(&found, (threshold){.test = n});
        mpz_init(vector_last(&found).at);
        mpz_submul(vector_last(&found).at, n->test.term->constant,
                   term_factor(n->test.term, COUNTER));
    }
    copy->root = copy->nodes.at[p->root->id];
    vector_sort(&found, nearer_first);
    mpz_t wide;
    mpz_init_set(wide, spread);
    (mpz_sgn(gain) > 0 ? mpz_addmul_ui : mpz_submul_ui)(wide, gain, laps);
    narrow_gaps(ctx, &found, 1, gain, wide);
    narrow_gaps(ctx, &found, -1, gain, wide);
    mpz_clear(wide);
    for (size_t i = 0; i < found.count; i++)
        mpz_clear(found.at[i].at);
    vector_free(&found);
    return copy;
}
