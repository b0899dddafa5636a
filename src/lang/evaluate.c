#include "lang/evaluate.h"

#include "base/assert.h"

static bool overflow(evaluation *in, place where) {
    in->fault = (fault){"a discrete value does not fit in 64 bits", NULL, where, true};
    return false;
}

void fraction_export(mpq_ptr number, fraction value) {
    mpq_set_si(number, (long)value.num, (unsigned long)value.den);
}

bool fault_report(context *ctx, const fault *f) {
    text message = {0};
    if (f->name)
        text_format(&message, "'%s' ", f->name);
    text_add(&message, f->what);
    if (f->is_limit)
        give_up(ctx, "%s (line %zu)", text_string(&message), f->where.line);
    else
        fail(ctx, f->where, "%s", text_string(&message));
    text_free(&message);
    return false;
}

fraction load_variable(const process_system *sys, const int32_t *slots, uint32_t index) {
    const discrete *v = &sys->variables.at[index];
    return (fraction){slots[v->slot], v->rational ? slots[v->slot + 1] : 1};
}

bool store_value(evaluation *in, int32_t *slots, const discrete *v, fraction value, place where) {
    if (v->boolean)
        value = fraction_of(value.num != 0);
    bool outside = value.num < v->low || value.num > v->high || value.den > INT32_MAX;
    const char *what = !v->rational && value.den != 1 ? "is assigned a fraction, but is an integer"
                       : !outside                     ? NULL
                       : v->ranged                    ? "is assigned a value outside its range"
                                   : "outgrows 32 bits, and may grow without bound";
    if (what) {
        in->fault = (fault){what, v->name, where, outside && !v->ranged};
        return false;
    }
    slots[v->slot] = (int32_t)value.num;
    if (v->rational)
        slots[v->slot + 1] = (int32_t)value.den;
    return true;
}

const expr *evaluate_element(evaluation *in, const expr *e) {
    fraction at;
    if (e->kind == EXPR_CHOICE)
        return evaluate(in, e->operands[0], &at) ? evaluate_element(in, e->operands[at.num ? 1 : 2])
                                                 : NULL;
    if (e->kind == EXPR_CALL && e->count == 2)
        return evaluate_call(in, e) ? evaluate_element(in, e->operands[1]) : NULL;
    if (e->kind != EXPR_ELEMENT)
        return e;
    const expr *array = evaluate_element(in, e->operands[0]);
    if (!array || !evaluate(in, e->operands[1], &at))
        return NULL;
    if (at.den != 1 || at.num < array->small.num || at.num >= array->small.num + array->count) {
        model_error(in, e->where, "the subscript lies outside the array");
        return NULL;
    }
    return evaluate_element(in, array->operands[at.num - array->small.num]);
}

static bool power(evaluation *in, const expr *e, fraction base, fraction times, fraction *value) {
    if (times.den != 1 || times.num < 0)
        return model_error(in, e->where, "an exponent must be a natural number");
    *value = fraction_of(1);
    for (int64_t left = times.num; left; left /= 2)
        if ((left % 2 && !fraction_multiply(*value, base, value)) ||
            (left > 1 && !fraction_multiply(base, base, &base)))
            return overflow(in, e->where);
    return true;
}

static bool on_integers(evaluation *in, const expr *e, int64_t a, int64_t b, fraction *value) {
    bool shifts = e->kind == EXPR_SHIFT_LEFT || e->kind == EXPR_SHIFT_RIGHT;
    if (shifts && (b < 0 || b > 31))
        return model_error(in, e->where, "a shift must be by 0 to 31 bits");
    if (e->kind == EXPR_SHIFT_LEFT)
        return fraction_multiply(fraction_of(a), fraction_of((int64_t)1 << b), value) ||
               overflow(in, e->where);
    int64_t result = e->kind == EXPR_QUOTIENT    ? a / b
                     : e->kind == EXPR_REMAINDER ? a % b
                     : e->kind == EXPR_BIT_AND   ? a & b
                     : e->kind == EXPR_BIT_OR    ? a | b
                     : e->kind == EXPR_BIT_XOR   ? a ^ b
                                                 : a >> b;
    return fraction_make(result, 1, value) || overflow(in, e->where);
}

