#include "cli/wording.h"

#include <stdbool.h>
#include <string.h>

struct phrase {
    const char *said, *meant;
    bool leads_to_name; /* of an option, perhaps with =VALUE */
};

enum { READING_PHRASES = 2 };

static const struct phrase phrases[] = {
    {"the option ", "--", true},
    {"an option such as ", "a flag such as --", true},

    {"set missing to drop", "add --missing drop", false},
    {"add it to exclude", "add it to --exclude", false},
    {"lower min_ratio, or extend the grid", "lower --min-ratio", false},
    {"the loss logistic", "--loss logistic", false},
    {"; use u", "; leave out --refit", false},
};

static const struct phrase *phrase_at(const char *at, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strncmp(at, phrases[i].said, strlen(phrases[i].said)) == 0)
            return &phrases[i];
    return NULL;
}

static struct message reword(const char *at, size_t count)
{
    enum { LONGEST_PHRASE = 32 };
    struct message message;
    char *out = message.text;
    bool in_quotes = false;
    bool in_name = false;
    while (*at && out + LONGEST_PHRASE < message.text + sizeof message.text) {
        const struct phrase *phrase = in_quotes ? NULL : phrase_at(at, count);
        if (phrase) {
            out = stpcpy(out, phrase->meant);
            at += strlen(phrase->said);
            in_name = phrase->leads_to_name;
            continue;
        }
        char letter = *at++;
        if (in_name && (letter == '_' || letter == '='))
            letter = letter == '_' ? '-' : ' ';
        in_name &= letter != ' ';
        in_quotes ^= letter == '"';
        *out++ = letter;
    }
    *out = '\0';
    return message;
}

struct message with_reading_flags(const char *message)
{
    return reword(message, READING_PHRASES);
}

struct message with_all_flags(const char *message)
{
    return reword(message, sizeof phrases / sizeof *phrases);
}
