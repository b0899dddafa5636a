/* A model as text, JSON and DOT. Its states are s0, s1 and so on, and s0 is the root. */
#include "io/json.h"
#include "sat/trees/model.h"

enum { LINES_SHOWN = 60, LEVELS_VALUED = 4, NODES_VALUED = 20 };

typedef struct shown_list {
    text *out;
    const char *between; /* NULL: the items are JSON strings */
    size_t count;
} shown_list;

static void put_item(shown_list *list, const char *item) {
    if (list->between)
        text_format(list->out, "%s%s", list->count++ ? list->between : "", item);
    else
        json_string(list->out, NULL, item);
}

static void put_point(text *out, const tree_model *m, const value_frame *f, uint32_t point,
                      bool primes) {
    if (point >= f->values) {
        text_format(out, "%Qd", f->constants.at[point - f->values]);
        return;
    }
    uint32_t age = point / f->width;
    text_add(out, table_key(&m->problem->variables, f->variables.at[point % f->width]));
    if (age > 1)
        text_format(out, "[-%u]", age - 1);
    else if (!age && primes)
        text_char(out, '\'');
}

typedef struct frame_view {
    const value_frame *f;
    const order *o;
    bool old; /* values before the node's own count */
} frame_view;

static bool related(frame_view v, uint32_t a, uint32_t b, bool strict) {
    bool visible =
        v.old || ((a < v.f->width || a >= v.f->values) && (b < v.f->width || b >= v.f->values));
    return visible && order_has(v.o, frame_step_point(v.f, a), frame_step_point(v.f, b), strict);
}

/* Of equal points one stands for all: a constant, else one from the parent, else the first. */
static uint32_t stand_in(frame_view v, uint32_t a) {
    for (uint32_t i = 0; i < v.f->points; i++) {
        uint32_t constants = v.f->points - v.f->values;
        uint32_t b = i < constants ? v.f->values + i : (i - constants + v.f->width) % v.f->values;
        if (related(v, a, b, false) && related(v, b, a, false))
            return b;
    }
    return a;
}

/* The sign between two points, unless it follows from others. */
static const char *direct_sign(frame_view v, uint32_t a, uint32_t b) {
    if (a == b || !related(v, a, b, false) || stand_in(v, a) != a || stand_in(v, b) != b)
        return NULL;
    bool strict = related(v, a, b, true);
    for (uint32_t c = 0; c < v.f->points; c++)
        if (related(v, a, c, false) && related(v, c, b, false) && !related(v, c, a, false) &&
            !related(v, b, c, false) &&
            strict == (related(v, a, c, true) || related(v, c, b, true)))
            return NULL;
    return strict ? "<" : "<=";
}

/* What an arc says about the values at its end. Arc 0 speaks of the root alone. */
static void put_order(shown_list *list, const tree_model *m, size_t index) {
    text item = {0};
    for (size_t i = 0; i < m->frames.list.count; i++) {
        frame_view v = {&m->frames.list.at[i], m->arc_orders[i][index], index > 0};
        for (uint32_t a = 0; a < v.f->points; a++) {
            for (uint32_t b = 0; b < (a < v.f->width ? v.f->points : v.f->width); b++) {
                bool equal = a < v.f->width && a != b && stand_in(v, a) == b;
                const char *sign = equal ? "==" : direct_sign(v, a, b);
                if (!sign)
                    continue;
                item.length = 0;
                put_point(&item, m, v.f, a, v.old);
                text_format(&item, " %s ", sign);
                put_point(&item, m, v.f, b, v.old);
                put_item(list, text_string(&item));
            }
        }
    }
    text_free(&item);
}

/* `next` runs through the model's labels, node after node. */
static void put_labels(shown_list *list, const tree_model *m, uint32_t v, size_t *next) {
    for (; *next < m->labels.count && m->labels.at[*next].from == v; ++*next)
        put_item(list, table_key(&m->problem->propositions, m->labels.at[*next].to));
}

