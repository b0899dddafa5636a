#include "trace/slack.h"

void slack_add(slack *s, leeway more) {
    for (size_t i = 0; i < s->count; i++) {
        leeway *l = &s->at[i];
        if (mpz_cmp(l->period, more.period))
            continue;
        for (int up = 0; up < 2; up++)
            if (!l->room[up] || (more.room[up] && mpz_cmp(more.room[up], l->room[up]) < 0))
                l->room[up] = more.room[up];
        return;
    }
    vector_push(s, more);
}

/* A linear test of the counter alone is `c + k` or `-c + k` against 0. */
static bool linear_room(const atom *a, mpz_srcptr counter, bool up, mpz_ptr room) {
    term_value(room, a->term, NULL, counter);
    int sign = mpz_sgn(room), heading = mpz_sgn(a->term->parts[0].factor) * (up ? 1 : -1);
    if (a->equality && !sign)
        return true;
    if ((sign >= 0) == (heading > 0))
        return false;
    mpz_abs(room, room);
    mpz_sub_ui(room, room, a->equality || sign < 0);
    mpz_tdiv_q(room, room, a->term->parts[0].factor);
    mpz_abs(room, room);
    return true;
}

static bool steady(const atom *a, mpz_srcptr counter, bool up, mpz_srcptr distance) {
    mpz_t end;
    mpz_init(end);
    (up ? mpz_add : mpz_sub)(end, counter, distance);
    answer truth = atom_throughout(a, &(box){NULL, 0, up ? counter : end, up ? end : counter});
    mpz_clear(end);
    return truth != ANSWER_UNKNOWN;
}

/* |t(x)| <= size * max(1, |x|) */
static void term_size(const term *t, mpz_ptr size) {
    mpz_t inner;
    mpz_init(inner);
    mpz_abs(size, t->constant);
    for (const part *p = t->parts; p < t->parts + t->count; p++) {
        mpz_set_ui(inner, 1);
        if (p->kind != PART_VARIABLE) {
            term_size(p->inner, inner);
            mpz_add(inner, inner, p->divisor);
        }
        (mpz_sgn(p->factor) > 0 ? mpz_addmul : mpz_submul)(size, inner, p->factor);
    }
    mpz_clear(inner);
}

/* By doubling and halving. Interval arithmetic may leave it less than it could be. */
static bool searched_room(const atom *a, mpz_srcptr counter, bool up, mpz_ptr room) {
    mpz_t trial, far;
    mpz_init_set_ui(trial, 1);
    mpz_init(far);
    /* Unless it is periodic, the term drifts by at least 1 in each period, so from `far` on it
     * keeps its sign. */
    term_size(a->term, far);
    mpz_addmul(far, far, a->period);
    mpz_add_ui(far, far, 1);
    mpz_mul(far, far, a->period);
    bool bounded = !up || a->shape == ATOM_PERIODIC || mpz_cmp(counter, far) < 0;
    mpz_add(far, far, counter);
    bounded = bounded && !steady(a, counter, up, far);
    mp_bitcnt_t bit = 0;
    for (; bounded && steady(a, counter, up, trial); bit++)
        mpz_mul_2exp(trial, trial, 1);
    mpz_set_ui(room, 0);
    while (bit-- > 0) {
        mpz_setbit(room, bit);
        if (!steady(a, counter, up, room))
            mpz_clrbit(room, bit);
    }
    mpz_clears(trial, far, NULL);
    return bounded;
}

void slack_add_test(slack *s, const atom *a, mpz_srcptr counter, arena *storage) {
    mpz_t room;
    mpz_init(room);
    leeway l = {.period = a->shape == ATOM_PERIODIC ? a->period : arena_number(storage, room)};
    for (int up = 0; up < 2; up++)
        if ((a->linear ? linear_room : searched_room)(a, counter, up, room))
            l.room[up] = arena_number(storage, room);
    slack_add(s, l);
    mpz_clear(room);
}

bool slack_steps(const leeway *s, size_t count, mpz_srcptr step, mpz_ptr steps) {
    bool bounded = false;
    mpz_t allowed;
    mpz_init(allowed);
    for (const leeway *l = s; l < s + count; l++) {
        mpz_srcptr room = l->room[mpz_sgn(step) > 0];
        if (!room || mpz_divisible_p(step, l->period))
            continue;
        mpz_tdiv_q(allowed, room, step);
        if (!bounded || mpz_cmpabs(allowed, steps) < 0)
            mpz_abs(steps, allowed);
        bounded = true;
    }
    mpz_clear(allowed);
    return bounded;
}

void slack_add_shifted(slack *s, const leeway *from, size_t count, mpz_srcptr shift,
                       arena *storage) {
    mpz_t room;
    mpz_init(room);
    for (size_t i = 0; i < count; i++) {
        leeway l = from[i];
        for (int up = 0; up < 2 && !mpz_divisible_p(shift, l.period); up++) {
            if (!l.room[up])
                continue;
            (up ? mpz_sub : mpz_add)(room, l.room[up], shift);
            l.room[up] = arena_number(storage, room);
        }
        slack_add(s, l);
    }
    mpz_clear(room);
}
