/* Every format is first spread into one (row, column, value) an entry. */
#include "api/sparse.h"

#include <inttypes.h>

#include "api/arrays.h"
#include "api/fields.h"
#include "api/triplets.h"

enum format { CSR, CSC, COO };

static void release(const struct node *node, void *array)
{
    arena_release(node->document->arena, array);
}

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

static bool allocate_places(const struct node *node, struct triplets *entries)
{
    for (int axis = ROW; axis <= COLUMN; axis++)
        if (!(entries->place[axis] = node_allocate(node, entries->count, sizeof(int32_t))))
            return false;
    return true;
}

static bool read_entries(const struct sparse *sparse, struct triplets *entries)
{
    entries->values = read_numbers(&sparse->data_part, &entries->count);
    return entries->values && allocate_places(sparse->node, entries) &&
           (sparse->format == CSR ? read_pointers : read_indices)(
               &sparse->row_part, sparse->rows, entries->count, entries->place[ROW]) &&
           (sparse->format == CSC ? read_pointers : read_indices)(
               &sparse->column_part, sparse->cols, entries->count, entries->place[COLUMN]);
}

bool sparse_read(struct sparse *sparse)
{
    struct triplets entries;
    if (!read_entries(sparse, &entries))
        return false;
    sparse->starts =
        triplets_compress(&entries, sparse->rows, sparse->cols, sparse->node->document->arena);
    sparse->indices = entries.place[ROW];
    sparse->values = entries.values;
    return sparse->starts || node_refuse_size(sparse->node);
}
