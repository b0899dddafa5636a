/* Uses libocap to find which capacities of a buffer overflow, and the largest that does.
 *
 *     cc synthesis.c $(pkg-config --cflags --libs ocap) -o synthesis && ./synthesis */
#include <ocap/ocap.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Packets arrive three at a time while fewer than ten wait, and leave two at a time. */
static const char buffer[] = "<automaton version='1'>"
                             "  <parameter name='cap'/>"
                             "  <state id='idle' initial='true'/>"
                             "  <state id='overflow' final='true'/>"
                             "  <transition from='idle' to='idle' guard='c lt 10' update='+3'/>"
                             "  <transition from='idle' to='idle' update='-2'/>"
                             "  <transition from='idle' to='overflow' guard='c > cap'/>"
                             "</automaton>";

static void print_set(const char *title, const ocap_result *result, ocap_set set) {
    char *constraint = ocap_result_constraint(result, set, OCAP_PLAIN);
    printf("%s: %s\n", title, constraint);
    free(constraint);
}

static bool study(const ocap_model *model) {
    ocap_query *query = ocap_query_reach(model);
    ocap_query_synthesize(query, OCAP_SET);
    ocap_query_synthesize(query, OCAP_COMPLEMENT);
    ocap_query_maximize(query, "cap");

    ocap_result *result = ocap_solve(query);
    bool answered = result && ocap_result_answer(result) != OCAP_UNKNOWN;
    if (answered) {
        print_set("overflows", result, OCAP_SET);
        print_set("safe", result, OCAP_COMPLEMENT);
        const char *largest;
        if (ocap_result_optimum(result, &largest) == OCAP_OPTIMUM)
            printf("the largest capacity that overflows: %s\n", largest);
    }
    ocap_result_free(result);
    ocap_query_free(query);
    return answered;
}

int main(void) {
    ocap_context *context = ocap_context_new();
    ocap_model *model = NULL;
    if (ocap_set_limits(context, 60, 0))
        model = ocap_model_parse(context, "buffer", buffer, strlen(buffer));
    bool done = model && study(model);
    if (!done)
        (void)fprintf(stderr, "%s\n", ocap_last_message(context));
    ocap_model_free(model);
    ocap_context_free(context);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
