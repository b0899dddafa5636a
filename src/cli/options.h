/* The tables of commands and options, and the parser of the command line. */
#ifndef OCAP_CLI_OPTIONS_H
#define OCAP_CLI_OPTIONS_H

#include "cli/cli.h"

typedef struct option {
    const char *name;
    /* NULL for a flag. Else the value's name: COUNT, SECONDS and SIZE are checked as such, names
     * with FILE complete to files, and "a|b" lists the choices. */
    const char *value;
    const char *commands; /* those that take it, parted by spaces */
    const char *help;
    bool repeats;
} option;

typedef struct given_option {
    const option *option;
    const char *value;
} given_option;

/* These end with a NULL name, and with NULL. */
extern const option options[];
extern const command *const commands[];
/* Pairs of options that exclude each other. Ends with NULLs. */
extern const char *const conflicts[][2];

bool option_applies(const option *o, const command *c);

/* Fills in `call`, which invocation_free() releases. Returns -1 if the command is to be run, and
 * else, after help or a complaint, the exit status. */
int parse_command_line(invocation *call, int argc, char **argv);
void invocation_free(invocation *call);

bool parse_seconds(const char *value, double *seconds);
bool parse_size(const char *value, size_t *bytes);

/* outputs.c */
/* -1, or the exit status after a complaint. */
int check_outputs(invocation *call);
/* Does a file go to standard output? The report then goes to standard error. */
bool file_takes_output(const invocation *call);

/* help.c: these print to standard output. */
void print_overview(void);
void print_command_help(const command *c);
void print_man_page(void);
void print_completion(void);

#endif
