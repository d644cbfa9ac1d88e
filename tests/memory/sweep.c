#include "tests/memory/sweep.h"

#include <check.h>
#include <inttypes.h>
#include <string.h>

#include "tests/memory/scarcity.h"

struct attempt {
    struct text outcome; /* the answer without its times, or the refusal */
    bool ran_out;
    int64_t allocations, leaked;
};

static void add_without_times(struct text *out, const struct text *answer)
{
    static const char KEY[] = "\"seconds\":";
    const char *at = answer->bytes, *end = at + answer->length, *key;
    while ((key = memmem(at, (size_t)(end - at), KEY, strlen(KEY)))) {
        text_append(out, at, (size_t)(key - at));
        at = key + strcspn(key, ",}");
    }
    text_append(out, at, (size_t)(end - at));
}

static struct attempt attempt(work_function *work, const void *input, int64_t first, int64_t last)
{
    struct text answer = {0};
    struct refusal refusal = {0};
    *scarcity = (struct scarcity){.first = first, .last = last};
    bool done = work(input, &answer, &refusal);
    struct attempt attempt = {
        .ran_out = !done && refusal.status == 503 && strstr(refusal.detail, "memory"),
        .allocations = scarcity->count,
        .leaked = scarcity->live - (answer.bytes != NULL),
    };
    scarcity->last = 0;
    if (done && answer.bytes)
        add_without_times(&attempt.outcome, &answer);
    else
        refusal_write(&refusal, &attempt.outcome);
    text_free(&answer);
    return attempt;
}

static bool are_equal(const struct text *a, const struct text *b)
{
    return a->length == b->length && memcmp(a->bytes, b->bytes, a->length) == 0;
}

/* Returns whether the work ran out of memory. */
static bool fail_some(work_function *work, const void *input, const struct text *right,
                      int64_t first, int64_t last)
{
    struct attempt tried = attempt(work, input, first, last);
    const char *which = first == last ? "alone" : "and the rest";
    ck_assert_msg(!tried.leaked, "allocation %" PRId64 " %s: %" PRId64 " blocks leaked", first,
                  which, tried.leaked);
    ck_assert_msg(tried.ran_out || are_equal(&tried.outcome, right),
                  "allocation %" PRId64 " %s: got %.600s\ninstead of %.600s", first, which,
                  tried.outcome.bytes, right->bytes);
    text_free(&tried.outcome);
    return tried.ran_out;
}

void sweep(work_function *work, const void *input, const char *expected)
{
    struct attempt right = attempt(work, input, 0, 0); /* may fill a library's caches */
    ck_assert_msg(memmem(right.outcome.bytes, right.outcome.length, expected, strlen(expected)),
                  "no %s in %.600s", expected, right.outcome.bytes);
    int64_t refusals = 0;
    for (int64_t n = 1; n <= right.allocations; n++) {
        refusals += fail_some(work, input, &right.outcome, n, n);
        refusals += fail_some(work, input, &right.outcome, n, INT64_MAX);
    }
    ck_assert_msg(refusals > 0, "no allocation was failed");
    text_free(&right.outcome);
}
