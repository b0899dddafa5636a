#include "cli/formula.h"

#include <string.h>

int cli_formula(invocation *call, const char **file) {
    *file = option_value(call, "formula-file");
    if (*file && call->argument_count == 2)
        return cli_usage(call, "give a formula or --formula-file, not both");
    if (!*file && call->argument_count == 1)
        return cli_usage(call, "%s needs a formula after the file, or --formula-file",
                         call->command->name);
    if (*file && strcmp(*file, "-") == 0 && strcmp(call->arguments[0], "-") == 0)
        return cli_usage(call, "only one of the two files can be standard input");
    return -1;
}
