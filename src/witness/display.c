#include "witness/display.h"

#include "io/svg.h"
#include "model/names.h"
#include "witness/measure.h"
#include "witness/tidy.h"

enum {
    DEEPEST_INLINE = 4,
    LONGEST_INLINE = 12,
    LONGEST_SHARED_INLINE = 3,
    WIDEST_COLUMN = 64,
    WIDEST_GUARD = 48,
    SHOWN_DIGITS = 40
};

/* A block is written out where it is used, or else named there and defined below the run. */
typedef struct block_layout {
    size_t uses, lines, depth;
    bool inlined;
    uint32_t name; /* 0 until it is mentioned */
} block_layout;

typedef struct row {
    const char *action, *counter; /* `counter` may be NULL */
} row;

typedef struct display {
    const automaton *a;
    const run *r;
    const measure *m;
    bool whole, abridged;
    block_layout *layouts;
    indices named;
    VECTOR(row) rows;
    text line;
    arena storage;
} display;

static size_t item_lines(const display *d, const run_item *item) {
    return item->is_block && d->layouts[item->index].inlined
               ? d->layouts[item->index].lines + (item->times != NULL)
               : 1;
}

static void lay_out(display *d) {
    const run *r = d->r;
    for (size_t b = 0; b < r->blocks.count; b++)
        for (size_t i = 0; i < r->blocks.at[b].count; i++)
            if (r->blocks.at[b].items[i].is_block)
                d->layouts[r->blocks.at[b].items[i].index].uses++;
    for (size_t b = 0; b < r->blocks.count; b++) {
        block_layout *l = &d->layouts[b];
        for (size_t i = 0; i < r->blocks.at[b].count; i++) {
            const run_item *item = &r->blocks.at[b].items[i];
            l->lines += item_lines(d, item);
            const block_layout *inner = item->is_block ? &d->layouts[item->index] : NULL;
            if (inner && inner->inlined && inner->depth >= l->depth)
                l->depth = inner->depth + 1;
        }
        l->inlined = l->depth < DEEPEST_INLINE &&
                     l->lines <= (l->uses > 1 ? LONGEST_SHARED_INLINE : LONGEST_INLINE);
    }
}

static void put_number(display *d, mpz_srcptr number) {
    text_short_number(&d->line, number, d->whole ? SIZE_MAX : SHOWN_DIGITS);
}

static void put_steps(display *d, mpz_srcptr count) {
    put_number(d, count);
    text_add(&d->line, mpz_cmp_ui(count, 1) == 0 ? " step" : " steps");
}

static void put_change(display *d, mpz_srcptr change) {
    text_add(&d->line, mpz_sgn(change) > 0 ? "+" : "");
    put_number(d, change);
}

static const char *take_line(display *d) {
    const char *line = arena_string(&d->storage, text_string(&d->line), d->line.length);
    d->line.length = 0;
    return line;
}

static void end_row(display *d, mpz_srcptr counter) {
    row finished = {take_line(d), NULL};
    if (counter && !d->a->lacks_counter) {
        text_format(&d->line, "%s = ", d->a->counter);
        put_number(d, counter);
        finished.counter = take_line(d);
    }
    vector_push(&d->rows, finished);
}

static void put_guard(display *d, const cond *guard) {
    scope names = automaton_scope(d->a, true);
    text_add(&d->line, "  [");
    size_t start = d->line.length;
    print_cond(&d->line, &names, guard);
    if (!d->whole && d->line.length > start + WIDEST_GUARD) {
        for (d->line.length = start + WIDEST_GUARD - 4;
             (d->line.at[d->line.length] & 0xc0) == 0x80;)
            d->line.length--;
        text_add(&d->line, "...");
    }
    text_char(&d->line, ']');
}

static void put_command(display *d, const transition *t) {
    if (t->id)
        text_add(&d->line, t->id);
    else
        text_format(&d->line, t->line ? "line %u" : "deadlock", t->line);
    const char *from = d->a->states.at[t->from].id, *to = d->a->states.at[t->to].id;
    name_change c;
    for (const char *before = ": "; next_change(&from, &to, &c); before = ", ")
        text_format(&d->line, "%s%.*s=%.*s", before, c.name_length, c.name, c.value_length,
                    c.value);
}

