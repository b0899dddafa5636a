#include "timed/read/source.h"

#include "io/file.h"
#include "io/formats.h"
#include "timed/initial.h"
#include "timed/read/imitator.h"

#include <string.h>

/* Replaces what is not ASCII in the comments of either language. */
static void blank_comments(char *at, const char *end) {
    char opener = 0;
    for (size_t depth = 0; at < end; at++) {
        bool opens = depth ? opener == '(' && at[0] == '(' && at[1] == '*'
                           : (at[0] == '(' && at[1] == '*') ||
                                 (at[0] == '/' && (at[1] == '*' || at[1] == '/'));
        if (opens) {
            opener = (char)(at[1] == '/' ? '\n' : at[0]);
            depth++;
            at++;
        } else if (depth && opener == '\n' && (*at == '\n' || *at == '\r')) {
            depth = 0;
        } else if (depth && opener != '\n' && at[0] == '*' &&
                   at[1] == (opener == '(' ? ')' : '/')) {
            depth--;
            at++;
        } else if (depth && *at & 0x80) {
            *at = '?';
        }
    }
}

bool timed_decode(context *ctx, const char *name, text *content) {
    /* UTF-16 and UTF-32 have zero bytes, and no mixture of code pages. */
    if (content->length && !memchr(content->at, 0, content->length))
        blank_comments(content->at, content->at + content->length);
    return file_decode(ctx, name, content);
}

timed_source *timed_source_new(context *ctx, const char *name, const char *bytes, size_t size) {
    timed_source *s = mem_zero(1, sizeof *s);
    s->ctx = ctx;
    s->language = &imitator_dialect;
    s->name = mem_string(name);
    text_bytes(&s->content, bytes, size);
    bool ok = timed_decode(ctx, s->name, &s->content);
    const char *content = text_string(&s->content);
    char first = content[strspn(content, " \t\n")];
    if (ok && !first)
        ok = fail(ctx, (place){s->name, 0, 0}, "the file is empty");
    const char *advice = format_advice_for_text(name, content, "pta");
    if (ok && advice)
        ok = fail(ctx, (place){s->name, 0, 0}, "%s", advice);
    if (ok && first == '<') {
        s->language = &uppaal_dialect;
        text_free(&s->content);
        ok = uppaal_parse(ctx, s->name, bytes, size, &s->document);
    }
    if (ok)
        return s;
    timed_source_free(s);
    return NULL;
}

void timed_source_free(timed_source *s) {
    if (!s)
        return;
    uppaal_document_free(&s->document);
    text_free(&s->content);
    vector_free(&s->included);
    arena_free(&s->storage);
    free(s->name);
    free(s);
}

/* Does a line end in this gap between tokens, with no backslash to join it to the next? */
static bool breaks_line(const char *from, const char *to) {
    for (const char *at = from; at < to; at++)
        if (*at == '\n' && (at == from || at[-1] != '\\'))
            return true;
    return false;
}

/* UPPAAL's query files hold one query a line. */
static void split_lines(arena *storage, context *ctx, passage all, passages *found) {
    lexer lx = lexer_start(ctx, &uppaal_dialect.tokens, all);
    while (lx.now.kind != LEXEME_END) {
        lexeme first = lx.now;
        do
            lexer_advance(&lx);
        while (lx.now.kind != LEXEME_END &&
               !breaks_line(lx.before.at + lx.before.length, lx.now.at));
        size_t length = (size_t)(lx.before.at + lx.before.length - first.at);
        vector_push(found, (passage){arena_string(storage, first.at, length), first.where});
    }
}

