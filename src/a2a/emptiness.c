/* A search of the product of the one-way automaton and the assumption's, level by level. */
#include "a2a/emptiness.h"

#include "a2a/assumption.h"
#include "a2a/from_model.h"
#include "a2a/oneway.h"

#include <string.h>

/* A suffix: its first letter, and the node of the rest. */
typedef struct suffix_node {
    uint32_t letter, rest;
    uint32_t summary;
    uint32_t read; /* the set of relevant parameters in it */
    const cond *residue;
    uint32_t peer; /* the node before it on its shelf */
} suffix_node;

/* Nodes are compared only if they agree in `read` and `residue`, and those lie on one shelf for
 * each weight: distinct summaries of one weight, as cycles produce them, need no comparing. */
typedef struct suffix_shelf {
    size_t weight;
    uint32_t last; /* node */
    uint32_t next; /* shelf */
} suffix_shelf;

typedef struct suffix_search {
    context *ctx;
    oneway *automaton;
    const indices *relevant;
    indices idle; /* the letters of the other parameters */
    bool accepted;
    VECTOR(suffix_node) nodes;
    VECTOR(suffix_shelf) shelves;
    map first_shelf;
    table visited, sets;
    bits *set;
    size_t set_words;
    map residue_steps;
    conds residues;
    uint32_t found;
    uint64_t subsumed;
} suffix_search;

static const cond *next_residue(suffix_search *s, const cond *residue, uint32_t letter) {
    uint32_t known =
        map_intern(&s->residue_steps, pair_key(residue->id, letter), s->residues.count);
    if (known == s->residues.count)
        vector_push(&s->residues, residue_after(s->ctx, residue, letter));
    return s->residues.at[known];
}

/* In the search for a rejected word, the lesser summary is the better. */
static bool shelf_subsumes(const suffix_search *s, const suffix_shelf *other, uint32_t summary,
                           size_t weight) {
    if (s->accepted ? other->weight <= weight : other->weight >= weight)
        return false;
    for (uint32_t i = other->last; i != NONE; i = s->nodes.at[i].peer) {
        uint32_t kept = s->nodes.at[i].summary;
        if (s->accepted ? oneway_subsumes(s->automaton, kept, summary)
                        : oneway_subsumes(s->automaton, summary, kept))
            return true;
    }
    return false;
}

/* Keeps the node, unless one that is kept is as good. */
static bool keep(suffix_search *s, suffix_node n) {
    bool fresh;
    uint32_t key[] = {n.summary, n.read, n.residue->id};
    table_intern(&s->visited, key, sizeof key, &fresh);
    if (!fresh)
        return false;
    size_t weight = oneway_weight(s->automaton, n.summary);
    uint32_t *first = map_at(&s->first_shelf, pair_key(n.read, n.residue->id)), own = NONE;
    for (uint32_t i = *first; i != NONE; i = s->shelves.at[i].next) {
        if (shelf_subsumes(s, &s->shelves.at[i], n.summary, weight)) {
            s->subsumed++;
            return false;
        }
        if (s->shelves.at[i].weight == weight)
            own = i;
    }
    if (own == NONE) {
        vector_push(&s->shelves, (suffix_shelf){weight, NONE, *first});
        own = *first = (uint32_t)s->shelves.count - 1;
    }
    n.peer = s->shelves.at[own].last;
    s->shelves.at[own].last = (uint32_t)s->nodes.count;
    vector_push(&s->nodes, n);
    if (s->nodes.count > A2A_LIMIT_SEARCH)
        give_up(s->ctx, "the one-way automaton has more than the limit of %d states",
                A2A_LIMIT_SEARCH);
    return true;
}

/* Do the idle parameters and the first blank complete this suffix to a word as wanted? */
static bool completes(suffix_search *s, const suffix_node *n) {
    if (bits_count(table_key(&s->sets, n->read), s->set_words) < s->relevant->count ||
        !residue_ends(n->residue))
        return false;
    uint32_t summary = n->summary;
    for (size_t i = s->idle.count; i > 0 && !stopped(s->ctx); i--)
        summary = oneway_prepend(s->automaton, s->idle.at[i - 1], summary);
    return oneway_accepts(s->automaton, A2A_BLANK, summary) == s->accepted;
}

