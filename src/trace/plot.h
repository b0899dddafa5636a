/* Pictures of words. */
#ifndef OCAP_TRACE_PLOT_H
#define OCAP_TRACE_PLOT_H

#include "trace/word.h"

/* SVG of the values at the first `count` positions, with the `marked` ones in red. */
bool word_plot(word *w, size_t count, const bits *marked, const char *title, text *out);

#endif
