/* Syntax trees, and the one parser of their expressions, which a table of operators drives. */
#ifndef OCAP_LANG_SYNTAX_H
#define OCAP_LANG_SYNTAX_H

#include "base/limits.h"
#include "io/scanner.h"

typedef enum associativity { GROUPS_LEFT, GROUPS_RIGHT, GROUPS_NEVER } associativity;

/* A table of these ends with a level of 0. */
typedef struct syntax_operator {
    const char *spellings; /* parted by spaces */
    int level;             /* a higher one binds tighter; of a prefix, the least in its operand */
    int meaning;           /* of the language's choice */
    associativity groups;
} syntax_operator;

/* Above the level of every infix operator. */
enum { LEVEL_PRIMARY = 100 };

/* Each comment lists the children. Those in brackets may be NULL. */
typedef enum syntax_kind {
    SYNTAX_NUMBER,
    SYNTAX_NAME,
    SYNTAX_STRING,
    SYNTAX_PREFIX,      /* operand */
    SYNTAX_POSTFIX,     /* operand */
    SYNTAX_INFIX,       /* left, right */
    SYNTAX_CHOICE,      /* test, yes, no */
    SYNTAX_INDEX,       /* array, subscript; or in a type: element, size */
    SYNTAX_MEMBER,      /* whole; the token names the member */
    SYNTAX_CALL,        /* callee, arguments... */
    SYNTAX_LIST,        /* items... */
    SYNTAX_AT,          /* process; the token names its location */
    SYNTAX_QUANTIFIER,  /* declaration, body; the operator joins the bodies */
    SYNTAX_RANGE,       /* a type: low and high, or a size alone */
    SYNTAX_QUALIFIED,   /* type; the token is the qualifier */
    SYNTAX_TYPEDEF,     /* type; the token is the name */
    SYNTAX_DECLARATION, /* type, [value]; the token is the name */
    SYNTAX_RECORD,      /* a type: declarations... */
    SYNTAX_FUNCTION,    /* type, list of declarations, block; the token is the name */
    SYNTAX_BLOCK,       /* declarations and statements... */
    SYNTAX_IF,          /* test, statement, [statement] */
    SYNTAX_LOOP,        /* [test], [step], statement */
    SYNTAX_DO,          /* likewise, but the statement comes before the first test */
    SYNTAX_FOR_EACH,    /* declaration, statement */
    SYNTAX_RETURN,      /* [value] */
    SYNTAX_ASSERT,      /* test */
    SYNTAX_OWN          /* and above: for a language's own use */
} syntax_kind;

/* No deeper than LIMIT_NESTING, where a chain such as `a + b - c` is one level however long it is:
 * a walk must not recur on the left operand of an infix node. Tokens point into the parsed text. */
typedef struct syntax {
    int kind;
    lexeme token;
    const syntax_operator *op;
    uint32_t count, depth;
    const struct syntax *const *children;
} syntax;

typedef VECTOR(const syntax *) syntaxes;

typedef struct syntax_parser syntax_parser;

/* Any member may be left out. */
typedef struct syntax_grammar {
    const syntax_operator *prefix, *infix, *postfix;
    int choice_level; /* of `a ? b : c` */
    bool subscripts, members, calls;
    /* Parses an operand of the language's own, or gives NULL and takes no token. */
    const syntax *(*primary)(syntax_parser *p);
    /* The operator that is implied before the present token, as in `2 x`, or NULL. */
    const syntax_operator *(*implied)(syntax_parser *p);
} syntax_grammar;

struct syntax_parser {
    lexer *lx;
    const syntax_grammar *grammar;
    arena *storage; /* of the trees */
    void *owner;    /* for the hooks */
    size_t depth;
};

/* All that follows gives NULL once anything has failed, so a caller need only check at its end. */

/* An expression with no operator below the level outside parentheses. */
const syntax *parse_level(syntax_parser *p, int level);
static inline const syntax *parse_expression(syntax_parser *p) { return parse_level(p, 1); }
/* Calls `part` one level of nesting deeper. Every cycle of calls must pass here or above. */
const syntax *parse_nested(syntax_parser *p, const syntax *(*part)(syntax_parser *p));
/* Items parted by any of the separators, up to and including `closer`. NULL stands for the end. */
const syntax *parse_list(syntax_parser *p, const syntax *(*item)(syntax_parser *p),
                         const char *separators, const char *closer);

/* A copy of `made`, and of its children's list. */
const syntax *syntax_copy(syntax_parser *p, syntax made);
/* A node with these children, of which there is at least one. */
#define SYNTAX(p, kind, token, op, ...)                                                            \
    syntax_copy(p, (syntax){kind, token, op,                                                       \
                            sizeof(const syntax *[]){__VA_ARGS__} / sizeof(syntax *), 0,           \
                            (const syntax *[]){__VA_ARGS__}})
/* A node with the items as its children. It frees the list. */
const syntax *syntax_of_list(syntax_parser *p, int kind, lexeme token, syntaxes *items);
/* Takes the present token as a node with no children. */
const syntax *syntax_leaf(syntax_parser *p, int kind);
/* Fails past LIMIT_NESTING. */
bool within_nesting(context *ctx, size_t depth, place where);
/* The place of the tree's first token, parentheses aside. */
place syntax_start(const syntax *s);
/* The first operand of a chain. Its infix nodes go to `links`, the last to apply first. */
const syntax *syntax_chain(const syntax *s, syntaxes *links);
/* A chain is bound from the left until it is this deep, and then regrouped where that is exact. */
enum { CHAIN_DEPTH = LIMIT_NESTING - 100 };

#endif
