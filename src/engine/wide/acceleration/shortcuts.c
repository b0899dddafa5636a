#include "engine/wide/acceleration/shortcuts.h"

#include "engine/wide/guards.h"
#include "engine/wide/words.h"

shortcuts shortcuts_of(const automaton *a) {
    shortcuts s = {.a = a, .all = {a->ctx, a->parameters.count, NULL}};
    for (size_t t = 0; t < a->transitions.count; t++)
        vector_push(&s.list, (shortcut){.kind = SHORTCUT_STEP,
                                        .guard = a->transitions.at[t].guard,
                                        .effect = a->transitions.at[t].update});
    return s;
}

void shortcuts_free(shortcuts *s) {
    for (size_t i = 0; i < s->list.count; i++)
        points_free(s->list.at[i].move);
    vector_free(&s->list);
    table_free(&s->words);
    vector_free(&s->by_word);
    map_free(&s->seesaws);
}

static uint32_t add_cycle(shortcuts *s, const uint32_t *word, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (!s->a->transitions.at[word[i]].update)
            return NONE;
    mpz_t effect;
    mpz_init(effect);
    shortcut cycle = {.kind = SHORTCUT_CYCLE, .word = word, .length = length};
    cycle.guard = guard_of_word(s->a, word, length, effect);
    cycle.effect = number_of(s->all.ctx, effect);
    mpz_clear(effect);
    if (mpz_sgn(cycle.effect) == 0 || cycle.guard->kind == COND_FALSE)
        return NONE;
    vector_push(&s->list, cycle);
    return (uint32_t)s->list.count - 1;
}

uint32_t shortcuts_cycle(shortcuts *s, const uint32_t *word, size_t length) {
    bool fresh;
    uint32_t key = table_intern(&s->words, word, length * sizeof *word, &fresh);
    if (fresh)
        vector_push(&s->by_word, add_cycle(s, table_key(&s->words, key), length));
    return s->by_word.at[key];
}

uint32_t shortcuts_seesaw(shortcuts *s, uint32_t one, uint32_t other) {
    bool rises = mpz_sgn(s->list.at[one].effect) > 0;
    uint32_t up = rises ? one : other, down = rises ? other : one;
    if (mpz_sgn(s->list.at[up].effect) < 0 || mpz_sgn(s->list.at[down].effect) > 0 ||
        !guard_is_convex(s->list.at[up].guard) || !guard_is_convex(s->list.at[down].guard))
        return NONE;
    uint32_t *index = map_at(&s->seesaws, pair_key(up, down));
    if (*index == NONE) {
        *index = (uint32_t)s->list.count;
        vector_push(&s->list, (shortcut){.kind = SHORTCUT_SEESAW, .up = up, .down = down});
    }
    return *index;
}

/* `guard` holds from `first` to `past - stride`, the ends being enough as it is convex. */
static const cond *holds_along(context *ctx, const cond *guard, const term *first, const term *past,
                               const term *stride) {
    return cond_and(ctx, cond_at_counter(ctx, guard, first),
                    cond_at_counter(ctx, guard, term_subtract(ctx, past, stride)));
}

/* Take a window of rise + fall values from `base`. Rising in its lowest `fall` values and falling
 * in the others rotates it, and so joins all values in it that agree modulo gcd(rise, fall). */
static const cond *seesaw_link(const shortcuts *s, const shortcut *pair, const term *before,
                               const term *after, const term *base) {
    context *ctx = s->all.ctx;
    const shortcut *up = &s->list.at[pair->up], *down = &s->list.at[pair->down];
    mpz_t gcd;
    mpz_init(gcd);
    mpz_gcd(gcd, up->effect, down->effect);
    const term *stride = term_number(ctx, gcd);
    const term *turn = term_subtract(ctx, base, term_number(ctx, down->effect));
    const term *top = term_add(ctx, turn, term_number(ctx, up->effect));
    const cond *link = cond_and(ctx, holds_along(ctx, up->guard, base, turn, stride),
                                holds_along(ctx, down->guard, turn, top, stride));
    for (int side = 0; side < 2; side++) {
        const term *end = side ? after : before;
        const cond *within[] = {
            link, cond_compare(ctx, base, REL_LE, end), cond_compare(ctx, end, REL_LT, top),
            cond_congruent(ctx, term_subtract(ctx, end, base), number_small(ctx, 0), gcd)};
        link = cond_all(ctx, within, 4);
    }
    mpz_clear(gcd);
    return link;
}

