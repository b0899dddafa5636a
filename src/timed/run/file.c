/* Reads the XML of a timed run. */
#include "timed/run/file.h"

#include "io/xml.h"

#include <string.h>

typedef struct run_reader {
    context *ctx;
    run_file *f;
    table names; /* each given so far, after the letter of its element */
    bool in_repeat, in_step, in_loop, in_leaf;
    mpq_t number;
} run_reader;

static const char *keep(run_reader *r, const char *string) {
    return arena_keep(&r->f->storage, string);
}

/* Reads 3, -3 or 3/2. NULL after a failure. */
static mpq_srcptr read_fraction(run_reader *r, const xml_element *e, const char *name,
                                const char *value, size_t length) {
    char *top = arena_string(&r->f->storage, value, length), *bottom = strchr(top, '/');
    if (bottom)
        *bottom++ = '\0';
    if (strchr(top, '.')) {
        fail(r->ctx, e->where, "%s=\"%.60s\" is a decimal; write a fraction, such as 3/2", name,
             value);
        return NULL;
    }
    if (!xml_integer(r->ctx, e, name, top, mpq_numref(r->number)) ||
        !xml_integer(r->ctx, e, name, bottom ? bottom : "1", mpq_denref(r->number)))
        return NULL;
    if (!mpz_sgn(mpq_denref(r->number))) {
        fail(r->ctx, e->where, "%s=\"%.60s\" divides by zero", name, value);
        return NULL;
    }
    mpq_canonicalize(r->number);
    return arena_rational(&r->f->storage, r->number);
}

static mpq_srcptr read_attribute(run_reader *r, const xml_element *e, const char *name,
                                 const char *value) {
    return read_fraction(r, e, name, value, strlen(value));
}

static bool is_new(run_reader *r, const xml_element *e, char family, const char *name) {
    text key = {0};
    text_format(&key, "%c%s", family, name);
    bool fresh;
    table_intern(&r->names, key.at, key.length, &fresh);
    text_free(&key);
    return fresh || fail(r->ctx, e->where, "\"%.60s\" is given twice; remove one", name);
}

static bool read_value(run_reader *r, const xml_element *e, char family, named_values *list) {
    static const char *const names[] = {"name", "value", NULL};
    const char *found[2];
    if (!xml_take(r->ctx, e, names, 2, found) || !is_new(r, e, family, found[0]))
        return false;
    named_value read = {keep(r, found[0]), read_attribute(r, e, names[1], found[1])};
    vector_push(list, read);
    return read.value;
}

static bool read_start(run_reader *r, const xml_element *e) {
    static const char *const names[] = {"automaton", "location", NULL};
    const char *found[2];
    if (!xml_take(r->ctx, e, names, 2, found) || !is_new(r, e, 'a', found[0]))
        return false;
    vector_push(&r->f->starts, (named_edge){keep(r, found[0]), keep(r, found[1]), NULL, 0});
    return true;
}

/* Reads "i = 2, j = 0". A name may hold a comma, as in P(1,2).i. */
static bool read_changes(run_reader *r, const xml_element *e, const char *at) {
    while (at && *at) {
        const char *sign = strchr(at, '=');
        size_t length = sign ? (size_t)(sign - at) : 0;
        while (length && at[length - 1] == ' ')
            length--;
        if (!length)
            return fail(r->ctx, e->where, "write the changes as in changes=\"i = 2, j = 0\"");
        const char *value = sign + 1 + strspn(sign + 1, " "), *end = value + strcspn(value, ", ");
        named_value change = {arena_string(&r->f->storage, at, length),
                              read_fraction(r, e, "changes", value, (size_t)(end - value))};
        if (!change.value)
            return false;
        vector_push(&r->f->changes, change);
        at = end + strspn(end, ", ");
    }
    return true;
}

static void begin_stretch(run_reader *r, mpz_srcptr times) {
    vector_push(&r->f->stretches, (timed_stretch){r->f->steps.count, 0, times});
}

static bool read_step(run_reader *r, const xml_element *e) {
    static const char *const names[] = {"delay", "drift", "action", "changes", NULL};
    const char *found[4];
    run_file *f = r->f;
    if (!xml_take(r->ctx, e, names, 1, found))
        return false;
    if (found[1] && !r->in_repeat)
        return fail(r->ctx, e->where, "only a step in a <repeat> has a drift; remove it");
    named_step read = {.line = e->where.line,
                       .delay = read_attribute(r, e, names[0], found[0]),
                       .drift = read_attribute(r, e, names[1], found[1] ? found[1] : "0"),
                       .action = keep(r, found[2]),
                       .first_edge = f->edges.count,
                       .first_change = f->changes.count};
    if (!read.delay || !read.drift || !read_changes(r, e, found[3]))
        return false;
    read.change_count = f->changes.count - read.first_change;
    if (!r->in_repeat)
        begin_stretch(r, NULL);
    vector_last(&f->stretches).count++;
    vector_push(&f->steps, read);
    return r->in_step = true;
}

