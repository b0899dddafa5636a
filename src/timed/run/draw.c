/* One clock along a timed run, below a lane for each automaton with its locations. Each step gets
 * the same width, in which the clock rises by the wait; the ticks give the time. A repeat is drawn
 * as its first and its last turn. */
#include "io/chart.h"
#include "timed/run/timed_run.h"

#define LEFT 130.0
#define RIGHT 790.0
#define HEIGHT 260.0
#define FIRST_LANE 48.0
#define LANE 22.0
/* The turns that are left out take the width of this many steps, or a tenth of the rest. */
#define GAP_STEPS 2.0

enum { MOST_MARKED = 60, MOST_LANES = 12 };

typedef struct location_lane {
    uint32_t process, location;
    double since;
    bool shaded;
} location_lane;

typedef struct time_mark {
    double x;
    mpq_srcptr time;
} time_mark;

typedef struct canvas {
    chart chart;
    const timed_run *t;
    mpz_t low, high;
    mpq_t scratch;
    double x, step_width, gap_width;
    size_t steps;
    VECTOR(svg_point) line;
    VECTOR(time_mark) marks;
    VECTOR(location_lane) lanes;
} canvas;

static double height_of(canvas *c, mpq_srcptr value) {
    mpq_set_z(c->scratch, c->low);
    mpq_sub(c->scratch, value, c->scratch);
    mpz_t span;
    mpz_init(span);
    mpz_sub(span, c->high, c->low);
    mpz_mul(mpq_denref(c->scratch), mpq_denref(c->scratch), span);
    mpz_clear(span);
    mpq_canonicalize(c->scratch);
    return c->chart.bottom - HEIGHT * mpq_get_d(c->scratch);
}

static void take_in(canvas *c, mpq_srcptr value) {
    if (mpq_cmp_z(value, c->high) > 0)
        mpz_cdiv_q(c->high, mpq_numref(value), mpq_denref(value));
    if (mpq_cmp_z(value, c->low) < 0)
        mpz_fdiv_q(c->low, mpq_numref(value), mpq_denref(value));
}

/* The step into the initial state takes no room, nor does an observation with no wait. */
static bool is_drawn(const beat *b) { return b->edge_count || mpq_sgn(b->delay); }

static void measure(canvas *c) {
    const timed_run *t = c->t;
    size_t gaps = 0;
    VECTOR_EACH (const timed_stretch, s, &t->stretches) {
        gaps += s->times != NULL;
        for (const beat *b = t->beats.at + s->first; b < t->beats.at + s->first + s->count; b++) {
            c->steps += !is_drawn(b) ? 0 : s->times ? 2 : 1;
            take_in(c, b->watched[0]);
            take_in(c, b->watched[1]);
            if (b->restarts)
                take_in(c, b->restart);
        }
    }
    double gap = (double)c->steps / 10 > GAP_STEPS ? (double)c->steps / 10 : GAP_STEPS;
    /* One more, for the locations at the end. */
    c->step_width = (RIGHT - LEFT) / ((double)c->steps + 1 + gap * (double)gaps);
    c->gap_width = gap * c->step_width;
}

/* Of many automata, those that move. */
static void choose_lanes(canvas *c) {
    const process_system *sys = &c->t->net->sys;
    bits *moves = bits_new(sys->processes.count);
    VECTOR_EACH (const beat, b, &c->t->beats)
        for (size_t i = 0; i < b->edge_count; i++)
            bits_set(moves, sys->locations.at[sys->edges.at[b->edges[i]].from].process);
    for (uint32_t p = 0; p < sys->processes.count && c->lanes.count < MOST_LANES; p++)
        if (sys->processes.count <= MOST_LANES || bits_has(moves, p))
            vector_push(&c->lanes,
                        (location_lane){p, (uint32_t)sys->initial.at[sys->processes.at[p].slot],
                                        LEFT, true});
    free(moves);
}

static double lane_top(const canvas *c, const location_lane *l) {
    return FIRST_LANE + LANE * (double)(l - c->lanes.at);
}

static void end_stay(canvas *c, location_lane *l, double x) {
    const char *name = c->t->net->sys.locations.at[l->location].name;
    double y = lane_top(c, l);
    if (x - l->since < 1)
        return;
    svg_box(&c->chart.drawing, (svg_point){l->since, y}, (svg_point){x, y + LANE - 3}, SVG_BLUE,
            l->shaded ? 0.25 : 0.1);
    if (chart_width(name) <= x - l->since)
        svg_label(&c->chart.drawing, (svg_point){(l->since + x) / 2, y + (LANE - 3) / 2},
                  SVG_MIDDLE, SVG_INK, name);
    l->since = x;
    l->shaded = !l->shaded;
}

