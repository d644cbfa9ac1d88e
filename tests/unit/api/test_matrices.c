/* Dense and sparse text against the matrix that it was written from. */
#include <string.h>

#include "api/arrays.h"
#include "api/sparse.h"
#include "tests/unit/api/jobs.h"
#include "tests/unit/suite.h"

enum { MAX_SIDE = 150, MAX_ENTRIES = 60, TRIALS = 60 };

struct expected {
    int64_t rows, cols;
    double values[MAX_SIDE * MAX_SIDE]; /* by column */
};

static void check_text(struct text *text, bool (*check)(const struct node *, void *),
                       struct expected *expected)
{
    struct arena arena = {.limit = TEST_MEMORY};
    struct refusal refusal = {0};
    ck_assert_msg(document_read(text->bytes, text->length, &arena, &refusal, check, expected), "%s",
                  refusal.detail);
    arena_free(&arena);
    text_free(text);
}

static size_t bytes_of(const struct expected *expected)
{
    return (size_t)(expected->rows * expected->cols) * sizeof(double);
}

static bool check_dense(const struct node *root, void *context)
{
    const struct expected *expected = context;
    struct rows rows;
    const double *values = rows_open(root, &rows) ? rows_read_by_column(&rows) : NULL;
    if (!values)
        return false;
    ck_assert(rows.count == expected->rows && rows.length == expected->cols);
    ck_assert_uint_eq((uintptr_t)values % 64, 0);
    return memcmp(values, expected->values, bytes_of(expected)) == 0;
}

START_TEST(rows_become_aligned_columns_at_every_height)
{
    static struct expected e;
    uint64_t state = 1;
    for (e.rows = 1; e.rows <= MAX_SIDE; e.rows++) {
        e.cols = 1 + (int64_t)(next_random(&state) % 20);
        struct text text = {0};
        for (int64_t i = 0; i < e.rows; i++) {
            double row[MAX_SIDE];
            for (int64_t k = 0; k < e.cols; k++)
                e.values[i + k * e.rows] = row[k] = (double)(int64_t)next_random(&state) / 7e18;
            text_add(&text, i ? " ,\r\n\t" : "[ ");
            text_add_doubles(&text, row, (size_t)e.cols);
        }
        text_add(&text, " ]");
        check_text(&text, check_dense, &e);
    }
}

static bool check_sparse(const struct node *root, void *context)
{
    const struct expected *expected = context;
    struct sparse s;
    if (!sparse_open(root, &s) || !sparse_read(&s))
        return false;
    ck_assert(s.rows == expected->rows && s.cols == expected->cols && s.starts[0] == 0);
    static double values[MAX_SIDE * MAX_SIDE];
    memset(values, 0, bytes_of(expected));
    for (int64_t k = 0; k < s.cols; k++) {
        for (int64_t e = s.starts[k]; e < s.starts[k + 1]; e++) {
            ck_assert(s.values[e] != 0 && (e == s.starts[k] || s.indices[e - 1] < s.indices[e]));
            values[s.indices[e] + k * s.rows] = s.values[e];
        }
    }
    return memcmp(values, expected->values, bytes_of(expected)) == 0;
}

/* `major` is the axis that indptr runs along: 0 for rows, 1 for columns. */
static const struct {
    const char *start, *between;
    int major;
    bool is_compressed;
} formats[] = {
    {"{\"format\":\"csr\",\"indptr\":", ",\"indices\":", 0, true},
    {"{\"format\":\"csc\",\"indptr\":", ",\"indices\":", 1, true},
    {"{\"format\":\"coo\",\"row\":", ",\"col\":", 0, false},
};

/* Values of unlike sizes, so that a sum in another order has other bits. */
static const double addends[] = {1, -1, 0, 0.1, 1e16, -1e16, 3};

static void write_random_sparse(struct text *text, int format, uint64_t *state, struct expected *e)
{
    const int major = formats[format].major;
    const int64_t shape[] = {e->rows, e->cols};
    int64_t place[2][MAX_ENTRIES], indptr[MAX_SIDE + 1] = {0};
    double data[MAX_ENTRIES];
    size_t count = next_random(state) % MAX_ENTRIES;
    memset(e->values, 0, bytes_of(e));
    for (size_t j = 0; j < count; j++) {
        for (int axis = 0; axis < 2; axis++)
            place[axis][j] = (int64_t)(next_random(state) % (uint64_t)shape[axis]);
        if (formats[format].is_compressed)
            place[major][j] = (int64_t)(j * j) * shape[major] / (int64_t)(count * count);
        for (int64_t i = place[major][j] + 1; i <= shape[major]; i++)
            indptr[i]++;
        data[j] = addends[next_random(state) % COUNT_OF(addends)];
        e->values[place[0][j] + place[1][j] * e->rows] += data[j];
    }
    text_add(text, formats[format].start);
    if (formats[format].is_compressed)
        text_add_integers(text, indptr, (size_t)shape[major] + 1);
    else
        text_add_integers(text, place[major], count);
    text_add(text, formats[format].between);
    text_add_integers(text, place[1 - major], count);
    text_add(text, ",\"data\":");
    text_add_doubles(text, data, count);
    text_add(text, ",\"shape\":");
    text_add_integers(text, shape, 2);
    text_add(text, "}");
}

START_TEST(sparse_entries_are_sorted_and_summed_in_the_order_given)
{
    static struct expected e;
    uint64_t state = 2;
    for (int trial = 0; trial < TRIALS; trial++) {
        e.rows = 1 + (int64_t)(next_random(&state) % 9);
        e.cols = 1 + (int64_t)(next_random(&state) % 9);
        struct text text = {0};
        write_random_sparse(&text, _i, &state, &e);
        check_text(&text, check_sparse, &e);
    }
}

SUITE(matrices)
{
    tcase_add_test(tests, rows_become_aligned_columns_at_every_height);
    tcase_add_loop_test(tests, sparse_entries_are_sorted_and_summed_in_the_order_given, 0,
                        COUNT_OF(formats));
}
