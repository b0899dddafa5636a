/* Reads the command line against the table of options. */
#include "cli/options.h"
#include "cli/process.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool listed(const char *list, char separator, const char *word) {
    size_t length = strlen(word);
    for (const char *at = list; at; at = strchr(at, separator)) {
        at += *at == separator;
        if (strncmp(at, word, length) == 0 && (at[length] == separator || !at[length]))
            return !strchr(word, separator);
    }
    return false;
}

bool option_applies(const option *o, const command *c) { return listed(o->commands, ' ', c->name); }

const char *option_nth(const invocation *call, const char *name, size_t n) {
    for (size_t i = 0; i < call->option_count; i++)
        if (strcmp(call->options[i].option->name, name) == 0 && n-- == 0)
            return call->options[i].value;
    return NULL;
}

const char *option_value(const invocation *call, const char *name) {
    return option_nth(call, name, 0);
}

bool option_given(const invocation *call, const char *name) {
    return option_value(call, name) != NULL;
}

/* A positive decimal number; `*rest` is what follows it. */
static bool parse_positive(const char *value, double *number, char **rest) {
    if ((!isdigit((unsigned char)*value) && *value != '.') || strpbrk(value, "xX"))
        return false;
    *number = strtod(value, rest);
    return isfinite(*number) && *number > 0;
}

bool parse_seconds(const char *value, double *seconds) {
    char *rest;
    return parse_positive(value, seconds, &rest) && (!*rest || strcmp(rest, "s") == 0);
}

bool parse_size(const char *value, size_t *bytes) {
    static const char units[] = "KMGT";
    double size;
    char *rest;
    if (!parse_positive(value, &size, &rest))
        return false;
    const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    if (unit) {
        size = ldexp(size, 10 * (int)(unit - units + 1));
        rest += strcasecmp(rest + 1, "iB") == 0 ? 2 : 1;
    }
    *bytes = size < (double)SIZE_MAX ? (size_t)ceil(size) : SIZE_MAX;
    return !*rest || strcasecmp(rest, "B") == 0;
}

static bool is_count(const char *value) {
    char *rest;
    errno = 0;
    return isdigit((unsigned char)*value) && strtol(value, &rest, 10) >= 0 && !*rest && !errno;
}

/* What the value should have been, or NULL if it will do. */
static const char *expectation(const option *o, const char *value) {
    double seconds;
    size_t bytes;
    if (strchr(o->value, '|'))
        return listed(o->value, '|', value) ? NULL : o->value;
    if (strcmp(o->value, "COUNT") == 0)
        return is_count(value) ? NULL : "a natural number";
    if (strcmp(o->value, "SECONDS") == 0)
        return parse_seconds(value, &seconds) ? NULL : "a positive number of seconds";
    if (strcmp(o->value, "SIZE") == 0)
        return parse_size(value, &bytes) ? NULL : "a positive size, such as 500M or 4G";
    if (strcmp(o->value, "NAME=VALUE") == 0)
        return *value != '=' && strchr(value, '=') ? NULL : "NAME=VALUE, such as x=5";
    return strstr(o->value, "FILE") && !*value ? "a file name" : NULL;
}

/* The row for this name, that of the command if there are several. */
static const option *find_option(const command *c, const char *name, size_t length) {
    const option *found = NULL;
    for (const option *o = options; o->name; o++)
        if (strlen(o->name) == length && strncmp(o->name, name, length) == 0 &&
            (!found || (c && option_applies(o, c))))
            found = o;
    return found;
}

/* The edit distance from the first `length` bytes of `typed`; large if either is long. */
static size_t distance(const char *typed, size_t length, const char *word) {
    enum { LONGEST = 32 };
    size_t row[LONGEST + 1];
    if (length > LONGEST)
        return LONGEST;
    for (size_t i = 0; i <= length; i++)
        row[i] = i;
    for (; *word; word++) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i <= length; i++) {
            size_t best = diagonal + (typed[i - 1] != *word);
            diagonal = row[i];
            best = row[i] + 1 < best ? row[i] + 1 : best;
            row[i] = row[i - 1] + 1 < best ? row[i - 1] + 1 : best;
        }
    }
    return row[length];
}

static bool resembles(const char *typed, size_t length, const char *word) {
    size_t shared = length < strlen(word) ? length : strlen(word);
    return (shared >= 3 && strncmp(typed, word, shared) == 0) ||
           distance(typed, length, word) <= (length > 4 ? 2U : 1U);
}

static int unknown_option(invocation *call, const char *argument, const char *name, size_t length) {
    for (const option *o = options; o->name; o++)
        if (option_applies(o, call->command) && resembles(name, length, o->name))
            return cli_usage(call, "unknown option %s; did you mean --%s?", argument, o->name);
    return cli_usage(call, "unknown option %s", argument);
}

static int unknown_command(invocation *call, const char *name) {
    for (const command *const *c = commands; *c; c++)
        if (resembles(name, strlen(name), (*c)->name))
            return cli_usage(call, "unknown command \"%s\"; did you mean %s?", name, (*c)->name);
    return cli_usage(call, "unknown command \"%s\"", name);
}