static void take_edge(canvas *c, const edge *e) {
    VECTOR_EACH (location_lane, l, &c->lanes)
        if (l->location == e->from && e->to != e->from) {
            end_stay(c, l, c->x);
            l->location = e->to;
        }
}

static int higher_first(const void *a, const void *b) {
    return mpq_cmp(**(mpq_srcptr *const *)b, **(mpq_srcptr *const *)a);
}

/* Those that fit. */
static void draw_parameters(canvas *c) {
    size_t count = c->t->net->parameters.count;
    mpq_srcptr **sorted = mem_alloc(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[i] = &c->t->values[i];
    qsort((void *)sorted, count, sizeof *sorted, higher_first);
    for (size_t i = 0; i < count; i++)
        if (mpq_cmp_z(*sorted[i], c->high) <= 0)
            chart_rational_level(&c->chart, height_of(c, *sorted[i]),
                                 c->t->net->parameters.at[sorted[i] - c->t->values], *sorted[i]);
    free((void *)sorted);
}

static void draw_turn(canvas *c, const timed_stretch *s, size_t turn) {
    for (const beat *b = c->t->beats.at + s->first; b < c->t->beats.at + s->first + s->count; b++) {
        c->x += is_drawn(b) ? c->step_width : 0;
        svg_point at = {c->x, height_of(c, b->watched[turn])};
        vector_push(&c->line, at);
        if (is_drawn(b) || !c->marks.count)
            vector_push(&c->marks, (time_mark){c->x, b->time[turn]});
        if (c->steps <= MOST_MARKED && b->edge_count)
            svg_dot(&c->chart.drawing, at, 3, SVG_BLUE);
        if (b->restarts)
            vector_push(&c->line, (svg_point){c->x, height_of(c, b->restart)});
        for (size_t i = 0; i < b->edge_count; i++)
            take_edge(c, &c->t->net->sys.edges.at[b->edges[i]]);
    }
}

static void draw_stretches(canvas *c) {
    for (size_t i = 0; i < c->t->stretches.count; i++) {
        const timed_stretch *s = &c->t->stretches.at[i];
        if (i == c->t->loop)
            chart_band(&c->chart, c->x, RIGHT, SVG_GREEN, 0.1, "for ever");
        draw_turn(c, s, 0);
        if (!s->times)
            continue;
        chart_band(&c->chart, c->x, c->x + c->gap_width, SVG_GREY, 0.12,
                   chart_label(&c->chart, "", s->times, " turns"));
        VECTOR_EACH (location_lane, l, &c->lanes) {
            end_stay(c, l, c->x);
            l->since = c->x + c->gap_width;
        }
        c->x += c->gap_width;
        draw_turn(c, s, 1);
    }
    svg_polyline(&c->chart.drawing, c->line.at, c->line.count, (svg_pen){SVG_BLUE, 2, false});
}

void timed_run_draw(text *out, const timed_run *t) {
    canvas c = {.t = t, .x = LEFT};
    choose_lanes(&c);
    double top = FIRST_LANE + LANE * (double)c.lanes.count + 36;
    c.chart = (chart){.out = out,
                      .left = LEFT,
                      .right = RIGHT,
                      .top = top,
                      .bottom = top + HEIGHT,
                      .tick_rows = 1};
    mpz_init(c.low);
    mpz_init_set_ui(c.high, 1);
    mpq_init(c.scratch);
    measure(&c);
    const char *watched = t->watched ? t->net->clocks.at[t->watched].name : "time";
    chart_y_ticks(&c.chart, c.low, c.high, NULL, NULL, NULL);
    chart_axes(&c.chart, watched);
    draw_parameters(&c);
    draw_stretches(&c);
    VECTOR_EACH (location_lane, l, &c.lanes) {
        end_stay(&c, l, RIGHT);
        svg_label(&c.chart.drawing, (svg_point){LEFT - 8, lane_top(&c, l) + (LANE - 3) / 2},
                  SVG_END, SVG_INK, t->net->sys.processes.at[l->process].name);
    }
    for (size_t i = c.marks.count; i--;)
        chart_x_tick(&c.chart, c.marks.at[i].x, chart_rational(&c.chart, "", c.marks.at[i].time));
    chart_caption(&c.chart, "the time at each step");
    text title = {0};
    text_format(&title, "%s%s along the run", t->watched ? "The clock " : "The ", watched);
    chart_end(&c.chart, text_string(&title));
    text_free(&title);
    vector_free(&c.line);
    vector_free(&c.marks);
    vector_free(&c.lanes);
    mpz_clears(c.low, c.high, NULL);
    mpq_clear(c.scratch);
}
