/* Systems of processes over shared variables and channels.
 *
 * The discrete variables are evaluated here. Symbolic ones, and parameters, belong to the system's
 * owner, which says what it means to compare or assign them. */
#ifndef OCAP_LANG_SYSTEM_H
#define OCAP_LANG_SYSTEM_H

#include "lang/expr.h"

#define LIMIT_PROCESSES 1000
/* Variables, channels and edges, with arrays, templates and selections written out. */
#define LIMIT_NETWORK_ITEMS 1000000

typedef struct discrete {
    const char *name;
    uint32_t slot; /* of the numerator; a rational has its denominator in the next */
    bool rational;
    bool boolean; /* whatever is not 0 is stored as 1 */
    bool ranged;  /* the model declares `low` and `high`, and leaving them is an error */
    bool ignored; /* nothing depends on it, so it is never assigned */
    int32_t low, high;
} discrete;

/* With `members`, an action that all of these processes take together. */
typedef struct channel {
    const char *name;
    bool urgent, broadcast;
    indices members;
} channel;

typedef enum sync_kind { SYNC_NONE, SYNC_ALL, SYNC_SEND, SYNC_RECEIVE } sync_kind;

typedef struct edge {
    uint32_t from, to;
    sync_kind sync;
    const expr *guard, *channel, *update; /* the last two may be NULL */
    place where;
} edge;

typedef struct location {
    const char *name;
    uint32_t process;
    bool urgent, committed, accepting;
    const expr *invariant;
    indices edges; /* that leave it */
} location;

/* A process's locations are numbered consecutively. */
typedef struct process {
    const char *name;
    uint32_t slot, first, count;
} process;

/* Each hook fails if the owner has no meaning for what it is given. */
typedef struct symbolic_domain {
    const char *noun; /* for a symbolic variable, in messages */
    uint32_t (*declare)(void *owner, const char *name, place where);
    const expr *(*compare)(void *owner, const expr *a, relation rel, const expr *b, place where);
    const expr *(*assigned)(void *owner, const expr *target, const expr *value, place where);
} symbolic_domain;

/* A discrete state is an array of slots. Slot 0 is kept for the search. */
struct process_system {
    context *ctx;
    const symbolic_domain *domain;
    void *owner;
    VECTOR(discrete) variables;
    VECTOR(channel) channels;
    VECTOR(process) processes;
    VECTOR(location) locations;
    VECTOR(edge) edges;
    VECTOR(int32_t) initial;
    /* Of functions. They are no part of a state, so one thread at a time may evaluate. */
    VECTOR(discrete) locals;
    VECTOR(int32_t) local_values;
    size_t expression_count;
    arena storage;
};

void system_start(process_system *sys, context *ctx, const symbolic_domain *domain, void *owner);
void system_free(process_system *sys);

/* These copy the name. Past a limit they fail, and give NONE or false. */
uint32_t system_add_variable(process_system *sys, discrete variable_type, place where);
uint32_t system_add_local(process_system *sys, discrete variable_type, place where);
uint32_t system_add_channel(process_system *sys, channel channel_type, place where);
uint32_t system_add_process(process_system *sys, const char *name, place where);
/* To the latest process. */
uint32_t system_add_location(process_system *sys, location l, place where);
bool system_add_edge(process_system *sys, edge e);

bool system_has_room(process_system *sys, size_t count, size_t limit, const char *what,
                     place where);

/* Copies that last as long as the system. */
const char *system_string(process_system *sys, const char *string);
static inline mpq_srcptr system_number(process_system *sys, mpq_srcptr number) {
    return arena_rational(&sys->storage, number);
}

/* The variable that a leaf names, or NULL. */
static inline const discrete *system_discrete(const process_system *sys, const expr *e) {
    return e->kind == EXPR_VARIABLE ? &sys->variables.at[e->index]
           : e->kind == EXPR_LOCAL  ? &sys->locals.at[e->index]
                                    : NULL;
}

static inline const location *system_location(const process_system *sys, const int32_t *slots,
                                              size_t p) {
    return &sys->locations.at[slots[sys->processes.at[p].slot]];
}

#endif
