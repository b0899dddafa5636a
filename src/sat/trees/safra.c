/* A tree is stored as its number of nodes, each node's parent, and then each state with the deepest
 * node that holds it, by state. Nodes are numbered by age. The root, node 0, holds all other
 * states, and never runs out of them. */
#include "sat/trees/safra.h"

typedef struct safra_member {
    uint32_t state, node;
} safra_member;

/* In a step, node i + count is the new child of node i. */
typedef struct safra_node {
    uint32_t parent, size, rank, free_rank, renamed;
    bool own, occupied; /* it holds a state that no child does; any state */
} safra_node;

uint32_t safra_start(table *trees) {
    return table_intern(trees, (uint32_t[]){1, 0}, 2 * sizeof(uint32_t), NULL);
}

static int by_state(const void *left, const void *right) {
    const safra_member *a = left, *b = right;
    return (a->state > b->state) - (a->state < b->state);
}

/* In postorder with older children first: a state goes to the first node that claims it. */
static void rank_nodes(safra_node *nodes, uint32_t count) {
    for (uint32_t i = count; i-- > 1;)
        nodes[nodes[i].parent].size += nodes[i].size;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t first = i ? nodes[nodes[i].parent].free_rank : 0;
        nodes[nodes[i].parent].free_rank += nodes[i].size;
        nodes[i].free_rank = first;
        nodes[i].rank = first + nodes[i].size - 1;
    }
}

/* Gives each target of an arc its node, and returns their number. */
static size_t move_states(const safra_member *old, size_t old_count, const thread_arcs *letter,
                          const safra_node *nodes, uint32_t count, safra_member *moved) {
    for (size_t i = 0; i < letter->count; i++) {
        const thread_arc *a = &letter->at[i];
        const safra_member *from =
            bsearch(&(safra_member){a->from, 0}, old, old_count, sizeof *old, by_state);
        moved[i] = (safra_member){a->to, (from ? from->node : 0) + (a->accepting ? count : 0)};
    }
    qsort(moved, letter->count, sizeof *moved, by_state);
    size_t kept = 0;
    for (size_t i = 0; i < letter->count; i++) {
        if (!kept || moved[kept - 1].state != moved[i].state)
            moved[kept++] = moved[i];
        else if (nodes[moved[i].node].rank < nodes[moved[kept - 1].node].rank)
            moved[kept - 1] = moved[i];
    }
    return kept;
}

uint32_t safra_step(table *trees, uint32_t tree, const thread_arcs *letter, uint32_t *priority) {
    const uint32_t *stored = table_key(trees, tree), count = stored[0];
    size_t old_count = (table_key_size(trees, tree) / sizeof *stored - 1 - count) / 2;
    safra_node *nodes = mem_alloc(2 * (size_t)count, sizeof *nodes);
    for (uint32_t i = 0; i < 2 * count; i++)
        nodes[i] = (safra_node){.parent = i < count ? stored[1 + i] : i - count, .size = 1};
    rank_nodes(nodes, 2 * count);
    safra_member *moved = mem_alloc(letter->count, sizeof *moved);
    size_t members = move_states((const safra_member *)(stored + 1 + count), old_count, letter,
                                 nodes, count, moved);
    for (size_t i = 0; i < members; i++)
        nodes[moved[i].node].own = true;
    nodes[0].own = true;
    for (uint32_t i = 2 * count; i-- > 0;)
        nodes[nodes[i].parent].occupied |= (nodes[i].occupied |= nodes[i].own);

    /* An empty node goes. One whose children hold all its states takes them back: each has seen an
     * accepting arc since that last happened. */
    indices made = {0};
    vector_push(&made, 0);
    *priority = SAFRA_QUIET;
    for (uint32_t i = 0; i < 2 * count; i++) {
        safra_node *n = &nodes[i];
        if (i < count && !n->own && *priority == SAFRA_QUIET)
            *priority = 2 * i + (n->occupied ? 2 : 1);
        if (!nodes[n->parent].own) {
            n->renamed = nodes[n->parent].renamed;
            n->own = false;
        } else if (n->occupied) {
            n->renamed = made.at[0]++;
            vector_push(&made, nodes[n->parent].renamed);
        }
    }
    for (size_t i = 0; i < members; i++) {
        if (!moved[i].node)
            continue;
        vector_push(&made, moved[i].state);
        vector_push(&made, nodes[moved[i].node].renamed);
    }
    uint32_t next = table_intern_list(trees, &made, NULL);
    vector_free(&made);
    free(moved);
    free(nodes);
    return next;
}
