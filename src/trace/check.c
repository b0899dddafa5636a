#include "trace/check.h"

typedef struct attempt {
    check_method method;
    uint64_t work;
} attempt;

static const struct {
    const char *name;
    checker *(*start)(checker base);
} methods[] = {
    [CHECK_ROWS] = {"rows", rows_checker},
    [CHECK_LAPS] = {"laps", laps_checker},
    [CHECK_BLOCKS] = {"blocks", blocks_checker},
    [CHECK_SETS] = {"sets", sets_checker},
};

/* Each method in turn gets some tens of milliseconds, then about a second, then about a minute or
 * as much memory as is reasonable. */
static const attempt attempts[] = {
    {CHECK_ROWS, 1000000},   {CHECK_LAPS, 300000},     {CHECK_BLOCKS, 100000},
    {CHECK_SETS, 300000},    {CHECK_ROWS, 50000000},   {CHECK_LAPS, 20000000},
    {CHECK_BLOCKS, 2000000}, {CHECK_SETS, 10000000},   {CHECK_ROWS, 600000000},
    {CHECK_LAPS, 600000000}, {CHECK_BLOCKS, 20000000}, {CHECK_SETS, 200000000},
};

enum { ATTEMPTS = sizeof attempts / sizeof *attempts, QUICK_ATTEMPTS = 8 };

void verdict_free(verdict *v) {
    vector_free(&v->causes);
    free(v->truth);
    free(v->violations);
    arena_free(&v->storage);
    *v = (verdict){.answer = ANSWER_UNKNOWN};
}

/* Says whether the method did all that was asked. The answer may be known even if it did not. */
static bool try_method(checker base, check_method m, check_request request, verdict *v) {
    checker *c = methods[m].start(base);
    if (!c)
        return false;
    verdict_free(v);
    bool truth = c->holds(c, c->property->root, (moment){number_small(c->ctx, 0), NULL});
    if (request.positions)
        v->truth = checker_truth(c, c->property->root, request.positions);
    if (!stopped(c->ctx) && !request.marks)
        v->answer = truth ? ANSWER_YES : ANSWER_NO;
    if (!truth && (request.explain || request.marks) && !stopped(c->ctx))
        find_causes(c, v);
    if (request.marks && !stopped(c->ctx))
        find_violations(c, request.marks, v);
    bool done = !stopped(c->ctx);
    if (done)
        v->answer = truth ? ANSWER_YES : ANSWER_NO;
    else
        v->causes.count = 0;
    c->release(c);
    return done;
}

/* Returns the method that gave the answer. */
static check_method run_attempts(word *w, const property *p, check_request request, verdict *v) {
    *v = (verdict){.answer = ANSWER_UNKNOWN};
    checker base = {.ctx = w->ctx, .word = w, .property = p};
    check_method best = CHECK_AUTO;
    for (size_t i = 0; i < ATTEMPTS && (!best || i < QUICK_ATTEMPTS) && checker_carry_on(w->ctx);
         i++) {
        check_method m = attempts[i].method;
        if (request.method != CHECK_AUTO && request.method != m)
            continue;
        base.work = attempts[i].work;
        if (m == CHECK_ROWS)
            base.work = w->plain && !w->loop.block ? UINT64_MAX
                                                   : base.work + WORK_PER_ROW * w->values.count;
        verdict tried = {.answer = ANSWER_UNKNOWN};
        bool done = try_method(base, m, request, &tried);
        if (tried.answer != ANSWER_UNKNOWN) {
            verdict_free(v);
            *v = tried;
            best = m;
        } else {
            verdict_free(&tried);
        }
        if (done)
            break;
    }
    return best;
}

void word_check(word *w, const property *p, check_request request, verdict *v) {
    check_method used = run_attempts(w, p, request, v);
    if (!checker_carry_on(w->ctx))
        v->answer = ANSWER_UNKNOWN;
    else if (used)
        stat_word(w->ctx, "trace_method", methods[used].name);
    else
        give_up(w->ctx, "the word is too long to write out as far as the formula sees, and too "
                        "irregular, or the formula too intricate, to check in compressed form");
}

