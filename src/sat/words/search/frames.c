#include "sat/words/search/frames.h"

#include "base/tuning.h"

#define LEVEL_DEAD UINT32_MAX

/* A state from which a path is wanted. */
typedef struct path_task {
    word_step step; /* into the state */
    uint32_t parent;
} path_task;

typedef struct path_query {
    path_finder *finder;
    step_system *system;
    goal_frames *goal;
    VECTOR(path_task) tasks;
    VECTOR(indices) agenda; /* the tasks of each level */
    indices cube;
} path_query;

static goal_frames *frames_of(path_finder *f, uint32_t wanted) {
    step_system *s = f->system;
    uint32_t *number = map_at(&f->numbers, wanted);
    if (*number == NONE) {
        *number = (uint32_t)f->goals.count;
        goal_frames fresh = {.met = wanted == GOAL_TICK ? s->tick : -s->tick};
        if (wanted < GOAL_TICK) {
            fresh.met = system_variable(s);
            SYSTEM_CLAUSE(s, -fresh.met, s->tick, -s->postponed.at[wanted]);
            if (!tick_meets(s, wanted))
                SYSTEM_CLAUSE(s, -fresh.met, -s->tick);
        }
        vector_push(&fresh.levels, (frame_level){.active = fresh.met});
        vector_push(&f->goals, fresh);
    }
    return &f->goals.at[*number];
}

static void ensure_level(path_query *q, uint32_t top) {
    while (q->goal->levels.count <= top) {
        int active = system_variable(q->system);
        if (q->goal->levels.count > 1)
            SYSTEM_CLAUSE(q->system, -vector_last(&q->goal->levels).active, active);
        vector_push(&q->goal->levels, (frame_level){.active = active});
    }
    while (q->agenda.count <= top)
        vector_push(&q->agenda, (indices){0});
}

/* The next state does not include the cube. */
static sat_literals *excluding(path_query *q, id_set cube) {
    sat_literals *clause = &q->finder->clause;
    clause->count = 0;
    for (size_t i = 0; i < cube.count; i++)
        vector_push(clause, -q->system->duties.at[cube.at[i]].next);
    return clause;
}

/* A step that meets the goal, or leads to a state that may do so in level - 1 more. A shortest
 * path never returns to the cube. */
static answer try_step(path_query *q, id_set cube, uint32_t level, word_step *step) {
    sat_literals *either = excluding(q, cube);
    vector_push(either, q->goal->met);
    step_request request = {&q->goal->levels.at[level - 1].active, 1, either->at,
                            level > 1 ? either->count : 0};
    return system_step(q->system, cube, request, step);
}

/* After a no: keeps the duties that are to blame. Returns the level up to which that holds. */
static uint32_t keep_core(path_query *q, id_set cube, uint32_t level) {
    step_system *s = q->system;
    size_t kept = 0;
    vector_reserve(&q->cube, cube.count);
    for (size_t i = 0; i < cube.count; i++)
        if (sat_failed(s->sat, s->duties.at[cube.at[i]].now))
            q->cube.at[kept++] = cube.at[i];
    q->cube.count = kept;
    int active = q->goal->levels.at[level - 1].active;
    return active != SYSTEM_TRUE && sat_failed(s->sat, active) ? level : LEVEL_DEAD;
}

/* Drops further duties from the cube, the newest first. */
static uint32_t generalise(path_query *q, uint32_t level, uint32_t holds) {
    indices trial = {0};
    unsigned failures = 0;
    for (uint32_t above = NONE;
         q->cube.count > 1 && q->cube.at[0] < above && failures < TUNE_LEMMA_DROPS;) {
        size_t drop = q->cube.count - 1;
        while (q->cube.at[drop] >= above)
            drop--;
        above = q->cube.at[drop];
        trial.count = 0;
        for (size_t i = 0; i < q->cube.count; i++)
            if (i != drop)
                vector_push(&trial, q->cube.at[i]);
        if (try_step(q, id_set_of(&trial), level, NULL) == ANSWER_NO) {
            holds = keep_core(q, id_set_of(&trial), level);
            failures = 0;
        } else {
            failures++;
        }
    }
    vector_free(&trial);
    return holds;
}

static void drop_implied(const spec *s, indices *list, id_set cube) {
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (!id_set_within(cube, spec_members(s, list->at[i])))
            list->at[kept++] = list->at[i];
    list->count = kept;
}

static void add_lemma(path_query *q, uint32_t lemma, uint32_t level) {
    step_system *s = q->system;
    id_set cube = spec_members(s->spec, lemma);
    for (size_t i = 0; i < cube.count; i++)
        s->duties.at[cube.at[i]].learned = true;
    for (uint32_t k = 1; k <= level && k < q->goal->levels.count; k++)
        drop_implied(s->spec, &q->goal->levels.at[k].lemmas, cube);
    sat_literals *clause = excluding(q, cube);
    if (level == LEVEL_DEAD) {
        vector_push(&q->finder->dead, lemma);
    } else {
        vector_push(&q->goal->levels.at[level].lemmas, lemma);
        vector_push(clause, q->goal->met);
        vector_push(clause, -q->goal->levels.at[level].active);
    }
    system_clause(s, clause->at, clause->count);
}

