#include "api/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/number.h"
#include "api/unicode.h"

enum { LEAST_CAPACITY = 256 };

static bool grow(struct text *text, size_t extra)
{
    if (extra > SIZE_MAX / 4 - text->length)
        return false;
    size_t capacity = text->capacity ? 2 * text->capacity : LEAST_CAPACITY;
    if (capacity <= text->length + extra)
        capacity = text->length + extra + 1;
    char *bytes = realloc(text->bytes, capacity);
    if (!bytes)
        return false;
    bytes[text->length] = '\0';
    text->bytes = bytes;
    text->capacity = capacity;
    return true;
}

bool text_reserve(struct text *text, size_t extra)
{
    if (!text->failed && extra >= text->capacity - text->length)
        text->failed = !grow(text, extra);
    return !text->failed;
}

static void end_at(struct text *text, char *end)
{
    *end = '\0';
    text->length = (size_t)(end - text->bytes);
}

void text_append(struct text *text, const char *bytes, size_t length)
{
    if (text_reserve(text, length) && length)
        end_at(text, mempcpy(text->bytes + text->length, bytes, length));
}

void text_add(struct text *text, const char *string)
{
    text_append(text, string, strlen(string));
}

void text_add_integer(struct text *text, int64_t value)
{
    if (text_reserve(text, NUMBER_ROOM))
        end_at(text, number_write_integer(text->bytes + text->length, value));
}

void text_add_double(struct text *text, double value)
{
    if (text_reserve(text, NUMBER_ROOM))
        end_at(text, number_write(text->bytes + text->length, value));
}

/* Where an array's next number goes, in room that is already reserved. */
static char *next_entry(const struct text *text, size_t index)
{
    char *at = text->bytes + text->length;
    if (index > 0)
        *at++ = ',';
    return at;
}

void text_add_integers(struct text *text, const int64_t *values, size_t count)
{
    text_add(text, "[");
    for (size_t i = 0; i < count && text_reserve(text, 1 + NUMBER_ROOM); i++)
        end_at(text, number_write_integer(next_entry(text, i), values[i]));
    text_add(text, "]");
}

void text_add_doubles(struct text *text, const double *values, size_t count)
{
    text_add(text, "[");
    for (size_t i = 0; i < count && text_reserve(text, 1 + NUMBER_ROOM); i++)
        end_at(text, number_write(next_entry(text, i), values[i]));
    text_add(text, "]");
}

/* JSON would take DEL and the C1 controls as they are, but a terminal may obey them. */
static bool is_control(const unsigned char *at)
{
    return *at < ' ' || *at == 0x7F || (*at == 0xC2 && at[1] >= 0x80 && at[1] <= 0x9F);
}

/* The bytes from `string` on that need no escape. */
static size_t plain_length(const char *string)
{
    const char *at = string;
    size_t length;
    while (!is_control((const unsigned char *)at) && *at != '"' && *at != '\\' &&
           (length = utf8_length(at)))
        at += length;
    return (size_t)(at - string);
}

/* Returns the end of what it escaped. */
static const char *add_escaped(struct text *text, const char *string)
{
    const unsigned char *at = (const unsigned char *)string;
    const bool control = is_control(at);
    at += control && *at == 0xC2;
    char escape[sizeof "\\ufffd"] = {'\\', (char)*at};
    if (*at != '"' && *at != '\\')
        snprintf(escape, sizeof escape, "\\u%04x", control ? *at : 0xFFFDU);
    text_add(text, escape);
    return (const char *)at + 1;
}

void text_add_quoted(struct text *text, const char *string)
{
    text_add(text, "\"");
    while (*string) {
        size_t length = plain_length(string);
        text_append(text, string, length);
        string += length;
        if (*string)
            string = add_escaped(text, string);
    }
    text_add(text, "\"");
}

void text_clear(struct text *text)
{
    if (text->bytes)
        end_at(text, text->bytes);
}

void text_free(struct text *text)
{
    free(text->bytes);
    *text = (struct text){0};
}
