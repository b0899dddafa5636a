#include "engine/galil/arrivals.h"

/* The flights that the stages before `time` started. */
static uint32_t flights_before(const sweep *w, uint32_t time) {
    return time >= sweep_end(w) ? (uint32_t)w->flights.count
           : time <= w->start   ? 0
                                : w->stages.at[time - w->start].flights;
}

void sweep_arrivals(const sweep *w, const stage *st, configs *found) {
    uint32_t time = st ? w->start + (uint32_t)(st - w->stages.at) : sweep_end(w);
    for (size_t i = 0; i < (st ? st->arrivals : w->next.count); i++)
        vector_push(found, st ? w->log.at[st->begin + i] : w->next.at[i]);
    for (uint32_t i = flights_before(w, time < w->longest ? 0 : time - w->longest);
         i < flights_before(w, time); i++) {
        const flight *f = &w->flights.at[i];
        if (f->end.level > time)
            vector_push(found, (config){w->gap->chains->inner.at[flight_place(f, time)], time,
                                        f->end.parent});
        else if (f->end.level == time && !st)
            vector_push(found, f->end);
    }
}

/* A flight passes consecutive places at consecutive times, so whole words go from the one set to
 * the other. */
static void follow_flights(const sweep *w, const bits *from, bits *into, bool into_times) {
    for (uint32_t time = w->start + 1, i = 0; time < sweep_end(w); time++) {
        for (; i < flights_before(w, time); i++) {
            const flight *f = &w->flights.at[i];
            uint32_t at = flight_place(f, time);
            uint32_t end = f->end.level < sweep_end(w) ? f->end.level : sweep_end(w);
            bits_unite_range(into, into_times ? time : at, from, into_times ? at : time,
                             end - time);
        }
    }
}

bits *arrival_times(const sweep *w, bool (*wanted)(const void *, uint32_t), const void *data) {
    bits *times = bits_new(sweep_end(w));
    if (w->flights.count) {
        const indices *inner = &w->gap->chains->inner;
        bits *places = bits_new(inner->count);
        for (size_t i = 0; i < inner->count; i++)
            if (wanted(data, inner->at[i]))
                bits_set(places, i);
        follow_flights(w, places, times, true);
        free(places);
    }
    for (uint32_t time = w->start; time < sweep_end(w); time++) {
        const stage *st = &w->stages.at[time - w->start];
        for (uint32_t i = 0; i < st->arrivals && !bits_has(times, time); i++)
            if (wanted(data, w->log.at[st->begin + i].state))
                bits_set(times, time);
    }
    return times;
}

void arrival_states(const sweep *w, const bits *times, bits *states) {
    if (w->flights.count) {
        const indices *inner = &w->gap->chains->inner;
        bits *places = bits_new(inner->count);
        follow_flights(w, times, places, false);
        BITS_EACH (i, places, bits_words(inner->count))
            bits_set(states, inner->at[i]);
        free(places);
    }
    for (uint32_t time = w->start; time < sweep_end(w); time++) {
        const stage *st = &w->stages.at[time - w->start];
        for (uint32_t i = 0; bits_has(times, time) && i < st->arrivals; i++)
            bits_set(states, w->log.at[st->begin + i].state);
    }
}
