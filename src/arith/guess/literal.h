/* The plain atoms that the solvers work with, over natural parameters. */
#ifndef OCAP_ARITH_GUESS_LITERAL_H
#define OCAP_ARITH_GUESS_LITERAL_H

#include "arith/expr/cond.h"

typedef enum literal_kind { AT_LEAST, AT_MOST, CONGRUENT, INCONGRUENT } literal_kind;

/* `body` against `value`. The body has no constant, and its first factor is positive. */
typedef struct literal {
    const term *body;
    mpz_srcptr value;
    mpz_srcptr modulus; /* NULL for a bound */
    literal_kind kind;
    int tag; /* for whoever made it */
} literal;

typedef VECTOR(const literal *) literals;

/* The same over the naturals, with only bounds and congruences for atoms, and small primes split
 * off the moduli. An atom that is plain already comes back as it is. */
const cond *atom_plain(context *ctx, const cond *atom);
const cond *cond_plain(context *ctx, const cond *c);

/* Is this a bound or a congruence, perhaps negated? */
bool literal_of(context *ctx, const cond *atom, literal *found);
const cond *literal_cond(context *ctx, const literal *l);

/* By body, then by kind; negated congruences then by modulus and residue. */
int literal_compare(const literal *a, const literal *b);
void literals_sort(literals *list);

const cond *at_least(context *ctx, const term *t, mpz_srcptr bound);
const cond *at_most(context *ctx, const term *t, mpz_srcptr bound);

/* Is the term a sum of variables, and remainders, with factors of this sign alone? */
bool term_has_sign(const term *t, int sign);

/* Narrows the class `residue` modulo `modulus` by another. False if they share no number. */
bool class_meet(mpz_ptr residue, mpz_ptr modulus, mpz_srcptr other, mpz_srcptr other_modulus);
/* Moves x to the nearest number of the class, upwards if `direction` is positive. */
void class_round(mpz_ptr x, mpz_srcptr residue, mpz_srcptr modulus, int direction);

#endif
