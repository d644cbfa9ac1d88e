#include "api/unicode.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

/* The well-formed sequences of RFC 3629. The second byte's range rules out overlong forms,
 * surrogates and what lies past U+10FFFF. */
static const struct sequence {
    unsigned char first_low, first_high, second_low, second_high, length;
} sequences[] = {
    {0xC2, 0xDF, 0x80, 0xBF, 2}, {0xE0, 0xE0, 0xA0, 0xBF, 3}, {0xE1, 0xEC, 0x80, 0xBF, 3},
    {0xED, 0xED, 0x80, 0x9F, 3}, {0xEE, 0xEF, 0x80, 0xBF, 3}, {0xF0, 0xF0, 0x90, 0xBF, 4},
    {0xF1, 0xF3, 0x80, 0xBF, 4}, {0xF4, 0xF4, 0x80, 0x8F, 4},
};

size_t utf8_length(const char *at)
{
    const unsigned char *bytes = (const unsigned char *)at;
    if (bytes[0] < 0x80)
        return 1;
    for (size_t s = 0; s < sizeof sequences / sizeof *sequences; s++) {
        const struct sequence *sequence = &sequences[s];
        if (bytes[0] < sequence->first_low || bytes[0] > sequence->first_high)
            continue;
        if (bytes[1] < sequence->second_low || bytes[1] > sequence->second_high)
            return 0;
        for (size_t i = 2; i < sequence->length; i++)
            if ((bytes[i] & 0xC0) != 0x80)
                return 0;
        return sequence->length;
    }
    return 0;
}

const char *skip_byte_order_mark(const char *utf8)
{
    static const char mark[] = "\uFEFF";
    return strncmp(utf8, mark, strlen(mark)) == 0 ? utf8 + strlen(mark) : utf8;
}

const char *utf16_encoding(const char *bytes, size_t length)
{
    /* JSON starts with an ASCII character, whose other byte in UTF-16 is zero. */
    if (length < 2)
        return NULL;
    if (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1]))
        return "UTF-16LE";
    if (memcmp(bytes, "\xFE\xFF", 2) == 0 || (!bytes[0] && bytes[1]))
        return "UTF-16BE";
    return NULL;
}

size_t utf8_room(size_t utf16_length)
{
    return utf16_length / 2 * 3 + 1;
}

char *utf8_from_utf16(char *out, const char *bytes, size_t length, const char *encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    char *in = (char *)bytes; /* iconv only reads them */
    size_t room = utf8_room(length) - 1;
    iconv(converter, &in, &length, &out, &room);
    iconv_close(converter);
    *out = '\0';
    return length == 0 ? out : NULL;
}
