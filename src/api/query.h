/* What lies behind the public types, and how a front end supplies its own kind of query.
 *
 * ocap_solve() makes a result and calls the kind's hooks in the order of their declaration.
 * Narrowing, quantifiers, synthesis, optima, files and reports are the same for all kinds. */
#ifndef OCAP_API_QUERY_H
#define OCAP_API_QUERY_H

#include "base/stack.h"
#include "engine/solve.h"
#include "ocap/ocap.h"
#include "witness/certificate/certificate.h"

struct ocap_model {
    /* For a program: an empty one, until ocap_solve() adapts a copy of the model. */
    automaton *automaton;
    struct program_source *source; /* NULL for XML */
    char *target;                  /* a program's, or NULL */
    struct program *program;       /* in that copy */
    bool targeted;                 /* the caller named the final states */
    bool retargeted;               /* its final states are not those of its file */
};

/* One ocap_query_set(). */
typedef struct setting {
    const char *name;
    mpq_t value; /* written as 5, -5, 2.5 or 5/2 */
    const char *written;
    bool is_truth; /* written as true or false */
    /* Set by `prepare` when the front end puts the value in itself. The name is then no parameter,
     * and appears in no valuation or constraint. Other settings must give a parameter a natural
     * number, and become assumptions. */
    bool taken;
} setting;

/* Every hook may be NULL. One that returns false has called fail() or give_up(). */
typedef struct query_kind {
    /* Only for a program: gives a copy of the model its automaton; see api/prism/program.h. It
     * may give the copy of the query other data. Default: adapt_whole(). */
    bool (*adapt)(ocap_result *r, ocap_query *query, ocap_model *model);
    /* Sees `settings`, and pushes the free parameters' names onto `parameters`.
     * Default: those of the query's model, if it has one. */
    bool (*prepare)(ocap_result *r);
    /* Sees also `assume` and `fixed`. Sets the question's model, goal, hidden and negated. That
     * model's first parameters are `parameters`; it has the user's model's own assumption, and
     * need not have `assume`. It may set no model, if `decide` needs none.
     * Default: the query's model and goal. */
    bool (*compile)(ocap_result *r);
    /* Fills `outcome`, or calls result_solve() to have the engine do so. Default: the latter. */
    void (*decide)(ocap_result *r);
    /* If the outcome has a run: puts it in the user's terms, perhaps by changing `shown`. */
    bool (*translate)(ocap_result *r);

    /* The answer in words, such as "a final state is reachable". With free parameters the report
     * adds "for some values" or the like, so say what holds of a valuation in S if `inside`, and
     * else of one that is not. */
    void (*verdict)(const ocap_result *r, bool inside, text *out);
    /* Whole lines that follow the valuation, after every yes or no. Default: the shown run. */
    void (*explain)(const ocap_result *r, text *out);
    /* Likewise, further members of the JSON object, which is open: see io/json.h. */
    void (*explain_json)(const ocap_result *r, text *out);
    /* The content of the witness file, if the outcome has a run. Default: the shown run. */
    bool (*witness)(const ocap_result *r, text *out);
    /* The SVG, unless a set is drawn, if `plottable`. Default: the shown run. */
    bool (*plot)(const ocap_result *r, text *out);

    void (*release_result)(ocap_result *r); /* its `data`; called even after a failed hook */
    void (*release_query)(void *data);
} query_kind;

/* For parameters that are not whole numbers. The front end then reads the assumptions and the
 * objective itself, and sets the result's `values`, `best` and `narrowed`. The outcome's sets only
 * tell that there are some. */
typedef struct valuation_domain {
    void (*print_set)(const ocap_result *r, ocap_set which, ocap_notation notation, text *out);
    bool (*plot_set)(const ocap_result *r, const char *title, text *out);
} valuation_domain;

/* A front end may preset the fields from `every` on; the user's calls then override them. */
struct ocap_query {
    context *ctx;
    const query_kind *kind;
    void *data;
    const ocap_model *model; /* may be NULL */
    goal goal;
    bool insists; /* a witness must claim `claimed` */
    goal claimed;
    bool insists_on_no_run; /* it must be a certificate */
    VECTOR(const char *) setting_names, setting_values, assumptions;
    arena storage;

    bool every;
    unsigned sets;         /* a sum of ocap_set */
    const char *objective; /* a term, or NULL */
    bool maximize;
    method method;
    const char *methods; /* as for methods_choose() */
    const char *emit;
    bool certifies, explains, exports;
    void (*engine)(const question *q, outcome *result); /* solve(), unless replaced */
};

struct ocap_result {
    context *ctx;
    const ocap_query *query;
    void *data; /* the front end's, for this one solving */
    arena storage;

    VECTOR(setting) settings;
    VECTOR(const char *) parameters; /* borrowed, or kept in `storage` */
    const cond *assume;              /* from the settings and the query's assumptions */
    mpz_srcptr *fixed;               /* for each parameter: the value set, or NULL */

    question question; /* all but the part that `compile` sets is filled in before it */
    outcome outcome;
    /* The run to display, write and plot. Before `translate`: the question's model and the
     * outcome's run. Both are borrowed. */
    struct {
        const automaton *model;
        const run *run;
        bool accepting;      /* the run meets that model's final states */
        const char *formula; /* NULL, or one that the run satisfies or, if `violated`, violates */
        bool violated;
    } shown;
    bool witnessed; /* a hook sets it if it can write a witness although the outcome has no run */
    bool has_no_counter; /* the question's model only restates what was found without one */
    bool plottable;      /* a hook sets it if it can plot although the outcome has no run */

    const valuation_domain *domain; /* `prepare` may set it */
    bool narrowed;                  /* it allows fewer than all valuations */
    bool best_is_limit;             /* no valuation attains it */

    /* The rest is no concern of front ends. */
    const ocap_query *asked; /* for a program: what `query` was adapted from */
    automaton *excerpt;
    run *excerpt_run;
    unsigned sets;
    certificate certificate;
    const char *objective, *reason, *best;
    const char **values;
    VECTOR(const char *) notes;
    VECTOR(statistic) statistics;
    double seconds;
};

/* Must `compile` make the whole automaton, and not only enough of it to answer? */
static inline bool query_shows_model(const ocap_query *q) {
    return q->emit || q->certifies || q->exports;
}

/* The start of every public function that can fail: forgets the last failure. False if the budget
 * is spent. */
bool api_enter(context *ctx);

/* Ends an aside. If that gave up, notes what is missing and why, and returns false. */
bool api_end_aside(context *ctx, const char *missing);

/* The query owns `data`. `model` may be NULL. */
ocap_query *query_new(context *ctx, const query_kind *kind, const ocap_model *model, void *data);

/* The setting of this name, or NULL. */
setting *result_setting(const ocap_result *r, const char *name);
/* Has the query's engine answer `question`, narrowed by `assume`, into `outcome`. */
void result_solve(ocap_result *r);
/* The default `explain` and `explain_json`, for hooks that add to them. */
void result_explain_run(const ocap_result *r, text *out);
void result_explain_run_json(const ocap_result *r, text *out);

#endif
