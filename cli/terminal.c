#include "cli/terminal.h"

#include <locale.h>
#include <stdbool.h>
#include <string.h>
#include <wchar.h>

#include "api/unicode.h"

static wchar_t decode(const char *at, size_t length)
{
    unsigned code = (unsigned char)*at & (length == 1 ? 0x7FU : 0x7FU >> length);
    for (size_t i = 1; i < length; i++)
        code = code << 6 | ((unsigned char)at[i] & 0x3FU);
    return (wchar_t)code;
}

static bool steers(wchar_t code)
{
    static const wchar_t ranges[][2] = {
        {0, 0x1F},        /* C0 */
        {0x7F, 0x9F},     /* DEL and C1 */
        {0x2028, 0x202E}, /* line and paragraph ends, and overrides of the direction */
        {0x2066, 0x2069}, /* isolates of the direction */
    };
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        if (code >= ranges[i][0] && code <= ranges[i][1])
            return true;
    return false;
}

void terminal_clean(char *text)
{
    char *out = text;
    while (*text) {
        size_t length = utf8_length(text);
        if (length && !steers(decode(text, length)))
            out = (char *)memmove(out, text, length) + length;
        else
            *out++ = '?';
        text += length ? length : 1;
    }
    *out = '\0';
}

/* The process stays in the C locale, in which wcwidth knows ASCII alone. */
int terminal_width(const char *clean_text)
{
    static locale_t unicode;
    if (!unicode)
        unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t before = uselocale(unicode);
    int width = 0;
    for (size_t length; *clean_text && (length = utf8_length(clean_text)); clean_text += length) {
        int cells = wcwidth(decode(clean_text, length));
        width += cells < 0 ? 1 : cells;
    }
    uselocale(before);
    return width;
}
