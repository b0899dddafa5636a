#include "api/query.h"

const char *ocap_version(void) { return PACKAGE_VERSION; }

ocap_context *ocap_context_new(void) { return context_new(); }

void ocap_context_free(ocap_context *ctx) { context_free(ctx); }

/* A fault too: a new call owes nothing to the last. */
static void forget_failure(context *ctx) {
    ctx->status = STATUS_OK;
    context_clear(ctx);
}

bool api_enter(context *ctx) {
    forget_failure(ctx);
    return !stopped(ctx);
}

bool api_end_aside(context *ctx, const char *missing) {
    budget_end_aside(ctx);
    if (!context_gave_up(ctx))
        return true;
    add_note(ctx, "%s: %s", missing, text_string(&ctx->message));
    context_clear(ctx);
    return false;
}

ocap_status ocap_last_status(const ocap_context *ctx) {
    return ctx->status == STATUS_OK      ? OCAP_OK
           : ctx->status == STATUS_ERROR ? OCAP_BAD_INPUT
                                         : OCAP_GAVE_UP;
}

const char *ocap_last_message(const ocap_context *ctx) {
    return ctx->status == STATUS_OK ? "" : text_string(&ctx->message);
}

bool ocap_set_limits(ocap_context *ctx, double seconds, size_t bytes) {
    forget_failure(ctx);
    budget_start(ctx, seconds > 0 ? seconds : 0, bytes);
    return ctx->status == STATUS_OK;
}

void ocap_set_threads(ocap_context *ctx, unsigned threads) { ctx->threads = threads ? threads : 1; }

void ocap_set_log(ocap_context *ctx, void (*write)(void *data, const char *line), void *data) {
    ctx->log = (debug_log){write, data};
}

void ocap_interrupt(ocap_context *ctx) { budget_stop(ctx, STOP_INTERRUPT); }

const char *ocap_stop_cause(const ocap_context *ctx) {
    static const char *const causes[] = {[STOP_NONE] = NULL,
                                         [STOP_TIME] = "time limit",
                                         [STOP_MEMORY] = "memory limit",
                                         [STOP_INTERRUPT] = "interrupt",
                                         [STOP_ASIDE] = NULL};
    return causes[atomic_load(&ctx->stop)];
}

const char *ocap_progress(const ocap_context *ctx, uint64_t *steps) {
    *steps = atomic_load(&ctx->phase_steps);
    return atomic_load(&ctx->phase);
}