static points *make_move(const shortcuts *s, const shortcut *cut) {
    context *ctx = s->all.ctx;
    const term *before = term_variable(ctx, COUNTER), *after = move_after(&s->all);
    if (cut->kind == SHORTCUT_CYCLE)
        return move_repeat(&s->all, cut->guard, cut->effect);
    if (cut->kind == SHORTCUT_SEESAW)
        return move_of(&s->all, seesaw_link(s, cut, before, after, move_helper(&s->all)));
    const term *result =
        cut->effect ? term_add(ctx, before, term_number(ctx, cut->effect)) : term_small(ctx, 0);
    return move_of(&s->all, cond_and(ctx, cut->guard, cond_compare(ctx, after, REL_EQ, result)));
}

points *shortcuts_image(shortcuts *s, uint32_t index, const points *r, bool backward) {
    shortcut *cut = &s->list.at[index];
    if (!cut->move)
        cut->move = make_move(s, cut);
    return region_image(&s->all, r, cut->move, backward);
}

/* The least ups >= 1 with before + ups * rise - downs * fall = after for some natural downs. */
static void count_turns(const seesaw *pair, mpz_srcptr before, mpz_srcptr after, mpz_ptr ups,
                        mpz_ptr downs) {
    mpz_t gcd, period;
    mpz_inits(gcd, period, NULL);
    mpz_gcdext(gcd, ups, NULL, pair->rise, pair->fall);
    mpz_divexact(period, pair->fall, gcd);
    mpz_sub(downs, after, before);
    mpz_divexact(downs, downs, gcd);
    mpz_mul(ups, ups, downs);
    mpz_mod(ups, ups, period);
    for (;; mpz_add(ups, ups, period)) {
        mpz_sub(downs, before, after);
        mpz_addmul(downs, ups, pair->rise);
        if (mpz_sgn(ups) > 0 && mpz_sgn(downs) >= 0)
            break;
    }
    mpz_divexact(downs, downs, pair->fall);
    mpz_clears(gcd, period, NULL);
}

static bool spell_seesaw(shortcuts *s, const shortcut *cut, mpz_srcptr before, mpz_srcptr after,
                         run *r, run_items *out) {
    context *ctx = s->all.ctx;
    const cond *link = seesaw_link(s, cut, term_number(ctx, before), term_number(ctx, after),
                                   term_variable(ctx, COUNTER));
    points *bases = region_of(&s->all, cond_at(ctx, link, r->values, r->parameters));
    mpz_t *point = numbers_new(r->parameters + 1);
    bool found = points_sample(s->all.ctx, bases, false, point) == ANSWER_YES;
    if (found) {
        const shortcut *up = &s->list.at[cut->up], *down = &s->list.at[cut->down];
        mpz_t fall, height, ups, downs, taken;
        mpz_inits(fall, height, ups, downs, taken, NULL);
        mpz_neg(fall, down->effect);
        mpz_sub(height, before, point[r->parameters]);
        seesaw pair = {word_item(r, up->word, up->length), word_item(r, down->word, down->length),
                       up->effect, fall};
        count_turns(&pair, before, after, ups, downs);
        words_seesaw(r, out, &pair, height, ups, taken);
        mpz_sub(downs, downs, taken);
        words_repeat(r, out, pair.down, downs);
        mpz_clears(fall, height, ups, downs, taken, NULL);
    }
    numbers_free(point, r->parameters + 1);
    return found;
}

bool shortcuts_spell(shortcuts *s, uint32_t index, mpz_srcptr before, mpz_srcptr after, run *r,
                     run_items *out) {
    const shortcut *cut = &s->list.at[index];
    if (cut->kind == SHORTCUT_STEP) {
        vector_push(out, step_item(index));
        return true;
    }
    if (mpz_cmp(before, after) == 0)
        return true;
    if (cut->kind == SHORTCUT_SEESAW)
        return spell_seesaw(s, cut, before, after, r, out);
    mpz_t times;
    mpz_init(times);
    mpz_sub(times, after, before);
    mpz_divexact(times, times, cut->effect);
    words_repeat(r, out, word_item(r, cut->word, cut->length), times);
    mpz_clear(times);
    return true;
}
