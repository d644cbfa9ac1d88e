/* Every format is first spread into one (row, column, value) an entry. Two stable counting sorts
 * then order the entries, in time linear in their number and the shape. */
#include "api/sparse.h"

#include <inttypes.h>
#include <string.h>

#include "api/arrays.h"
#include "api/fields.h"

enum format { CSR, CSC, COO };
enum axis { ROW, COLUMN };

struct entries {
    int64_t count;
    int32_t *place[2]; /* by axis */
    double *values;
};

static void release(const struct node *node, void *array)
{
    arena_release(node->document->arena, array);
}

/* ---- Reading the parts ---- */

static bool check_whole(const struct node *array, const double *numbers, int64_t index,
                        int64_t least, int64_t most, const char *reason)
{
    double number = numbers[index];
    if (number >= (double)least && number <= (double)most && number == (double)(int64_t)number)
        return true;
    struct node entry = node_entry(array, index);
    return node_refuse(&entry,
                       "is %.15g; give a whole number from %" PRId64 " to %" PRId64 ", as %s",
                       number, least, most, reason);
}

static bool read_shape(const struct node *node, struct sparse *sparse)
{
    const double *shape = NULL;
    if (!read_vector(node, (struct extent){2, "of rows and columns"}, &shape))
        return false;
    for (int axis = ROW; axis <= COLUMN; axis++)
        if (!check_whole(node, shape, axis, 1, INT32_MAX - 1, "indices have 32 bits"))
            return false;
    sparse->rows = (int64_t)shape[ROW];
    sparse->cols = (int64_t)shape[COLUMN];
    return true;
}

bool sparse_open(const struct node *node, struct sparse *sparse)
{
    *sparse = (struct sparse){.node = node};
    struct choice format = {"format", .names = {[CSR] = "csr", [CSC] = "csc", [COO] = "coo"}};
    const unsigned compressed = BIT(CSR) | BIT(CSC);
    struct node shape, indptr, indices;
    const struct field fields[] = {
        {"format", .choice = &format, .required = true},
        {"shape", .node = &shape, .required = true},
        {"indptr", .node = &indptr, .when = &format, compressed, .required = true},
        {"indices", .node = &indices, .when = &format, compressed, .required = true},
        {"row", .node = &sparse->row_part, .when = &format, BIT(COO), .required = true},
        {"col", .node = &sparse->column_part, .when = &format, BIT(COO), .required = true},
        {"data", .node = &sparse->data_part, .required = true},
        {"dataset", .lacking = LACKS_DATA_SETS},
        {0},
    };
    if (!read_fields(node, fields))
        return false;
    sparse->format = format.value;
    if (format.value != COO) {
        sparse->row_part = format.value == CSR ? indptr : indices;
        sparse->column_part = format.value == CSR ? indices : indptr;
    }
    return read_shape(&shape, sparse);
}

/* Fills `places` from an array that holds one index an entry. */
static bool read_indices(const struct node *node, int64_t side, int64_t count, int32_t *places)
{
    const double *numbers = NULL;
    if (!read_vector(node, (struct extent){count, "entry of data"}, &numbers))
        return false;
    for (int64_t e = 0; e < count; e++) {
        if (!check_whole(node, numbers, e, 0, side - 1, "indices start at 0 and fit the shape"))
            return false;
        places[e] = (int32_t)numbers[e];
    }
    release(node, (void *)numbers);
    return true;
}

/* Fills `places` from an array that says where each row or column starts. */
static bool read_pointers(const struct node *node, int64_t side, int64_t count, int32_t *places)
{
    const double *numbers = NULL;
    struct extent extent = {side + 1, "row of a csr or column of a csc matrix, and one more"};
    if (!read_vector(node, extent, &numbers))
        return false;
    int64_t e = 0;
    for (int64_t i = 0; i <= side; i++) {
        if (!check_whole(node, numbers, i, i == side ? count : e, i == 0 ? 0 : count,
                         "indptr rises from 0 to the length of data"))
            return false;
        for (; e < (int64_t)numbers[i]; e++)
            places[e] = (int32_t)(i - 1);
    }
    release(node, (void *)numbers);
    return true;
}

