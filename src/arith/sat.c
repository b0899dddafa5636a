#include "arith/sat.h"

#include "base/tuning.h"

#include <ccadical.h>
#include <pthread.h>

enum { SATISFIABLE = 10, UNSATISFIABLE = 20 };

struct sat_solver {
    effort *effort;
    CCaDiCaL *cadical;
    int variables;
    uint64_t work;
};

static int must_stop(void *data) {
    const sat_solver *s = data;
    return budget_spent(s->effort->ctx) || !effort_left(s->effort);
}

// NOLINTNEXTLINE(readability-non-const-parameter): CaDiCaL's signature
static void count_conflict(void *data, int *clause) {
    (void)clause;
    sat_solver *s = data;
    s->work++;
    if (s->effort->limit != EFFORT_UNLIMITED)
        s->effort->spent += TUNE_SAT_WORK_PER_CONFLICT;
}

/* CaDiCaL's constructor writes to static variables of its own. */
static CCaDiCaL *construct(void) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    CCaDiCaL *cadical = ccadical_init();
    pthread_mutex_unlock(&lock);
    return cadical;
}

sat_solver *sat_new(effort *e) {
    sat_solver *s = mem_alloc(1, sizeof *s);
    *s = (sat_solver){.effort = e, .cadical = construct()};
    ccadical_set_option(s->cadical, "quiet", 1);
    /* It reads a clock several times in each call, and this one needs no system call. */
    ccadical_set_option(s->cadical, "realtime", 1);
    /* With this on, version 3 invents variables, and aborts at one of ours that was not declared.
     * Versions without the option ignore it. */
    ccadical_set_option(s->cadical, "factor", 0);
    /* These cost time on every call, or are undone by the next clause. */
    static const char *const off[] = {"phase", "lucky", "elim", "profile", "walk", "compact"};
    for (size_t i = 0; i < sizeof off / sizeof *off; i++)
        ccadical_set_option(s->cadical, off[i], 0);
    ccadical_set_terminate(s->cadical, s, must_stop);
    ccadical_set_learn(s->cadical, s, INT32_MAX, count_conflict);
    return s;
}

void sat_free(sat_solver *s) {
    if (s)
        ccadical_release(s->cadical);
    free(s);
}

void sat_force_false(sat_solver *s) { ccadical_set_option(s->cadical, "forcephase", 1); }

int sat_variable(sat_solver *s) { return ++s->variables; }

static int mention(sat_solver *s, int lit) {
    s->variables = abs(lit) > s->variables ? abs(lit) : s->variables;
    return lit;
}

void sat_add(sat_solver *s, int lit) { ccadical_add(s->cadical, mention(s, lit)); }

void sat_clause(sat_solver *s, const int *lits, size_t count) {
    for (size_t i = 0; i <= count; i++)
        sat_add(s, i < count ? lits[i] : 0);
}

void sat_assume(sat_solver *s, int lit) { ccadical_assume(s->cadical, mention(s, lit)); }

void sat_constrain(sat_solver *s, const int *lits, size_t count) {
    for (size_t i = 0; i <= count; i++)
        ccadical_constrain(s->cadical, i < count ? mention(s, lits[i]) : 0);
}

uint64_t sat_work(const sat_solver *s) { return s->work; }

void sat_limit_conflicts(sat_solver *s, int conflicts) {
    ccadical_limit(s->cadical, "conflicts", conflicts);
}

answer sat_solve(sat_solver *s) {
    s->work++;
    int result = ccadical_solve(s->cadical);
    return result == SATISFIABLE     ? ANSWER_YES
           : result == UNSATISFIABLE ? ANSWER_NO
                                     : ANSWER_UNKNOWN;
}

/* Versions differ in the sign that they give for a negative literal. */
bool sat_is_true(const sat_solver *s, int lit) {
    return (ccadical_val(s->cadical, abs(lit)) > 0) == (lit > 0);
}

bool sat_failed(const sat_solver *s, int lit) { return ccadical_failed(s->cadical, lit); }