/* Searching for prefixes */

typedef struct prefix_search {
    word *w;
    const property *p;
    const bits *marked;
    bool wanted;
    VECTOR(bool) has_mark; /* for each block */
    pieces ahead;          /* what has not been passed, from last to first */
    mpz_t passed;
} prefix_search;

static bool has_mark(prefix_search *s, const block *asked) {
    while (s->has_mark.count <= asked->id) {
        const block *b = s->w->blocks.at[s->has_mark.count];
        bool has =
            (b->left && s->has_mark.at[b->left->id]) || (b->right && s->has_mark.at[b->right->id]);
        for (size_t row = b->first; !has && row < b->first + b->count; row++)
            has = bits_has(s->marked, row);
        vector_push(&s->has_mark, has);
    }
    return s->has_mark.at[asked->id];
}

/* Passes the next marked row, if there is one. */
static bool pass_mark(prefix_search *s) {
    while (!stopped(s->w->ctx)) {
        if (!s->ahead.count && (!s->w->loop.block || !has_mark(s, s->w->loop.block)))
            break;
        piece p = s->ahead.count ? vector_pop(&s->ahead) : s->w->loop, first, second;
        bool has = has_mark(s, p.block);
        if (has && mpz_cmp_ui(p.block->length, 1)) {
            word_halves(s->w, p, &first, &second);
            vector_push(&s->ahead, second);
            vector_push(&s->ahead, first);
            continue;
        }
        mpz_add(s->passed, s->passed, p.block->length);
        if (has)
            return true;
    }
    return false;
}

/* Checks at most `count` further prefixes, one by one. */
static answer try_prefixes(prefix_search *s, size_t count, mpz_ptr last) {
    word *w = s->w;
    for (size_t i = 0; i < count; i++) {
        if (!pass_mark(s))
            return stopped(w->ctx) ? ANSWER_UNKNOWN : ANSWER_NO;
        progress(w->ctx, "checking prefixes", i);
        piece stem = w->stem, loop = w->loop;
        w->stem = word_prefix(w, s->passed);
        w->loop.block = NULL;
        verdict v;
        word_check(w, s->p, (check_request){0}, &v);
        answer truth = v.answer;
        verdict_free(&v);
        w->stem = stem;
        w->loop = loop;
        mpz_sub_ui(last, s->passed, 1);
        if (truth == ANSWER_UNKNOWN || (truth == ANSWER_YES) == s->wanted)
            return truth == ANSWER_UNKNOWN ? truth : ANSWER_YES;
    }
    return ANSWER_UNKNOWN;
}

enum { FIRST_PREFIXES = 16, MOST_PREFIXES = 10000, PREFIX_WORK = 50000000 };

answer word_find_prefix(word *w, const property *p, const bits *marked, bool wanted, mpz_ptr last) {
    prefix_search s = {.w = w, .p = p, .marked = marked, .wanted = wanted};
    mpz_init(s.passed);
    if (w->stem.block)
        vector_push(&s.ahead, w->stem);
    answer found = try_prefixes(&s, FIRST_PREFIXES, last);
    if (found == ANSWER_UNKNOWN && !stopped(w->ctx)) {
        checker base = {.ctx = w->ctx, .word = w, .property = p, .work = PREFIX_WORK};
        found = sets_find_prefix(base, marked, wanted, last);
        if (found == ANSWER_UNKNOWN && checker_carry_on(w->ctx))
            found = try_prefixes(&s, MOST_PREFIXES, last);
    }
    if (found == ANSWER_UNKNOWN)
        give_up(w->ctx, "the run is in a final state too often to check each prefix, and too "
                        "irregular to check them all at once");
    mpz_clear(s.passed);
    vector_free(&s.ahead);
    vector_free(&s.has_mark);
    return found;
}
