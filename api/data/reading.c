#include "api/data/reading.h"

#include <stdarg.h>
#include <stdio.h>

bool reading_refuse(const struct reading *reading, const char *format, ...)
{
    char detail[sizeof reading->refusal->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    return refuse(reading->refusal, 422, "", "%s", detail);
}

bool reading_refuse_size(const struct reading *reading)
{
    const struct arena *arena = reading->arena;
    if (arena->used <= arena->limit)
        return refuse_for_memory(reading->refusal);
    return refuse(reading->refusal, 413, "",
                  "reading the file takes %.0f bytes of memory or more, past the limit of %.0f; "
                  "send a smaller file, or raise --max-job-memory",
                  arena->used, arena->limit);
}

void *reading_allocate(const struct reading *reading, double count, size_t size)
{
    void *array = arena_take(reading->arena, count * (double)size);
    if (!array)
        reading_refuse_size(reading);
    return array;
}

bool reading_compress(const struct reading *reading, struct triplets *triplets,
                      struct dataset *dataset)
{
    dataset->starts = triplets_compress(triplets, dataset->rows, dataset->cols, reading->arena);
    dataset->indices = triplets->place[ROW];
    dataset->values = triplets->values;
    return dataset->starts || reading_refuse_size(reading);
}
