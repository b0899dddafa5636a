#include "cli/formula.h"
#include "ocap/trace.h"

#include <stdlib.h>
#include <string.h>

static unsigned flags_of(const invocation *call) {
    return (option_given(call, "strict") ? OCAP_TRACE_STRICT : 0U) |
           (option_given(call, "positions") ? OCAP_TRACE_POSITIONS : 0U) |
           (option_given(call, "plot") ? OCAP_TRACE_PLOT : 0U);
}

static int trace(invocation *call) {
    const char *file, *loop = option_value(call, "loop");
    int status = cli_formula(call, &file);
    if (status >= 0)
        return status;
    if (!loop && option_given(call, "offset"))
        return cli_usage(call, "--offset needs --loop, which names the first row that repeats");
    if (loop && (!*loop || loop[strspn(loop, "0123456789")]))
        return cli_usage(call, "--loop takes the number of a row, counted from 0, not \"%s\"",
                         loop);
    ocap_word *word = ocap_word_read(call->context, call->arguments[0]);
    if (!word)
        return cli_failure(call);
    ocap_word_column(word, option_value(call, "value"));
    if (loop)
        ocap_word_loop(word, strtoul(loop, NULL, 10), option_value(call, "offset"));
    ocap_query *query = file ? ocap_query_trace_file(word, file, flags_of(call))
                             : ocap_query_trace(word, call->arguments[1], flags_of(call));
    ocap_word_free(word);
    return cli_answer(call, query);
}

const command command_trace = {
    "trace",
    "WORD FORMULA",
    1,
    2,
    "does a log, or another data word, satisfy a formula?",
    "Checks a formula of MTL, TPTL or freeze LTL at the first row of a word, and says where it "
    "fails. Any formula is allowed, with any number of registers.\n"
    "The word is a CSV file with a header: the column named value, time, timestamp or c holds the "
    "values, which the formula calls c, and the others are propositions. Or it is a straight-line "
    "program in XML, which is checked without expanding it.\n"
    "With --loop the word is infinite, and is checked exactly.",
    "ocap trace log.csv 'G (request -> F[0,10] reply)'",
    trace};