static bool includes_any(const spec *s, id_set due, const indices *list) {
    for (size_t i = list->count; i-- > 0;)
        if (id_set_within(spec_members(s, list->at[i]), due))
            return true;
    return false;
}

/* The highest level, from `least` on, with a lemma that the state includes; else 0. */
static uint32_t known_level(const path_query *q, id_set due, uint32_t least) {
    if (includes_any(q->system->spec, due, &q->finder->dead))
        return LEVEL_DEAD;
    for (uint32_t k = (uint32_t)q->goal->levels.count; k-- > least;)
        if (includes_any(q->system->spec, due, &q->goal->levels.at[k].lemmas))
            return k;
    return 0;
}

/* After a no. Returns the level of the new lemma. */
static uint32_t learn(path_query *q, id_set due, uint32_t level, uint32_t top) {
    uint32_t holds = generalise(q, level, keep_core(q, due, level));
    while (holds < top && try_step(q, id_set_of(&q->cube), holds + 1, NULL) == ANSWER_NO)
        holds = keep_core(q, id_set_of(&q->cube), holds + 1);
    add_lemma(q, spec_set(q->system->spec, &q->cube), holds);
    return holds;
}

static void append_path(const path_query *q, word_steps *path) {
    size_t length = 0, last = q->tasks.count - 1;
    for (size_t t = last; t; t = q->tasks.at[t].parent)
        length++;
    vector_reserve(path, path->count + length);
    path->count += length;
    for (size_t t = last, i = path->count; t; t = q->tasks.at[t].parent)
        path->at[--i] = q->tasks.at[t].step;
}

/* Yes, with the last task at the goal; or no, once the first state has a lemma at `top`. A task
 * that fails is tried again a level higher, so that paths may be longer than `top`. */
static answer block_first(path_query *q, uint32_t top) {
    step_system *s = q->system;
    q->tasks.count = 1;
    vector_push(&q->agenda.at[top], 0);
    for (uint32_t level = top; level <= top;) {
        if (!q->agenda.at[level].count) {
            level++;
            continue;
        }
        uint32_t t = vector_last(&q->agenda.at[level]);
        id_set due = spec_members(s->spec, q->tasks.at[t].step.next);
        uint32_t holds = known_level(q, due, level);
        word_step step;
        answer found = holds ? ANSWER_NO : try_step(q, due, level, &step);
        if (found == ANSWER_UNKNOWN)
            return found;
        if (found == ANSWER_NO) {
            holds = holds ? holds : learn(q, due, level, top);
            q->agenda.at[level].count--;
            if (holds < top)
                vector_push(&q->agenda.at[holds + 1], t);
            continue;
        }
        vector_push(&q->tasks, (path_task){step, t});
        if (level == 1 || sat_is_true(s->sat, q->goal->met))
            return ANSWER_YES;
        level--;
        vector_push(&q->agenda.at[level], (uint32_t)q->tasks.count - 1);
    }
    return ANSWER_NO;
}

/* Moves lemmas up. Where a level has none left, those above it hold for ever. */
static void propagate(path_query *q, uint32_t top) {
    spec *sp = q->system->spec;
    for (uint32_t level = 1; level <= top && !stopped(sp->ctx); level++) {
        indices *list = &q->goal->levels.at[level].lemmas;
        for (size_t i = list->count; i-- > 0;) {
            id_set cube = i < list->count ? spec_members(sp, list->at[i]) : (id_set){0};
            if (cube.at && try_step(q, cube, level + 1, NULL) == ANSWER_NO) {
                uint32_t holds = keep_core(q, cube, level + 1);
                add_lemma(q, spec_set(sp, &q->cube), holds);
            }
        }
        if (list->count)
            continue;
        for (uint32_t k = level + 1; k < q->goal->levels.count; k++)
            while (q->goal->levels.at[k].lemmas.count)
                add_lemma(q, vector_last(&q->goal->levels.at[k].lemmas), LEVEL_DEAD);
        return;
    }
}

answer find_path(path_finder *f, uint32_t from, uint32_t wanted, word_steps *path) {
    path_query q = {f, f->system, frames_of(f, wanted), .cube = {0}};
    vector_push(&q.tasks, (path_task){{.next = from}, NONE});
    answer found = ANSWER_NO;
    while (found == ANSWER_NO) {
        uint32_t known = known_level(&q, spec_members(f->system->spec, from), 1);
        if (known == LEVEL_DEAD)
            break;
        ensure_level(&q, known + 2);
        found = block_first(&q, known + 1);
        if (found == ANSWER_NO)
            propagate(&q, known + 1);
    }
    if (found == ANSWER_YES)
        append_path(&q, path);
    for (size_t i = 0; i < q.agenda.count; i++)
        vector_free(&q.agenda.at[i]);
    vector_free(&q.agenda);
    vector_free(&q.tasks);
    vector_free(&q.cube);
    return stopped(f->system->spec->ctx) ? ANSWER_UNKNOWN : found;
}

void path_finder_free(path_finder *f) {
    VECTOR_EACH (goal_frames, g, &f->goals) {
        for (size_t i = 0; i < g->levels.count; i++)
            vector_free(&g->levels.at[i].lemmas);
        vector_free(&g->levels);
    }
    vector_free(&f->goals);
    map_free(&f->numbers);
    vector_free(&f->dead);
    vector_free(&f->clause);
}