static bool allocate_places(const struct node *node, struct entries *entries)
{
    for (int axis = ROW; axis <= COLUMN; axis++)
        if (!(entries->place[axis] = node_allocate(node, entries->count, sizeof(int32_t))))
            return false;
    return true;
}

static bool read_entries(const struct sparse *sparse, struct entries *entries)
{
    entries->values = read_numbers(&sparse->data_part, &entries->count);
    return entries->values && allocate_places(sparse->node, entries) &&
           (sparse->format == CSR ? read_pointers : read_indices)(
               &sparse->row_part, sparse->rows, entries->count, entries->place[ROW]) &&
           (sparse->format == CSC ? read_pointers : read_indices)(
               &sparse->column_part, sparse->cols, entries->count, entries->place[COLUMN]);
}

/* ---- Ordering ---- */

static bool is_sorted_by(const struct entries *entries, enum axis first, enum axis second)
{
    const int32_t *major = entries->place[first];
    const int32_t *minor = entries->place[second];
    for (int64_t e = 1; e < entries->count; e++)
        if (major[e] < major[e - 1] || (major[e] == major[e - 1] && minor[e] < minor[e - 1]))
            return false;
    return true;
}

/* Where each of the `side` keys would start if the entries were sorted by it, and their end. */
static int64_t *find_starts(const struct node *node, const int32_t *keys, int64_t count,
                            int64_t side)
{
    int64_t *starts = node_allocate(node, side + 1, sizeof *starts);
    if (!starts)
        return NULL;
    memset(starts, 0, (size_t)(side + 1) * sizeof *starts);
    for (int64_t e = 0; e < count; e++)
        starts[keys[e] + 1]++;
    for (int64_t i = 0; i < side; i++)
        starts[i + 1] += starts[i];
    return starts;
}

static bool sort_by(const struct node *node, struct entries *entries, enum axis axis, int64_t side)
{
    if (is_sorted_by(entries, axis, axis))
        return true;
    struct entries sorted = {.count = entries->count};
    int64_t *next = find_starts(node, entries->place[axis], entries->count, side);
    sorted.values = next ? node_allocate(node, sorted.count, sizeof *sorted.values) : NULL;
    if (!sorted.values || !allocate_places(node, &sorted))
        return false;
    for (int64_t e = 0; e < entries->count; e++) {
        int64_t to = next[entries->place[axis][e]]++;
        sorted.place[ROW][to] = entries->place[ROW][e];
        sorted.place[COLUMN][to] = entries->place[COLUMN][e];
        sorted.values[to] = entries->values[e];
    }
    release(node, next);
    release(node, entries->place[ROW]);
    release(node, entries->place[COLUMN]);
    release(node, entries->values);
    *entries = sorted;
    return true;
}

static void sum_duplicates(struct entries *entries)
{
    int32_t *row = entries->place[ROW];
    int32_t *column = entries->place[COLUMN];
    int64_t kept = 0;
    for (int64_t e = 0; e < entries->count;) {
        row[kept] = row[e];
        column[kept] = column[e];
        double sum = 0;
        for (; e < entries->count && row[e] == row[kept] && column[e] == column[kept]; e++)
            sum += entries->values[e];
        entries->values[kept] = sum;
        kept += sum != 0;
    }
    entries->count = kept;
}

bool sparse_read(struct sparse *sparse)
{
    const struct node *node = sparse->node;
    struct entries entries;
    if (!read_entries(sparse, &entries))
        return false;
    if (!is_sorted_by(&entries, COLUMN, ROW) && !(sort_by(node, &entries, ROW, sparse->rows) &&
                                                  sort_by(node, &entries, COLUMN, sparse->cols)))
        return false;
    sum_duplicates(&entries);
    sparse->starts = find_starts(node, entries.place[COLUMN], entries.count, sparse->cols);
    sparse->indices = entries.place[ROW];
    sparse->values = entries.values;
    release(node, entries.place[COLUMN]);
    return sparse->starts != NULL;
}
