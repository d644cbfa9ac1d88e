#include "api/data/csv/wording.h"

#include <stdio.h>
#include <string.h>

struct excerpt excerpt(const char *text, size_t length)
{
    struct excerpt shown = {"\""};
    const unsigned char *bytes = (const unsigned char *)text;
    size_t kept = length, most = sizeof shown.text - sizeof "\"...\"";
    if (kept > most)
        for (kept = most; kept > 0 && (bytes[kept] & 0xC0) == 0x80;)
            kept--;
    char *out = shown.text + 1;
    for (size_t i = 0; i < kept; i++) {
        bool is_wide_control = bytes[i] == 0xC2 && i + 1 < kept && bytes[i + 1] < 0xA0;
        *out++ = (char)(bytes[i] < ' ' || bytes[i] == 0x7F || is_wide_control ? '?' : bytes[i]);
        i += is_wide_control;
    }
    stpcpy(out, kept < length ? "...\"" : "\"");
    return shown;
}

struct excerpt quoted(const char *text)
{
    return excerpt(text, strlen(text));
}

void listing_add(struct listing *listing, const char *name)
{
    nearest_offer(&listing->nearest, name);
    if (listing->is_full)
        return;
    size_t length = strlen(listing->text);
    listing->is_full = length + sizeof(struct excerpt) + sizeof ", , ..." > sizeof listing->text;
    snprintf(listing->text + length, sizeof listing->text - length, "%s%s", length ? ", " : "",
             listing->is_full ? "..." : quoted(name).text);
}

struct suggestion listing_suggestion(const struct listing *listing)
{
    struct suggestion suggestion = {"."};
    if (listing->nearest.name)
        snprintf(suggestion.text, sizeof suggestion.text, "; did you mean %s?",
                 quoted(listing->nearest.name).text);
    return suggestion;
}
