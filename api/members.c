#include "api/members.h"

void separate(struct text *out)
{
    if (out->length && out->bytes[out->length - 1] != '{' && out->bytes[out->length - 1] != '[')
        text_add(out, ",");
}

void add_key(struct text *out, const char *key)
{
    separate(out);
    text_add_quoted(out, key);
    text_add(out, ":");
}

void add_double(struct text *out, const char *key, double value)
{
    add_key(out, key);
    text_add_double(out, value);
}

void add_integer(struct text *out, const char *key, int64_t value)
{
    add_key(out, key);
    text_add_integer(out, value);
}

void add_string(struct text *out, const char *key, const char *value)
{
    add_key(out, key);
    text_add_quoted(out, value);
}

void add_doubles(struct text *out, const char *key, const double *values, int64_t count)
{
    add_key(out, key);
    text_add_doubles(out, values, (size_t)count);
}

void add_integers(struct text *out, const char *key, const int64_t *values, int64_t count)
{
    add_key(out, key);
    text_add_integers(out, values, (size_t)count);
}

void add_boolean(struct text *out, const char *key, bool value)
{
    add_key(out, key);
    text_add(out, value ? "true" : "false");
}

void add_strings(struct text *out, const char *key, const char *const *values, int64_t count)
{
    add_key(out, key);
    text_add(out, "[");
    for (int64_t i = 0; i < count; i++) {
        separate(out);
        text_add_quoted(out, values[i]);
    }
    text_add(out, "]");
}
