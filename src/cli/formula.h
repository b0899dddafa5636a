/* For commands that take a file and a formula. */
#ifndef OCAP_CLI_FORMULA_H
#define OCAP_CLI_FORMULA_H

#include "cli/cli.h"

/* Sets `file` to that of --formula-file, or to NULL if the second argument is the formula. Returns
 * -1, or after a complaint the exit status. */
int cli_formula(invocation *call, const char **file);

#endif
