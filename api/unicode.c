#include "api/unicode.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <utf8proc.h>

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

static int32_t code_unit(const char *bytes, bool is_big_endian)
{
    return (unsigned char)bytes[!is_big_endian] << 8 | (unsigned char)bytes[is_big_endian];
}

/* Not by iconv, which allocates and loads a module, and so can fail on a good text. */
char *utf8_from_utf16(char *out, const char *bytes, size_t length, const char *encoding)
{
    bool is_big_endian = strcmp(encoding, "UTF-16BE") == 0;
    for (size_t i = 0; i + 1 < length; i += 2) {
        int32_t code = code_unit(bytes + i, is_big_endian);
        if ((code & 0xFC00) == 0xD800 && i + 3 < length) {
            i += 2;
            int32_t low = code_unit(bytes + i, is_big_endian);
            if ((low & 0xFC00) == 0xDC00)
                code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
        }
        if (!utf8proc_codepoint_valid(code)) {
            *out = '\0';
            return NULL;
        }
        out += utf8proc_encode_char(code, (utf8proc_uint8_t *)out);
    }
    *out = '\0';
    return length % 2 == 0 ? out : NULL;
}

size_t utf8_fold_room(size_t length)
{
    return 2 * length + 1;
}

enum { MOST_FOLDED = 512 }; /* code points; a longer text is folded as ASCII alone */

/* Returns the folded text, which is in `points`; or `text` if that needs nothing or is too long. */
static const char *fold_beyond_ascii(utf8proc_int32_t points[MOST_FOLDED + 1], const char *text)
{
    const utf8proc_option_t options = UTF8PROC_NULLTERM | UTF8PROC_STABLE | UTF8PROC_COMPOSE |
                                      UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE;
    const char *at = text;
    while ((signed char)*at > 0)
        at++;
    if (*at == '\0')
        return text;
    utf8proc_ssize_t count =
        utf8proc_decompose((const utf8proc_uint8_t *)text, 0, points, MOST_FOLDED, options);
    if (count < 0 || count > MOST_FOLDED)
        return text;
    utf8proc_ssize_t length = utf8proc_reencode(points, count, options);
    bool fits = length >= 0 && (size_t)length < utf8_fold_room(strlen(text));
    return fits ? (const char *)points : text;
}

char *utf8_fold(char *out, const char *text)
{
    utf8proc_int32_t points[MOST_FOLDED + 1];
    const char *start = out;
    for (const char *at = fold_beyond_ascii(points, text); *at; at++) {
        if ((unsigned char)*at > ' ')
            *out++ = (char)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at);
        else if (out > start && out[-1] != ' ')
            *out++ = ' ';
    }
    out -= out > start && out[-1] == ' ';
    *out = '\0';
    return out;
}
