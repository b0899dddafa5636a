/* What the questions about timed automata share with the check of their runs. */
#ifndef OCAP_API_PTA_QUERY_H
#define OCAP_API_PTA_QUERY_H

#include "api/query.h"
#include "ocap/pta.h"
#include "timed/read/source.h"

struct ocap_pta {
    timed_source *source;
    VECTOR(char *) parameters;
};

typedef struct pta_query {
    const ocap_pta *model;
    timed_question question;
    bool chosen;           /* the user picked it among the queries on offer */
    ocap_pta_batch *batch; /* or NULL */
} pta_query;

/* As ocap_pta_read(), of a file that has been read. */
ocap_pta *pta_of_file(context *ctx, const char *path, const text *content);
/* The value as a string that the result owns. */
const char *pta_keep_value(ocap_result *r, mpq_srcptr value);
/* Takes over `q`, whose question has been opened. NULL if that has failed. */
ocap_query *pta_query_new(pta_query *q);

/* NULL if the query is of another kind. */
const pta_query *pta_query_of(const ocap_query *query);

/* batch.c, for a query from a batch. True if it is known to have no run; else `q` gets the
 * queries to look out for. */
bool batch_before(ocap_result *r, timed_question *q);
void batch_after(const ocap_result *r, const network *net);

#endif
