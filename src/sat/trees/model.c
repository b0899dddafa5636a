#include "sat/trees/model.h"

#include "base/tuning.h"

/* Splits the classes by labels, orders, and the classes of the children. Classes are numbered by
 * their first nodes. Returns their count. */
static uint32_t refine_classes(const tree_model *m, uint32_t *class_of) {
    table signatures = {0}, edges = {0};
    indices signature = {0}, children = {0}, fresh = {0};
    size_t label = 0, index = 0;
    for (uint32_t v = 0; v < m->nodes; v++) {
        for (children.count = 0; index < m->arcs.count && m->arcs.at[index].from == v; index++) {
            uint32_t end[] = {m->roles.at[index], class_of[m->arcs.at[index].to]};
            vector_push(&children, table_intern(&edges, end, sizeof end, NULL));
        }
        indices_sort(&children);
        signature.count = 0;
        vector_push(&signature, class_of[v]);
        for (size_t frame = 0; frame < m->frames.list.count; frame++)
            vector_push(&signature, m->steps[frame].at[v]);
        for (; label < m->labels.count && m->labels.at[label].from == v; label++)
            vector_push(&signature, m->labels.at[label].to);
        for (size_t i = 0; i <= children.count; i++)
            vector_push(&signature, i ? children.at[i - 1] : NONE);
        vector_push(&fresh, table_intern_list(&signatures, &signature, NULL));
    }
    for (uint32_t v = 0; v < m->nodes; v++)
        class_of[v] = fresh.at[v];
    uint32_t count = table_count(&signatures);
    table_free(&signatures);
    table_free(&edges);
    vector_free(&signature);
    vector_free(&children);
    vector_free(&fresh);
    return count;
}

/* Keeps the first node of each class. */
static void keep_classes(tree_model *m, const uint32_t *class_of) {
    bool *first = mem_zero(m->nodes, sizeof *first);
    uint32_t count = 0;
    for (uint32_t v = 0; v < m->nodes; v++) {
        first[v] = class_of[v] == count;
        for (size_t frame = 0; first[v] && frame < m->frames.list.count; frame++)
            m->steps[frame].at[count] = m->steps[frame].at[v];
        count += first[v];
    }
    size_t labels = 0;
    for (size_t i = 0; i < m->labels.count; i++)
        if (first[m->labels.at[i].from])
            m->labels.at[labels++] = (arc){class_of[m->labels.at[i].from], m->labels.at[i].to};
    table kept = {0};
    for (size_t i = 0; i < m->arcs.count; i++) {
        uint32_t key[] = {class_of[m->arcs.at[i].from], class_of[m->arcs.at[i].to], m->roles.at[i]};
        if (!first[m->arcs.at[i].from])
            continue;
        uint32_t index = table_intern(&kept, key, sizeof key, NULL);
        m->arcs.at[index] = (arc){key[0], key[1]};
        m->roles.at[index] = key[2];
    }
    m->nodes = count;
    m->labels.count = labels;
    m->arcs.count = m->roles.count = table_count(&kept);
    table_free(&kept);
    free(first);
}

void model_merge_twins(tree_model *m) {
    uint32_t *class_of = mem_zero(m->nodes, sizeof *class_of), count = 0, before = NONE;
    class_of[0] = 1;
    size_t size = m->nodes + m->arcs.count + m->labels.count;
    for (size_t work = size; count != before && work < TUNE_TREE_MERGING_WORK; work += size) {
        before = count;
        count = refine_classes(m, class_of);
    }
    if (count == before)
        keep_classes(m, class_of);
    free(class_of);
}

void model_clear(tree_model *m) {
    for (size_t i = 0; m->steps && i < m->frames.list.count; i++) {
        vector_free(&m->steps[i]);
        free((void *)m->arc_orders[i]);
        distances_free(m->distances[i]);
    }
    free(m->steps);
    free((void *)m->arc_orders);
    free((void *)m->distances);
    vector_free(&m->arcs);
    vector_free(&m->roles);
    vector_free(&m->labels);
    table_free(&m->orders);
    *m = (tree_model){.problem = m->problem, .frames = m->frames};
}
