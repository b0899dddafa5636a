/* A thread watches the clock and the memory, so that a poll is one load. */
#include "base/context.h"

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

struct watch {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    bool ended;
    double deadline;
    double aside_deadline; /* 0 outside an aside */
};

enum { TICK_NANOSECONDS = 10000000, NANOSECONDS = 1000000000, WATCH_STACK = 256 * 1024 };

double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / NANOSECONDS;
}

static size_t resident_bytes(void) {
    char line[128] = {0};
    int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    ssize_t length = read(file, line, sizeof line - 1);
    close(file);
    if (length <= 0)
        return 0;
    char *second = NULL;
    (void)strtoul(line, &second, 10);
    return strtoul(second, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE);
}

static void halt_extensions(context *ctx, bool halted) {
    for (int slot = 0; slot < EXTENSION_COUNT; slot++) {
        void *data = ctx->extensions[slot].data;
        if (data && ctx->extensions[slot].halt)
            ctx->extensions[slot].halt(data, halted);
    }
}

void budget_stop(context *ctx, stop_cause cause) {
    int seen = atomic_load(&ctx->stop);
    while ((seen == STOP_NONE || seen == STOP_ASIDE) &&
           !atomic_compare_exchange_weak(&ctx->stop, &seen, (int)cause))
        continue;
    halt_extensions(ctx, true);
}

static void *watch_over(void *data) {
    context *ctx = data;
    struct watch *w = ctx->watch;
    pthread_mutex_lock(&w->lock);
    while (!w->ended) {
        if (ctx->seconds > 0 && seconds_now() >= w->deadline)
            budget_stop(ctx, STOP_TIME);
        size_t resident = ctx->memory_bytes ? resident_bytes() : 0;
        if (resident > ctx->memory_bytes)
            budget_stop(ctx, STOP_MEMORY);
        if (w->aside_deadline > 0 &&
            (seconds_now() >= w->aside_deadline || resident > ctx->memory_bytes / 4 * 3))
            budget_stop(ctx, STOP_ASIDE);
        struct timespec until;
        clock_gettime(CLOCK_MONOTONIC, &until);
        until.tv_nsec += TICK_NANOSECONDS;
        until.tv_sec += until.tv_nsec / NANOSECONDS;
        until.tv_nsec %= NANOSECONDS;
        pthread_cond_timedwait(&w->wake, &w->lock, &until);
    }
    pthread_mutex_unlock(&w->lock);
    return NULL;
}

static void watch_free(context *ctx) {
    pthread_cond_destroy(&ctx->watch->wake);
    pthread_mutex_destroy(&ctx->watch->lock);
    free(ctx->watch);
    ctx->watch = NULL;
}

/* The thread blocks all signals: they are the program's. */
static bool watch_launch(context *ctx) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, WATCH_STACK);
    int error = pthread_create(&ctx->watch->thread, &attributes, watch_over, ctx);
    if (error)
        error = pthread_create(&ctx->watch->thread, NULL, watch_over, ctx);
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error == 0;
}

static void watch_start(context *ctx) {
    struct watch *w = ctx->watch = mem_zero(1, sizeof *w);
    w->deadline = seconds_now() + ctx->seconds;
    pthread_mutex_init(&w->lock, NULL);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&w->wake, &monotonic);
    pthread_condattr_destroy(&monotonic);
    if (!watch_launch(ctx)) {
        watch_free(ctx);
        give_up(ctx, "the system refused the thread that enforces the limits");
    }
}

static bool has_limits(const context *ctx) { return ctx->seconds > 0 || ctx->memory_bytes; }

void budget_start(context *ctx, double seconds, size_t memory_bytes) {
    budget_end(ctx);
    ctx->seconds = seconds;
    ctx->memory_bytes = memory_bytes;
    atomic_store(&ctx->stop, STOP_NONE);
    halt_extensions(ctx, false);
    if (has_limits(ctx))
        watch_start(ctx);
}

void budget_end(context *ctx) {
    struct watch *w = ctx->watch;
    if (!w)
        return;
    pthread_mutex_lock(&w->lock);
    w->ended = true;
    pthread_cond_signal(&w->wake);
    pthread_mutex_unlock(&w->lock);
    pthread_join(w->thread, NULL);
    watch_free(ctx);
}

void budget_begin_aside(context *ctx, double seconds) {
    if (!ctx->watch)
        watch_start(ctx);
    struct watch *w = ctx->watch;
    if (!w)
        return;
    pthread_mutex_lock(&w->lock);
    double now = seconds_now(), half = (w->deadline - now) / 2;
    w->aside_deadline = now + (ctx->seconds > 0 && half < seconds ? half : seconds);
    pthread_mutex_unlock(&w->lock);
}

void budget_end_aside(context *ctx) {
    struct watch *w = ctx->watch;
    if (!w)
        return;
    pthread_mutex_lock(&w->lock);
    w->aside_deadline = 0;
    pthread_mutex_unlock(&w->lock);
    if (!has_limits(ctx))
        budget_end(ctx);
    int aside = STOP_ASIDE;
    if (!atomic_compare_exchange_strong(&ctx->stop, &aside, STOP_NONE))
        return;
    halt_extensions(ctx, false);
    if (budget_spent(ctx)) /* a real stop came in between */
        halt_extensions(ctx, true);
}

bool budget_record(context *ctx) {
    int cause = atomic_load(&ctx->stop);
    if (cause == STOP_TIME)
        give_up(ctx, "the time limit of %g s ran out", ctx->seconds);
    else if (cause == STOP_MEMORY && ctx->memory_bytes < (size_t)1024 * 1024)
        give_up(ctx, "the memory limit of %zu bytes was reached", ctx->memory_bytes);
    else if (cause == STOP_MEMORY)
        give_up(ctx, "the memory limit of %g MiB was reached",
                (double)ctx->memory_bytes / (1024 * 1024));
    else if (cause == STOP_INTERRUPT)
        give_up(ctx, "interrupted");
    else if (cause == STOP_ASIDE)
        give_up(ctx, "that check used up its share of time or memory");
    return cause != STOP_NONE;
}