static const char *role_of(const tree_model *m, size_t index) {
    return m->roles.at[index] == NONE ? NULL : table_key(&m->problem->roles, m->roles.at[index]);
}

/* The top of the unfolding, with values. */
typedef struct valued_tree {
    size_t count, width;
    uint32_t arc[NODES_VALUED], parent[NODES_VALUED], level[NODES_VALUED];
    mpq_t *values; /* `width` for each: what each frame keeps */
} valued_tree;

static valued_tree valued_tree_of(const tree_model *m) {
    valued_tree t = {.count = 1, .parent = {NODES_VALUED}};
    for (uint32_t i = 0; i < t.count && t.level[i] + 1 < LEVELS_VALUED; i++) {
        for (uint32_t k = 0; k < m->arcs.count && t.count < NODES_VALUED; k++) {
            if (m->arcs.at[k].from != m->arcs.at[t.arc[i]].to)
                continue;
            t.arc[t.count] = k;
            t.parent[t.count] = i;
            t.level[t.count++] = t.level[i] + 1;
        }
    }
    for (size_t i = 0; i < m->frames.list.count; i++)
        t.width += frame_kept(&m->frames.list.at[i]);
    t.values = rationals_new((NODES_VALUED + 1) * t.width);
    mpq_t *values = t.values;
    for (size_t i = 0; i < m->frames.list.count; values += frame_kept(&m->frames.list.at[i++])) {
        distances_first(m->distances[i], values + NODES_VALUED * t.width);
        for (size_t k = 0; k < t.count; k++)
            distances_next(m->distances[i], t.arc[k], values + t.parent[k] * t.width,
                           values + k * t.width);
    }
    return t;
}

static void valued_tree_free(valued_tree *t) {
    rationals_free(t->values, (NODES_VALUED + 1) * t->width);
}

static void put_values(text *out, const tree_model *m, const valued_tree *t, size_t k, bool json) {
    mpq_t *values = t->values + k * t->width;
    for (size_t i = 0; i < m->frames.list.count; values += frame_kept(&m->frames.list.at[i++])) {
        const indices *variables = &m->frames.list.at[i].variables;
        for (size_t x = 0; x < variables->count; x++) {
            const char *name = table_key(&m->problem->variables, variables->at[x]);
            if (json)
                json_format(out, name, "%Qd", values[x]);
            else
                text_format(out, "%s %s = %Qd", i + x ? "," : ":", name, values[x]);
        }
    }
}

static void print_valued(text *out, const tree_model *m, const valued_tree *t, uint32_t k) {
    const char *role = role_of(m, t->arc[k]);
    text_format(out, "%*s%s%ss%u", 2 + 2 * (int)t->level[k], "", role ? role : "",
                role ? " -> " : "", m->arcs.at[t->arc[k]].to - 1);
    put_values(out, m, t, k, false);
    text_char(out, '\n');
    for (uint32_t child = k + 1; child < t->count; child++)
        if (t->parent[child] == k)
            print_valued(out, m, t, child);
}

static void json_valued(text *out, const char *name, const tree_model *m, const valued_tree *t,
                        uint32_t k) {
    json_object(out, name);
    json_format(out, "state", "s%u", m->arcs.at[t->arc[k]].to - 1);
    if (role_of(m, t->arc[k]))
        json_string(out, "role", role_of(m, t->arc[k]));
    json_object(out, "values");
    put_values(out, m, t, k, true);
    json_end_object(out);
    json_array(out, "children");
    for (uint32_t child = k + 1; child < t->count; child++)
        if (t->parent[child] == k)
            json_valued(out, NULL, m, t, child);
    json_end_array(out);
    json_end_object(out);
}

/* Appends the list after `lead`, if it is not empty. */
static void put_joined(text *out, const char *lead, text *list) {
    if (list->length)
        text_format(out, "%s%s", lead, text_string(list));
    text_free(list);
}