static void put_states(display *d, const transition *t) {
    print_state(&d->line, d->a, t->from);
    text_add(&d->line, " -> ");
    print_state(&d->line, d->a, t->to);
    if (t->id)
        text_format(&d->line, " (%s)", t->id);
    text_flatten(&d->line, 0);
}

static void put_step(display *d, uint32_t step) {
    run_effect e = run_effect_of(d->a, d->r, step);
    const transition *t = e.transition;
    (d->a->of_program ? put_command : put_states)(d, t);
    if (t->guard->kind != COND_TRUE)
        put_guard(d, t->guard);
    if (e.resets && t->jump) {
        scope names = automaton_scope(d->a, false);
        text_add(&d->line, "  set to ");
        print_term(&d->line, &names, t->jump->set);
    } else if (e.resets) {
        text_add(&d->line, "  reset");
    } else if (mpz_sgn(e.amount) != 0 || t->jump) {
        text_add(&d->line, mpz_sgn(e.amount) ? "  " : "  +");
        put_change(d, e.amount);
    }
}

static void put_block_name(display *d, uint32_t b) {
    if (d->layouts[b].name == 0) {
        vector_push(&d->named, b);
        d->layouts[b].name = (uint32_t)d->named.count;
    }
    text_format(&d->line, "block B%u", d->layouts[b].name);
}

static void put_indent(display *d, size_t depth) {
    text_add(&d->line, "  ");
    for (size_t i = 0; i < depth; i++)
        text_add(&d->line, "| ");
}

static void pass_item(const display *d, const run_item *item, mpz_ptr counter) {
    extent e = measure_item(d->m, item);
    if (e.resets)
        mpz_set(counter, e.effect);
    else if (item->times)
        mpz_addmul(counter, e.effect, item->times);
    else
        mpz_add(counter, counter, e.effect);
}

/* `counter` follows the run; it is NULL inside a repeat, where each round has its own. */
static void show_item(display *d, const run_item *item, size_t depth, mpz_ptr counter) {
    bool inlined = item->is_block && d->layouts[item->index].inlined;
    if (!inlined || item->times) {
        put_indent(d, depth);
        if (item->times) {
            put_number(d, item->times);
            text_add(&d->line, inlined ? " times:" : " times: ");
        }
        if (!item->is_block)
            put_step(d, item->index);
        else if (!inlined)
            put_block_name(d, item->index);
        if (counter)
            pass_item(d, item, counter);
        end_row(d, counter);
    }
    const run_block *block = inlined ? &d->r->blocks.at[item->index] : NULL;
    for (size_t i = 0; block && i < block->count; i++)
        show_item(d, &block->items[i], depth + (item->times != NULL), item->times ? NULL : counter);
}

static void show_omission(display *d, const run_item *items, size_t count, mpz_ptr counter) {
    mpz_t steps, once;
    mpz_init(steps);
    mpz_init_set_ui(once, 1);
    for (const run_item *item = items; item < items + count; item++) {
        mpz_addmul(steps, measure_item(d->m, item).length, item->times ? item->times : once);
        if (counter)
            pass_item(d, item, counter);
    }
    text_add(&d->line, "  ... ");
    put_steps(d, steps);
    text_add(&d->line, " ...");
    end_row(d, counter);
    d->abridged = true;
    mpz_clears(steps, once, NULL);
}

/* If the block needs more than `room` lines, its middle is left out. */
static void show_block(display *d, uint32_t b, size_t room, mpz_ptr counter) {
    const run_block *block = &d->r->blocks.at[b];
    size_t head = block->count, tail = block->count;
    if (!d->whole && d->layouts[b].lines > room + 1) {
        size_t used = 0;
        for (head = 0; used < (room + 1) / 2; head++)
            used += item_lines(d, &block->items[head]);
        for (; tail > head && (used < room || tail == block->count); tail--)
            used += item_lines(d, &block->items[tail - 1]);
    }
    for (size_t i = 0; i < head && !stopped(d->a->ctx); i++)
        show_item(d, &block->items[i], 0, counter);
    if (head < tail)
        show_omission(d, block->items + head, tail - head, counter);
    for (size_t i = tail; i < block->count; i++)
        show_item(d, &block->items[i], 0, counter);
}