static bool read_positive(run_reader *r, const xml_element *e, const char *name,
                          const char *value) {
    return xml_integer(r->ctx, e, name, value, mpq_numref(r->number)) &&
           (mpq_sgn(r->number) > 0 || fail(r->ctx, e->where, "\"%s\" must be 1 or more", name));
}

static bool read_edge(run_reader *r, const xml_element *e) {
    static const char *const names[] = {"automaton", "from", "to", "line", NULL};
    const char *found[4];
    if (!xml_take(r->ctx, e, names, 3, found) ||
        (found[3] && !read_positive(r, e, names[3], found[3])))
        return false;
    mpz_srcptr line = mpq_numref(r->number);
    named_edge read = {keep(r, found[0]), keep(r, found[1]), keep(r, found[2]), 0};
    if (found[3])
        read.line = mpz_fits_uint_p(line) ? mpz_get_ui(line) : SIZE_MAX;
    vector_push(&r->f->edges, read);
    vector_last(&r->f->steps).edge_count++;
    return true;
}

static bool read_repeat(run_reader *r, const xml_element *e) {
    static const char *const names[] = {"times", NULL};
    const char *times;
    if (!xml_take(r->ctx, e, names, 1, &times) || !read_positive(r, e, names[0], times))
        return false;
    begin_stretch(r, arena_number(&r->f->storage, mpq_numref(r->number)));
    return r->in_repeat = true;
}

static bool read_loop(run_reader *r, const xml_element *e) {
    static const char *const names[] = {"same-delays", NULL};
    const char *same;
    r->f->loop = r->f->stretches.count;
    r->in_loop = true;
    return xml_take(r->ctx, e, names, 0, &same) &&
           xml_flag(r->ctx, e, names[0], same, &r->f->same_delays);
}

static bool read_part(run_reader *r, const xml_element *e) {
    static const char *const parts[] = {"step",  "repeat", "loop",     "parameter", "set",
                                        "clock", "start",  "property", NULL};
    static const char *const inner[] = {"step", "repeat", NULL}, *const nothing[] = {NULL};
    run_file *f = r->f;
    int chosen = xml_choose(r->ctx, e, r->in_loop ? inner : parts);
    if (chosen < 0)
        return false;
    if (!r->in_loop && f->loop != SIZE_MAX)
        return fail(r->ctx, e->where, "nothing can follow the <loop>; move this above it");
    if (chosen < 3)
        return (chosen == 0 ? read_step : chosen == 1 ? read_repeat : read_loop)(r, e);
    r->in_leaf = true;
    if (xml_is(e, "property"))
        return xml_take(r->ctx, e, nothing, 0, NULL) && is_new(r, e, '<', e->name);
    if (xml_is(e, "start"))
        return read_start(r, e);
    if (xml_is(e, "clock"))
        return read_value(r, e, 'c', &f->clocks);
    return read_value(r, e, 'p', xml_is(e, "set") ? &f->settings : &f->parameters);
}

static bool open_element(void *data, const xml_element *e) {
    static const char *const version[] = {"version", NULL}, *const steps[] = {"step", NULL};
    static const char *const edges[] = {"edge", NULL}, *const nothing[] = {NULL};
    run_reader *r = data;
    const char *found;
    if (e->depth == 0)
        return xml_root(r->ctx, e, "timed-run") && xml_take(r->ctx, e, version, 0, &found);
    if (r->in_leaf)
        return xml_choose(r->ctx, e, nothing) == 0;
    if (r->in_step)
        return r->in_leaf = xml_choose(r->ctx, e, edges) == 0 && read_edge(r, e);
    if (r->in_repeat)
        return xml_choose(r->ctx, e, steps) == 0 && read_step(r, e);
    return read_part(r, e);
}

static bool close_element(void *data, const xml_element *e) {
    run_reader *r = data;
    r->in_leaf = false;
    r->in_step = r->in_step && !xml_is(e, "step");
    r->in_repeat = r->in_repeat && !xml_is(e, "repeat");
    r->in_loop = r->in_loop && !xml_is(e, "loop");
    if (!xml_is(e, "property"))
        return xml_no_content(r->ctx, e);
    r->f->property = (passage){keep(r, e->content), *e->content ? e->content_start : e->where};
    return true;
}

bool run_file_parse(context *ctx, const char *name, const char *bytes, size_t size, run_file *f) {
    static const xml_handlers handlers = {open_element, close_element};
    *f = (run_file){.loop = SIZE_MAX};
    run_reader r = {.ctx = ctx, .f = f};
    mpq_init(r.number);
    bool read = xml_parse(ctx, keep(&r, name), bytes, size, &handlers, &r);
    mpq_clear(r.number);
    table_free(&r.names);
    return read;
}

void run_file_free(run_file *f) {
    named_values *lists[] = {&f->parameters, &f->settings, &f->clocks, &f->changes};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        vector_free(lists[i]);
    vector_free(&f->starts);
    vector_free(&f->edges);
    vector_free(&f->steps);
    vector_free(&f->stretches);
    arena_free(&f->storage);
}

mpq_srcptr named_value_find(const named_values *list, const char *name) {
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->at[i].name, name) == 0)
            return list->at[i].value;
    return NULL;
}