bool timed_queries(const timed_source *s, passage asked, arena *storage, passages *found) {
    asked.at = arena_keep(storage, asked.at);
    asked.where.file = arena_keep(storage, asked.where.file);
    if (asked.at && property_is_uppaal(asked.at))
        split_lines(storage, s->ctx, asked, found);
    else if (asked.at)
        vector_push(found, asked);
    for (size_t i = 0; !asked.at && i < s->document.queries.count; i++)
        if (lexer_start(s->ctx, &uppaal_dialect.tokens, s->document.queries.at[i]).now.kind !=
            LEXEME_END)
            vector_push(found, s->document.queries.at[i]);
    return found->count ||
           fail(s->ctx, (place){asked.at ? asked.where.file : s->name, 0, 0},
                "there is no property to check; name a property file, or use --query");
}

bool timed_question_open(timed_question *q, const timed_source *s, passage asked, size_t number) {
    context *ctx = s->ctx;
    *q = (timed_question){.number = number};
    passages found = {0};
    bool uppaal = !asked.at || property_is_uppaal(asked.at);
    timed_queries(s, asked, &q->storage, &found);
    q->choices = found.count;
    for (size_t i = 0; !q->number && uppaal && i < found.count; i++)
        q->number = property_unsupported(ctx, found.at[i]) ? 0 : i + 1;
    q->number = q->number ? q->number : 1;
    if (q->number > found.count) {
        fail(ctx, (place){asked.at ? asked.where.file : s->name, 0, 0},
             "there is no query %zu; the last is %zu", q->number, found.count);
    } else {
        q->asked = found.at[q->number - 1];
        property_open(ctx, q->asked, uppaal, &q->property);
    }
    vector_free(&found);
    return !stopped(ctx);
}

void timed_question_free(timed_question *q) { arena_free(&q->storage); }

/* A mistake in another query is reported when that one is asked. */
static void read_asides(network_reader *r, const timed_question *q) {
    network *net = r->net;
    for (size_t i = 0;
         i < q->other_count && !net->cycle && !net->parameters.count && !stopped(r->ctx); i++) {
        size_t bounds = net->bounds.count;
        timed_property p;
        const expr *target = q->others[i].at && property_open(r->ctx, q->others[i], true, &p)
                                 ? property_read_aside(r, &p)
                                 : NULL;
        context_clear(r->ctx);
        net->bounds.count = bounds;
        if (target && !(target->has & HAS_BOUND))
            vector_push(&net->asides, (aside_target){target, i, false});
    }
}

static network *read_network(const timed_source *s, const timed_question *q, override *overrides,
                             size_t count) {
    network *net = network_new(s->ctx);
    net->rational = s->rational;
    net->start_place = (place){s->name, 0, 0};
    network_reader r;
    reader_start(&r, net, overrides, count);
    bool ok =
        s->language == &uppaal_dialect
            ? uppaal_read(&r, &s->document)
            : imitator_read(&r, (passage){text_string(&s->content), {s->name, 1, 1}}, &s->included);
    ok = ok && (net->pinned.count || (property_read(&r, &q->property) && initial_finish(net)));
    if (ok && s->language == &uppaal_dialect)
        read_asides(&r, q);
    reader_end(&r);
    if (ok && !stopped(s->ctx))
        return net;
    network_free(net);
    return NULL;
}

network *timed_network(const timed_source *s, const timed_question *q, override *overrides,
                       size_t count) {
    network *net = read_network(s, q, overrides, count);
    VECTOR(override) all = {0};
    for (size_t i = 0; i < count; i++)
        vector_push(&all, overrides[i]);
    /* A parameter that `init` pins to a fraction is a constant, which may pin others. */
    network *kept = network_new(s->ctx);
    while (net && net->pinned.count) {
        for (size_t i = 0; i < net->pinned.count; i++) {
            override o = {network_string(kept, net->parameters.at[net->pinned.at[i].parameter]),
                          network_number(kept, net->pinned.at[i].factor), false};
            add_note(s->ctx, "'init' fixes %s at %Qd, as --set would", o.name, o.value);
            vector_push(&all, o);
        }
        network_free(net);
        net = read_network(s, q, all.at, all.count);
    }
    network_free(kept);
    vector_free(&all);
    return net;
}
