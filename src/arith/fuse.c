#include "arith/fuse.h"

#include "base/memory.h"

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <time.h>

#define LOOK_SECONDS 0.005
#define NANO 1e-9

struct fuse {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t removal;
    bool removed;
    clockid_t clock;
    double end;
    void (*blow)(void *data);
    void *data;
};

static double reading(clockid_t clock) {
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * NANO;
}

static void *burn(void *data) {
    fuse *f = data;
    pthread_mutex_lock(&f->lock);
    while (!f->removed && reading(f->clock) < f->end) {
        double next = reading(CLOCK_REALTIME) + LOOK_SECONDS;
        struct timespec until = {.tv_sec = (time_t)next};
        until.tv_nsec = (long)((next - (double)until.tv_sec) / NANO);
        pthread_cond_timedwait(&f->removal, &f->lock, &until);
    }
    if (!f->removed)
        f->blow(f->data);
    pthread_mutex_unlock(&f->lock);
    return NULL;
}

fuse *fuse_light(double seconds, void (*blow)(void *data), void *data) {
    fuse *f = mem_alloc(1, sizeof *f);
    *f = (fuse){.lock = PTHREAD_MUTEX_INITIALIZER,
                .removal = PTHREAD_COND_INITIALIZER,
                .blow = blow,
                .data = data};
    bool lit = pthread_getcpuclockid(pthread_self(), &f->clock) == 0;
    if (lit) {
        f->end = reading(f->clock) + seconds;
        sigset_t blocked, usual; /* signals are the program's */
        sigfillset(&blocked);
        pthread_sigmask(SIG_SETMASK, &blocked, &usual);
        lit = pthread_create(&f->thread, NULL, burn, f) == 0;
        pthread_sigmask(SIG_SETMASK, &usual, NULL);
    }
    if (lit)
        return f;
    free(f);
    return NULL;
}

void fuse_remove(fuse *f) {
    if (!f)
        return;
    pthread_mutex_lock(&f->lock);
    f->removed = true;
    pthread_cond_signal(&f->removal);
    pthread_mutex_unlock(&f->lock);
    pthread_join(f->thread, NULL);
    pthread_cond_destroy(&f->removal);
    pthread_mutex_destroy(&f->lock);
    free(f);
}