/* A lone dash is standard input, and a formula may start with a minus sign. */
static bool is_option(const char *argument) {
    if (argument[0] != '-' || !argument[1])
        return false;
    return argument[1] == '-' || (isalpha((unsigned char)argument[1]) && !strpbrk(argument, "<=>"));
}

static const char *option_name(const char *argument) {
    if (strcmp(argument, "-h") == 0)
        return "help";
    if (strcmp(argument, "-q") == 0)
        return "quiet";
    return argument[1] == '-' ? argument + 2 : argument;
}

/* Reads the option at argv[*i], and moves past its value. */
static int read_option(invocation *call, char **argv, int *i) {
    const char *name = option_name(argv[*i]);
    size_t length = strcspn(name, "=");
    const option *o = find_option(call->command, name, length);
    if (!o)
        return unknown_option(call, argv[*i], name + (*name == '-'), length - (*name == '-'));
    if (!option_applies(o, call->command))
        return cli_usage(call, "--%s does not apply to %s", o->name, call->command->name);
    const char *value = name[length] ? name + length + 1 : NULL;
    if (!o->value && value)
        return cli_usage(call, "--%s takes no value", o->name);
    if (o->value) {
        if (!value && argv[*i + 1] && strncmp(argv[*i + 1], "--", 2) != 0)
            value = argv[++*i];
        if (!value)
            return cli_usage(call, "--%s needs a value: %s", o->name, o->value);
        const char *expected = expectation(o, value);
        if (expected)
            return cli_usage(call, "--%s takes %s, not \"%s\"", o->name, expected, value);
        if (!o->repeats && option_given(call, o->name))
            return cli_usage(call, "--%s is given twice", o->name);
    }
    call->options[call->option_count++] = (given_option){o, value ? value : ""};
    return -1;
}

static int check_whole(invocation *call) {
    const command *c = call->command;
    for (size_t i = 0; conflicts[i][0]; i++)
        if (option_given(call, conflicts[i][0]) && option_given(call, conflicts[i][1]))
            return cli_usage(call, "--%s and --%s exclude each other", conflicts[i][0],
                             conflicts[i][1]);
    if (call->argument_count < c->least)
        return cli_usage(call, "too few arguments: %s takes %s", c->name, c->arguments);
    if (call->argument_count > c->most)
        return cli_usage(call, "unexpected argument \"%s\": %s takes %s", call->arguments[c->most],
                         c->name, c->arguments);
    return check_outputs(call);
}

/* Is the flag among the options? Some count even when the rest is wrong. */
static bool mentions(char **argv, const char *flag) {
    for (int i = 1; argv[i] && strcmp(argv[i], "--") != 0; i++)
        if (is_option(argv[i]) && strcmp(option_name(argv[i]), flag) == 0)
            return true;
    return false;
}

/* The index of the first word that is neither an option nor an option's value. */
static int command_index(char **argv) {
    int i = 1;
    for (; argv[i] && is_option(argv[i]); i++) {
        const char *name = option_name(argv[i]);
        const option *o = find_option(NULL, name, strlen(name));
        i += o && o->value && argv[i + 1];
    }
    return i;
}

static const command *find_command(const char *name) {
    const command *const *c = commands;
    while (*c && strcmp((*c)->name, name) != 0)
        c++;
    return *c;
}

/* Answers a call that asks about the program itself; else returns -1. */
static int describe_program(invocation *call, char **argv, const char *word) {
    bool help = mentions(argv, "help");
    if (mentions(argv, "version"))
        (void)printf("ocap %s\n", ocap_version());
    else if (mentions(argv, "man-page"))
        print_man_page();
    else if (mentions(argv, "bash-completion"))
        print_completion();
    else if (help && call->command)
        print_command_help(call->command);
    else if (help && !word)
        print_overview();
    else
        return -1;
    return flush_output(EXIT_YES);
}

int parse_command_line(invocation *call, int argc, char **argv) {
    static char help[] = "--help";
    if (argc > 1 && strcmp(argv[1], "help") == 0)
        argv[1] = help;
    call->json = mentions(argv, "json");
    int named = command_index(argv);
    call->command = argv[named] ? find_command(argv[named]) : NULL;
    int status = describe_program(call, argv, argv[named]);
    if (status >= 0)
        return status;
    if (!call->command)
        return argv[named] ? unknown_command(call, argv[named])
                           : cli_usage(call, "a command is needed, as in: ocap reach MODEL");
    call->arguments = allocate((size_t)argc * sizeof *call->arguments);
    call->options = allocate((size_t)argc * sizeof *call->options);
    bool options_ended = false;
    for (int i = 1; i < argc && status < 0; i++) {
        if (!options_ended && strcmp(argv[i], "--") == 0)
            options_ended = true;
        else if (!options_ended && is_option(argv[i]))
            status = read_option(call, argv, &i);
        else if (i != named)
            call->arguments[call->argument_count++] = argv[i];
    }
    return status < 0 ? check_whole(call) : status;
}

void invocation_free(invocation *call) {
    free((void *)call->arguments);
    free(call->options);
}
