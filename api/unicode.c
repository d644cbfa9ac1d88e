#include "api/unicode.h"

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
