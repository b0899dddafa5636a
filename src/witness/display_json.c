#include "witness/display.h"

#include "model/names.h"
#include "witness/measure.h"
#include "witness/tidy.h"

static void put_step(text *out, const automaton *a, const model_names *names, uint32_t index) {
    text_format(out, "{\"number\": %u", index + 1);
    if (names->transitions[index]) {
        text_add(out, ", \"transition\": ");
        text_json(out, names->transitions[index]);
    }
    text_add(out, ", \"from\": ");
    text_json(out, names->states[a->transitions.at[index].from]);
    text_add(out, ", \"to\": ");
    text_json(out, names->states[a->transitions.at[index].to]);
}

static void put_items(text *out, const automaton *a, const model_names *names,
                      const run_block *block) {
    text_char(out, '[');
    for (size_t i = 0; i < block->count && !stopped(a->ctx); i++) {
        const run_item *item = &block->items[i];
        text_add(out, i ? ", " : "");
        if (item->is_block)
            text_format(out, "{\"block\": \"B%u\"", item->index + 1);
        else
            put_step(out, a, names, item->index);
        if (item->times)
            text_format(out, ", \"times\": \"%Zd\"", item->times);
        text_char(out, '}');
    }
    text_char(out, ']');
}

static void put_run(text *out, const automaton *a, const run *r, const measure *m) {
    model_names names = model_names_of(a);
    text_add(out, "{\"start\": ");
    text_json(out, names.states[r->start]);
    text_add(out, ", \"end\": ");
    text_json(out, names.states[m->end_state]);
    text_format(out, ", \"counter\": \"%Zd\", \"length\": \"%Zd\", \"stem\": ", m->end_counter,
                m->stem_length);
    put_items(out, a, &names, &r->blocks.at[r->stem]);
    if (r->loop != NONE) {
        text_format(out,
                    ", \"loop_length\": \"%Zd\", \"gain\": \"%Zd\", \"loop\": ", m->loop_length,
                    m->gain);
        put_items(out, a, &names, &r->blocks.at[r->loop]);
    }
    text_add(out, ", \"blocks\": {");
    for (uint32_t b = 0; b < r->stem; b++) {
        text_format(out, "%s\"B%u\": ", b ? ", " : "", b + 1);
        put_items(out, a, &names, &r->blocks.at[b]);
    }
    text_add(out, "}}");
    model_names_free(&names);
}

bool display_run_json(text *out, const automaton *a, const run *r) {
    run *tidy = run_tidy(a->ctx, r);
    measure *m = tidy ? measure_new(a, tidy) : NULL;
    if (m)
        put_run(out, a, tidy, m);
    measure_free(m);
    run_free(tidy);
    return !stopped(a->ctx);
}
