/* A model, read or compiled, in other notations. Each appends to `out`, and is false after a
 * stop. Missing, clashing or unreadable names are replaced as in model/names.h. */
#ifndef OCAP_MODEL_EXPORT_H
#define OCAP_MODEL_EXPORT_H

#include "model/automaton.h"

/* model_parse reads it back, with every index the same. */
bool export_xml(text *out, const automaton *a);
bool export_dot(text *out, const automaton *a);
/* Horn clauses in SMT-LIB: satisfiable exactly when no final state can be reached. */
bool export_horn(text *out, const automaton *a);

#endif
