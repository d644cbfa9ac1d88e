#include "tests/memory/bodies.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/unit/api/jobs.h"

/* From -1 to 1, in eighths of eighths, which are short to write. */
static double draw(int i, int k)
{
    uint64_t state = (uint64_t)i << 32 | (uint32_t)k;
    return (double)(next_random(&state) % 129) / 64 - 1;
}

static double correlated(int i, int k)
{
    return (draw(i, k) + draw(i, -1)) / 2;
}

static double real(int i, int k)
{
    return (draw(k, i) + draw(k, 1) + draw(k, -2)) / 4;
}

static double label(int i, int k)
{
    return real(i, k) > 0;
}

static double count(int i, int k)
{
    return floor(2.5 + 2 * real(i, k));
}

static double gram(int i, int k)
{
    return ldexp(1, -abs(i - k));
}

static double one(int i, int k)
{
    return abs(i - k) <= 1;
}

static double peak(int i, int k)
{
    return ldexp(1, -abs(i - 2) - abs(k - 2));
}

typedef double entry_function(int i, int k);

static void add_row(struct text *out, entry_function *entry, int i, int length)
{
    for (int k = 0; k < length; k++) {
        text_add(out, k ? "," : "[");
        text_add_double(out, entry(i, k));
    }
    text_add(out, "]");
}

static void add_vector(struct text *out, entry_function *entry, int m, int n)
{
    add_row(out, entry, n, m);
}

static void add_rows(struct text *out, entry_function *entry, int m, int n)
{
    for (int i = 0; i < m; i++) {
        text_add(out, i ? "," : "[");
        add_row(out, entry, i, n);
    }
    text_add(out, "]");
}

/* Column k has the rows k - 1 to k + 1: within a square matrix, and else wrapped around. */
static void add_coo(struct text *out, entry_function *entry, int m, int n)
{
    static const char *const parts[] = {"],\"row\":[", "],\"col\":[", "],\"data\":["};
    text_add(out, "{\"format\":\"coo\",\"shape\":[");
    text_add_integer(out, m);
    text_add(out, ",");
    text_add_integer(out, n);
    int corner = m == n;
    for (int part = 0; part < COUNT_OF(parts); part++) {
        for (int j = corner; j < 3 * n - corner; j++) {
            int k = j / 3, i = (k + j % 3 - 1 + m) % m;
            text_add(out, j == corner ? parts[part] : ",");
            text_add_double(out, (double[]){i, k, entry(i, k)}[part]);
        }
    }
    text_add(out, "]}");
}

static const struct filler {
    const char *name;
    void (*add)(struct text *out, entry_function *entry, int m, int n);
    entry_function *entry;
} fillers[] = {
    {"<ones ", add_coo, one},        {"<dense ", add_rows, correlated},
    {"<sparse ", add_coo, draw},     {"<gram ", add_rows, gram},
    {"<band ", add_coo, gram},       {"<peak ", add_rows, peak},
    {"<reals ", add_vector, real},   {"<labels ", add_vector, label},
    {"<counts ", add_vector, count},
};

/* Returns the place of the closing bracket. */
static const char *fill(struct text *out, const char *at)
{
    const struct filler *filler = fillers;
    while (strncmp(at, filler->name, strlen(filler->name)) != 0)
        ck_assert_msg(++filler < fillers + COUNT_OF(fillers), "no filler for %.20s", at);
    char *end;
    int m = (int)strtol(at + strlen(filler->name), &end, 10);
    int n = (int)strtol(end, &end, 10);
    filler->add(out, filler->entry, m, n);
    return end;
}

struct text body_from(const char *pattern)
{
    struct text body = {0};
    for (const char *at = pattern; *at; at++) {
        if (*at == '<')
            at = fill(&body, at);
        else
            text_append(&body, *at == '`' ? "\"" : at, 1);
    }
    return body;
}
