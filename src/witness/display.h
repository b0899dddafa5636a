/* A valid run, tidied and shown. Each appends to `out`, and is false after a stop. */
#ifndef OCAP_WITNESS_DISPLAY_H
#define OCAP_WITNESS_DISPLAY_H

#include "witness/run.h"

#define DISPLAY_USUAL_LINES 40

/* Whole lines for a terminal, under a heading such as "run of 12 steps:". The parameters' values
 * are not among them. Past about `lines` lines (0: no limit) the run is abridged, with a pointer
 * to --witness. */
bool display_run(text *out, const automaton *a, const run *r, size_t lines);

/* One JSON object on one line, never abridged. */
bool display_run_json(text *out, const automaton *a, const run *r);

#endif
