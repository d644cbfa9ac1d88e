#include "api/data/csv/reader.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool reader_lacks_memory(struct reader *reader)
{
    const struct arena *arena = &reader->stored->arena;
    if (arena->used <= arena->limit)
        return refuse_for_memory(reader->refusal);
    return refuse(reader->refusal, 413, "",
                  "the table needs at least %.0f bytes of memory, and the limit is %.0f; "
                  "leave out rows or columns, or raise --max-job-memory",
                  arena->used, arena->limit);
}

void *reader_take(struct reader *reader, double bytes)
{
    void *memory = arena_take(&reader->stored->arena, bytes);
    if (!memory)
        reader_lacks_memory(reader);
    return memory;
}

bool reader_say(struct reader *reader, const char **message, const char *format, ...)
{
    char text[sizeof reader->refusal->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    size_t size = strlen(text) + 1;
    char *kept = reader_take(reader, (double)size);
    if (kept)
        *message = memcpy(kept, text, size);
    return kept != NULL;
}

bool refuse_open_quote(struct reader *reader, const struct scanner *scanner, int64_t position)
{
    return refuse(reader->refusal, 422, "",
                  "line %" PRId64 ", column %" PRId64
                  ": the quote that opens %s is not closed where "
                  "a cell ends; close it, and write a quote within a cell as two",
                  scanner->line, position + 1,
                  excerpt(scanner->at, (size_t)(scanner->end - scanner->at)).text);
}

const char *spelling_at(const struct column *column, int64_t row)
{
    return column->spelled[row] < 0 ? "" : spelling(&column->spellings, column->spelled[row]);
}

struct value value_at(const struct column *column, int64_t row)
{
    if (column->spelled && row >= column->spelled_from) {
        const char *text = spelling_at(column, row);
        return value_read(text, strlen(text));
    }
    struct reading reading = {.number = column->numbers[row]};
    if (isnan(reading.number))
        return (struct value){.kind = KIND_MISSING};
    return (struct value){KIND_NUMBER, DECIMAL_STYLES, DECIMAL_STYLES, .as = {reading, reading}};
}
