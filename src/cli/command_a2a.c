/* ocap a2a: the two-way automaton of a model, its words, and its bound. */
#include "cli/process.h"
#include "ocap/a2a.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int print_automaton(invocation *call, const ocap_model *model, ocap_a2a_goal goal) {
    const char *to = option_given(call, "json") ? "json" : option_value(call, "to");
    ocap_a2a_format format = to && strcmp(to, "json") == 0  ? OCAP_A2A_JSON
                             : to && strcmp(to, "dot") == 0 ? OCAP_A2A_DOT
                                                            : OCAP_A2A_TEXT;
    ocap_a2a *a2a = ocap_a2a_from_model(model, goal);
    int status = cli_print(call, a2a ? ocap_a2a_print(a2a, format) : NULL);
    ocap_a2a_free(a2a);
    return status;
}

static int print_bound(invocation *call, const ocap_model *model, ocap_a2a_goal goal) {
    char *digits = ocap_a2a_bound(model, goal);
    if (!digits)
        return cli_failure(call);
    size_t size = strlen(digits) + sizeof "{\"bound\": \"\"}\n";
    char *line = allocate(size);
    (void)snprintf(line, size, option_given(call, "json") ? "{\"bound\": \"%s\"}\n" : "%s\n",
                   digits);
    free(digits);
    return cli_print(call, line);
}

static int run(invocation *call) {
    const char *word = option_value(call, "word"), *to = option_value(call, "to");
    if (to && (word || option_given(call, "bound")))
        return cli_usage(call, "--to is the format of the automaton, which --%s does not print",
                         word ? "word" : "bound");
    if (to && option_given(call, "json") && strcmp(to, "json") != 0)
        return cli_usage(call, "--json and --to %s exclude each other", to);
    if (!word && option_given(call, "stats"))
        return cli_usage(call, "--stats needs a question: add --word, or leave it out");
    ocap_model *model = cli_model(call);
    if (!model)
        return cli_failure(call);
    ocap_a2a_goal goal = option_given(call, "buchi") ? OCAP_A2A_BUCHI : OCAP_A2A_REACH;
    int status = word ? cli_answer(call, ocap_query_a2a_word(model, goal, word))
                 : option_given(call, "bound") ? print_bound(call, model, goal)
                                               : print_automaton(call, model, goal);
    ocap_model_free(model);
    return status;
}

const command command_a2a = {
    "a2a",
    "MODEL",
    1,
    1,
    "print a model's two-way automaton, or test a word",
    "Prints the alternating two-way automaton that accepts the parameter words of the valuations "
    "with a run. In such a word, each parameter follows the blank (_) that stands for its value, "
    "counting from 0: \"_ y _ _ x\" is y = 0, x = 2.\n"
    "Guards may compare the counter only with a plain parameter or 0.",
    "ocap a2a strides.xml --word \"_ _ y _ _ _ x\"",
    run};