static void show_loop(display *d, size_t room, mpz_ptr counter) {
    text_add(&d->line, "then for ever, a loop of ");
    put_steps(d, d->m->loop_length);
    if (mpz_sgn(d->m->gain) != 0) {
        text_add(&d->line, mpz_sgn(d->m->gain) > 0 ? " that gains " : " that adds ");
        put_number(d, d->m->gain);
        text_add(&d->line, " each round");
    }
    text_char(&d->line, ':');
    end_row(d, NULL);
    show_block(d, d->r->loop, room, counter);
}

static void show_definition(display *d, uint32_t b, size_t room) {
    extent e = measure_item(d->m, &(run_item){true, b, NULL});
    put_block_name(d, b);
    text_add(&d->line, " (");
    put_steps(d, e.length);
    if (!d->a->lacks_counter) {
        text_format(&d->line, e.resets ? ", ends with %s = " : ", changes %s by ", d->a->counter);
        (e.resets ? put_number : put_change)(d, e.effect);
    }
    text_add(&d->line, "):");
    end_row(d, NULL);
    show_block(d, b, room, NULL);
}

static void show_run(display *d, size_t lines) {
    bool finite = d->r->loop == NONE;
    mpz_t counter;
    mpz_init_set(counter, d->r->counter);
    text_add(&d->line, finite ? "run of " : "infinite run, with a stem of ");
    put_steps(d, d->m->stem_length);
    text_char(&d->line, ':');
    end_row(d, NULL);
    text_add(&d->line, "  start in ");
    print_state(&d->line, d->a, d->r->start);
    end_row(d, counter);
    size_t room = finite ? lines : lines / 2;
    show_block(d, d->r->stem, room, counter);
    if (!finite)
        show_loop(d, room, counter);
    for (size_t i = 0; i < d->named.count && !stopped(d->a->ctx); i++) {
        if (d->whole || d->rows.count < lines)
            show_definition(d, d->named.at[i], lines / 3);
        else
            d->abridged = true;
    }
    mpz_clear(counter);
}

static size_t width_of(const char *string) {
    size_t width = 0;
    for (; *string; string++)
        width += (*string & 0xc0) != 0x80;
    return width;
}

static void print_rows(text *out, const display *d) {
    size_t column = 0;
    for (size_t i = 0; i < d->rows.count; i++) {
        size_t width = width_of(d->rows.at[i].action);
        bool is_heading = d->rows.at[i].action[0] != ' ';
        if (!is_heading && width > column && width <= WIDEST_COLUMN)
            column = width;
    }
    VECTOR_EACH (const row, r, &d->rows) {
        text_add(out, r->action);
        size_t width = width_of(r->action);
        if (r->counter)
            text_format(out, "%*s%s", (int)(width < column ? column - width : 0) + 3, "",
                        r->counter);
        text_char(out, '\n');
    }
    if (d->abridged)
        text_add(out, "(abridged; --witness FILE writes the whole run)\n");
}

bool display_run(text *out, const automaton *a, const run *r, size_t lines) {
    run *tidy = run_tidy(a->ctx, r);
    measure *m = tidy ? measure_new(a, tidy) : NULL;
    if (m) {
        display d = {a, tidy, m, .whole = lines == 0,
                     .layouts = mem_zero(tidy->blocks.count, sizeof(block_layout))};
        lay_out(&d);
        show_run(&d, lines);
        print_rows(out, &d);
        free(d.layouts);
        vector_free(&d.named);
        vector_free(&d.rows);
        text_free(&d.line);
        arena_free(&d.storage);
    }
    measure_free(m);
    run_free(tidy);
    return !stopped(a->ctx);
}