static bool on_order(evaluation *in, const expr *e, fraction a, fraction b, fraction *value) {
    int64_t left, right;
    if (__builtin_mul_overflow(a.num, b.den, &left) || __builtin_mul_overflow(b.num, a.den, &right))
        return overflow(in, e->where);
    int sign = (left > right) - (left < right);
    if (e->kind == EXPR_COMPARE)
        *value = fraction_of(relation_holds(e->rel, sign));
    else
        *value = (sign < 0) == (e->kind == EXPR_MINIMUM) ? a : b;
    return true;
}

static bool combine(evaluation *in, const expr *e, fraction a, fraction b, fraction *value) {
    bool divides = e->kind == EXPR_DIVIDE || e->kind == EXPR_DIVIDE_EXACTLY ||
                   e->kind == EXPR_QUOTIENT || e->kind == EXPR_REMAINDER;
    if (divides && !b.num)
        return model_error(in, e->where, "division by zero");
    switch (e->kind) {
    case EXPR_ADD:
        return fraction_add(a, b, value) || overflow(in, e->where);
    case EXPR_SUBTRACT:
        return fraction_subtract(a, b, value) || overflow(in, e->where);
    case EXPR_MULTIPLY:
        return fraction_multiply(a, b, value) || overflow(in, e->where);
    case EXPR_DIVIDE:
    case EXPR_DIVIDE_EXACTLY:
        if (!fraction_divide(a, b, value))
            return overflow(in, e->where);
        return e->kind == EXPR_DIVIDE || value->den == 1 ||
               model_error(in, e->where, "this division of ints leaves a remainder; use int_div");
    case EXPR_POWER:
        return power(in, e, a, b, value);
    case EXPR_COMPARE:
    case EXPR_MINIMUM:
    case EXPR_MAXIMUM:
        return on_order(in, e, a, b, value);
    default:
        if (a.den != 1 || b.den != 1)
            return model_error(in, e->where, "this operation needs whole numbers");
        return on_integers(in, e, a.num, b.num, value);
    }
}

bool evaluate(evaluation *in, const expr *e, fraction *value) {
    const process_system *sys = in->sys;
    fraction a, b;
    ASSERT(!(e->has & (HAS_SYMBOLIC | HAS_PARAMETER | HAS_BOUND)));
    switch (e->kind) {
    case EXPR_NUMBER:
        *value = e->small;
        return e->small.den || overflow(in, e->where);
    case EXPR_VARIABLE:
        *value = load_variable(sys, in->slots, e->index);
        return true;
    case EXPR_AT:
        *value =
            fraction_of(in->slots[sys->processes.at[sys->locations.at[e->index].process].slot] ==
                        (int32_t)e->index);
        return true;
    case EXPR_DEADLOCK:
        *value = fraction_of(in->deadlocked);
        return true;
    case EXPR_LOCAL:
        *value = fraction_of(sys->local_values.at[e->index]);
        return true;
    case EXPR_ELEMENT:
    case EXPR_CHOICE:
        e = evaluate_element(in, e);
        return e && evaluate(in, e, value);
    case EXPR_CALL:
        *value = fraction_of(0);
        return evaluate_call(in, e) && (e->count == 1 || evaluate(in, e->operands[1], value));
    case EXPR_SAME:
        return evaluate_same(in, e, value);
    case EXPR_ARRAY: /* a result that a statement drops */
        *value = fraction_of(0);
        return true;
    default:
        if (e->kind >= EXPR_ASSIGN)
            return evaluate_statement(in, e, value);
    }
    if (!evaluate(in, e->operands[0], &a))
        return false;
    if (e->kind == EXPR_NOT || (e->kind == EXPR_AND && !a.num) || (e->kind == EXPR_OR && a.num)) {
        *value = fraction_of((a.num != 0) != (e->kind == EXPR_NOT));
        return true;
    }
    if (!evaluate(in, e->operands[1], &b))
        return false;
    if (e->kind != EXPR_AND && e->kind != EXPR_OR)
        return combine(in, e, a, b, value);
    *value = fraction_of(b.num != 0);
    return true;
}
