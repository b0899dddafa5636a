#include "lang/system.h"

void system_start(process_system *sys, context *ctx, const symbolic_domain *domain, void *owner) {
    *sys = (process_system){.ctx = ctx, .domain = domain, .owner = owner};
    vector_push(&sys->initial, 0);
}

void system_free(process_system *sys) {
    for (size_t i = 0; i < sys->channels.count; i++)
        vector_free(&sys->channels.at[i].members);
    for (size_t i = 0; i < sys->locations.count; i++)
        vector_free(&sys->locations.at[i].edges);
    vector_free(&sys->variables);
    vector_free(&sys->channels);
    vector_free(&sys->processes);
    vector_free(&sys->locations);
    vector_free(&sys->edges);
    vector_free(&sys->initial);
    vector_free(&sys->locals);
    vector_free(&sys->local_values);
    arena_free(&sys->storage);
}

const char *system_string(process_system *sys, const char *string) {
    return arena_keep(&sys->storage, string);
}

bool system_has_room(process_system *sys, size_t count, size_t limit, const char *what,
                     place where) {
    return count < limit || fail(sys->ctx, where, "the model has more than %zu %s", limit, what);
}

uint32_t system_add_variable(process_system *sys, discrete variable_type, place where) {
    if (!system_has_room(sys, sys->variables.count, LIMIT_NETWORK_ITEMS, "variables", where))
        return NONE;
    variable_type.name = system_string(sys, variable_type.name);
    variable_type.slot = (uint32_t)sys->initial.count;
    vector_push(&sys->initial, 0);
    if (variable_type.rational)
        vector_push(&sys->initial, 1);
    vector_push(&sys->variables, variable_type);
    return (uint32_t)sys->variables.count - 1;
}

uint32_t system_add_local(process_system *sys, discrete variable_type, place where) {
    if (!system_has_room(sys, sys->locals.count, LIMIT_NETWORK_ITEMS, "local variables", where))
        return NONE;
    variable_type.name = system_string(sys, variable_type.name);
    variable_type.slot = (uint32_t)sys->locals.count;
    vector_push(&sys->local_values, 0);
    vector_push(&sys->locals, variable_type);
    return variable_type.slot;
}

uint32_t system_add_channel(process_system *sys, channel channel_type, place where) {
    if (!system_has_room(sys, sys->channels.count, LIMIT_NETWORK_ITEMS, "channels or actions",
                         where))
        return NONE;
    channel_type.name = system_string(sys, channel_type.name);
    vector_push(&sys->channels, channel_type);
    return (uint32_t)sys->channels.count - 1;
}

uint32_t system_add_process(process_system *sys, const char *name, place where) {
    if (!system_has_room(sys, sys->processes.count, LIMIT_PROCESSES, "automata", where))
        return NONE;
    process p = {system_string(sys, name), (uint32_t)sys->initial.count,
                 (uint32_t)sys->locations.count, 0};
    vector_push(&sys->initial, -1);
    vector_push(&sys->processes, p);
    return (uint32_t)sys->processes.count - 1;
}

uint32_t system_add_location(process_system *sys, location l, place where) {
    if (!system_has_room(sys, sys->locations.count, LIMIT_NETWORK_ITEMS, "locations", where))
        return NONE;
    l.name = system_string(sys, l.name);
    l.process = (uint32_t)sys->processes.count - 1;
    vector_last(&sys->processes).count++;
    vector_push(&sys->locations, l);
    return (uint32_t)sys->locations.count - 1;
}

bool system_add_edge(process_system *sys, edge e) {
    if (!system_has_room(sys, sys->edges.count, LIMIT_NETWORK_ITEMS, "edges", e.where))
        return false;
    vector_push(&sys->locations.at[e.from].edges, (uint32_t)sys->edges.count);
    vector_push(&sys->edges, e);
    return true;
}