void model_print(const tree_model *m, text *out) {
    text list = {0};
    text_format(out, "a graph of %u state%s, to unfold from s0", m->nodes - 1,
                m->nodes > 2 ? "s" : "");
    put_order(&(shown_list){&list, ", ", 0}, m, 0);
    put_joined(out, " with ", &list);
    text_add(out, ":\n");
    size_t label = 0, index = 1;
    uint32_t v = 1;
    for (; v < m->nodes && v + index < LINES_SHOWN; v++) {
        text_format(out, "  s%u", v - 1);
        put_labels(&(shown_list){&list, ", ", 0}, m, v, &label);
        put_joined(out, ": ", &list);
        for (; index < m->arcs.count && m->arcs.at[index].from == v; index++) {
            const char *role = role_of(m, index);
            text_format(out, "\n    %s%s-> s%u", role ? role : "", role ? " " : "",
                        m->arcs.at[index].to - 1);
            put_order(&(shown_list){&list, ", ", 0}, m, index);
            put_joined(out, " with ", &list);
        }
        text_char(out, '\n');
    }
    if (v < m->nodes)
        text_format(out, "  ... and %u more; --json and --witness give all\n", m->nodes - v);
    if (!m->frames.list.count)
        return;
    valued_tree t = valued_tree_of(m);
    text_add(out, "values for its first levels:\n");
    print_valued(out, m, &t, 0);
    valued_tree_free(&t);
}

static void json_order(text *out, const tree_model *m, size_t index) {
    if (!m->frames.list.count)
        return;
    json_array(out, "order");
    put_order(&(shown_list){.out = out}, m, index);
    json_end_array(out);
}

void model_json(const tree_model *m, text *out) {
    json_object(out, "model");
    json_string(out, "root", "s0");
    json_order(out, m, 0);
    json_array(out, "states");
    size_t label = 0, index = 1;
    for (uint32_t v = 1; v < m->nodes && !stopped(m->problem->ctx); v++) {
        json_object(out, NULL);
        json_format(out, "id", "s%u", v - 1);
        json_array(out, "labels");
        put_labels(&(shown_list){.out = out}, m, v, &label);
        json_end_array(out);
        json_array(out, "edges");
        for (; index < m->arcs.count && m->arcs.at[index].from == v; index++) {
            json_object(out, NULL);
            json_format(out, "to", "s%u", m->arcs.at[index].to - 1);
            if (role_of(m, index))
                json_string(out, "role", role_of(m, index));
            json_order(out, m, index);
            json_end_object(out);
        }
        json_end_array(out);
        json_end_object(out);
    }
    json_end_array(out);
    if (m->frames.list.count) {
        valued_tree t = valued_tree_of(m);
        json_valued(out, "tree", m, &t, 0);
        valued_tree_free(&t);
    }
    json_end_object(out);
}

static void dot_label(text *out, text *label) {
    text_add(out, " [label=\"");
    text_dot(out, text_string(label));
    text_add(out, "\"];\n");
    text_free(label);
}

void model_dot(const tree_model *m, text *out) {
    text label = {0};
    text_add(out, "digraph model {\n  n0 [shape=point];\n");
    size_t next = 0;
    for (uint32_t v = 1; v < m->nodes; v++) {
        text_format(out, "  n%u", v);
        text_format(&label, "s%u", v - 1);
        put_labels(&(shown_list){&label, "\n", 1}, m, v, &next);
        dot_label(out, &label);
    }
    for (size_t i = 0; i < m->arcs.count && !stopped(m->problem->ctx); i++) {
        shown_list lines = {&label, "\n", 0};
        text_format(out, "  n%u -> n%u", m->arcs.at[i].from, m->arcs.at[i].to);
        if (role_of(m, i))
            put_item(&lines, role_of(m, i));
        put_order(&lines, m, i);
        dot_label(out, &label);
    }
    text_add(out, "}\n");
}