static void visit(suffix_search *s, suffix_node n, indices *open) {
    if (!keep(s, n))
        return;
    vector_push(open, (uint32_t)s->nodes.count - 1);
    if (completes(s, &n))
        s->found = vector_last(open);
    progress(s->ctx, "two-way automaton", s->nodes.count);
}

static void extend(suffix_search *s, uint32_t rest, uint32_t letter, uint32_t read, indices *open) {
    const suffix_node *from = &s->nodes.at[rest];
    const cond *residue = next_residue(s, from->residue, letter);
    if (residue->kind == COND_FALSE)
        return;
    uint32_t summary = oneway_prepend(s->automaton, letter, from->summary);
    visit(s, (suffix_node){letter, rest, summary, read, residue, NONE}, open);
}

static bool searching(suffix_search *s) { return s->found == NONE && !stopped(s->ctx); }

static uint32_t intern_set(suffix_search *s) {
    return table_intern(&s->sets, s->set, s->set_words * sizeof(bits), NULL);
}

static void extend_by_parameters(suffix_search *s, uint32_t rest, indices *open) {
    memcpy(s->set, table_key(&s->sets, s->nodes.at[rest].read), s->set_words * sizeof(bits));
    for (size_t i = 0; i < s->relevant->count && searching(s); i++) {
        if (!bits_add(s->set, i))
            continue;
        extend(s, rest, s->relevant->at[i] + 1, intern_set(s), open);
        bits_clear(s->set, i);
    }
}

/* Within a level the search goes depth first, so as to place all parameters soon. */
static void explore(suffix_search *s, const cond *residue) {
    indices open = {0};
    uint32_t tail = oneway_tail(s->automaton, A2A_BLANK);
    visit(s, (suffix_node){A2A_BLANK, NONE, tail, intern_set(s), residue, NONE}, &open);
    for (uint32_t done = 0; open.count && searching(s);) {
        while (open.count && searching(s))
            extend_by_parameters(s, vector_pop(&open), &open);
        for (size_t level_end = s->nodes.count; done < level_end && searching(s); done++)
            extend(s, done, A2A_BLANK, s->nodes.at[done].read, &open);
    }
    vector_free(&open);
}

static void spell(const suffix_search *s, indices *word) {
    word->count = 0;
    vector_push(word, A2A_BLANK);
    vector_concat(word, &s->idle);
    for (const suffix_node *n = &s->nodes.at[s->found]; n->rest != NONE; n = &s->nodes.at[n->rest])
        vector_push(word, n->letter);
}

static void search_free(suffix_search *s) {
    oneway_free(s->automaton);
    vector_free(&s->idle);
    vector_free(&s->nodes);
    vector_free(&s->shelves);
    vector_free(&s->residues);
    map_free(&s->first_shelf);
    map_free(&s->residue_steps);
    table_free(&s->visited);
    table_free(&s->sets);
    free(s->set);
}

answer a2a_find_word(const a2a *t, const cond *residue, const indices *relevant, bool accepted,
                     indices *word) {
    suffix_search s = {.ctx = t->ctx, .relevant = relevant, .accepted = accepted, .found = NONE};
    s.automaton = oneway_new(t);
    if (!s.automaton)
        return ANSWER_UNKNOWN;
    s.set = bits_new(relevant->count);
    s.set_words = bits_words(relevant->count);
    for (uint32_t x = 0, next = 0; x + 1 < table_count(&t->letters); x++) {
        if (next < relevant->count && relevant->at[next] == x)
            next++;
        else
            vector_push(&s.idle, x + 1);
    }
    explore(&s, residue);
    answer result = stopped(s.ctx) ? ANSWER_UNKNOWN : s.found == NONE ? ANSWER_NO : ANSWER_YES;
    if (result == ANSWER_YES)
        spell(&s, word);
    stat_add(s.ctx, "summaries", oneway_summaries(s.automaton));
    stat_add(s.ctx, "one_way_states", s.nodes.count);
    stat_add(s.ctx, "subsumed", s.subsumed);
    search_free(&s);
    return result;
}
