#include "cli/cli.h"
#include "ocap/ltl.h"

#include <string.h>

static unsigned flags_of(const invocation *call) {
    return (option_given(call, "all-runs") ? OCAP_LTL_ALL_RUNS : 0U) |
           (option_given(call, "accepting") ? OCAP_LTL_ACCEPTING : 0U) |
           (option_given(call, "finite") ? OCAP_LTL_FINITE : 0U);
}

static int ltl(invocation *call) {
    const char *file = option_value(call, "formula-file");
    if (file && call->argument_count == 2)
        return cli_usage(call, "give a formula or --formula-file, not both");
    if (!file && call->argument_count == 1)
        return cli_usage(call, "ltl needs a formula after the model, or --formula-file");
    if (file && strcmp(file, "-") == 0 && strcmp(call->arguments[0], "-") == 0)
        return cli_usage(call, "only one of the two files can be standard input");
    ocap_model *model = cli_model(call);
    ocap_query *query = NULL;
    if (model)
        query = file ? ocap_query_ltl_file(model, file, flags_of(call))
                     : ocap_query_ltl(model, call->arguments[1], flags_of(call));
    int status = cli_answer(call, query);
    ocap_model_free(model);
    return status;
}

const command command_ltl = {
    "ltl",
    "MODEL FORMULA",
    1,
    2,
    "does some run, or every run, satisfy a freeze LTL formula?",
    "Decides whether some infinite run satisfies the formula or, with --all-runs, every one does. "
    "\"freeze r.\" stores the counter in the register r, for tests such as c == r at later "
    "positions.\n"
    "Formulas are built from labels, states and comparisons with ! & | -> <-> X F G U R W, and "
    "F[1,5] and the like bound the counter's change. Put the formula in single quotes.\n"
    "The formula, or with --all-runs its negation, must be flat: no freeze under G, on the left of "
    "U or on the right of R. A deterministic model without free parameters takes any formula.",
    "ocap ltl ticket.xml 'G freeze r. (req -> F (serve & c == r))' --all-runs",
    ltl};
