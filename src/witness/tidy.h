/* The same run, written shorter. */
#ifndef OCAP_WITNESS_TIDY_H
#define OCAP_WITNESS_TIDY_H

#include "witness/run.h"

/* Drops unused and empty blocks, inlines those used once, shares equal ones, and folds equal
 * neighbours and periodic stretches into repeats. The stem and the loop keep their steps, and
 * become the last blocks, which no other names. NULL after a stop. */
run *run_tidy(context *ctx, const run *r);

#endif
