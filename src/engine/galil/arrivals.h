/* The arrivals of a sweep's stages: those in its log, and the states that its flights pass. */
#ifndef OCAP_ENGINE_GALIL_ARRIVALS_H
#define OCAP_ENGINE_GALIL_ARRIVALS_H

#include "engine/galil/sweep.h"

/* Appends those of a stage that has run; or with NULL, of the next. They may repeat. */
void sweep_arrivals(const sweep *w, const stage *st, configs *found);

/* The stages, up to sweep_end(), with an arrival that is `wanted`. The caller frees them. */
bits *arrival_times(const sweep *w, bool (*wanted)(const void *, uint32_t), const void *data);
/* Adds the arrivals of these stages to `states`. */
void arrival_states(const sweep *w, const bits *times, bits *states);

#endif
