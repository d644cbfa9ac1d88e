/* The one C++ file: fast_float and Dragonbox are headers of templates. It needs no C++ runtime. */
#include "api/number.h"

#include <cmath>
#include <cstring>

#include <dragonbox/dragonbox.h>
#include <fast_float/fast_float.h>

namespace
{

constexpr int DIGITS = 24;       /* three groups of eight hold any 64-bit integer */
constexpr int EXACT_DIGITS = 15; /* a double holds every integer this long */
/* Plain notation serves 1e-5 <= |x| < 1e15. Past 2^53, a reader that keeps integers exact would
 * take the padding zeros for digits. */
constexpr int LEAST_PLAIN_POINT = -4;
constexpr int MOST_PLAIN_POINT = 15;

bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Spells n < 10^8 with leading zeros, by dividing all lanes of one word at once. */
void spell_eight(char *out, uint64_t n)
{
    uint64_t fours = n / 10000 | (n % 10000) << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
    uint64_t twos = hundreds | (fours - hundreds * 100) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
    uint64_t ones = (tens | (twos - tens * 10) << 8) + 0x3030303030303030;
    if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
        ones = __builtin_bswap64(ones);
    std::memcpy(out, &ones, sizeof ones);
}

/* The decimal digits of an integer, followed by zeros. The padding lets every copy have one
 * length, which the compiler turns into two moves. */
class Digits
{
  public:
    explicit Digits(uint64_t n)
    {
        constexpr uint64_t GROUP = 100000000;
        std::memset(text, '0', sizeof text);
        spell_eight(text + 16, n % GROUP);
        first = 16;
        if (n >= GROUP) {
            spell_eight(text + 8, n / GROUP % GROUP);
            spell_eight(text, n / GROUP / GROUP);
            first = n < 10 * GROUP * GROUP ? 7 : 0; /* a double has 17 digits at most */
        }
        while (first < DIGITS - 1 && text[first] == '0')
            first++;
    }

    int count() const
    {
        return DIGITS - first;
    }

    /* Writes `length` digits, from the one at `from` on. */
    char *copy(char *out, int from, int length) const
    {
        std::memcpy(out, text + first + from, DIGITS);
        return out + length;
    }

  private:
    char text[2 * DIGITS];
    int first;
};

template <size_t Size> char *write_literal(char *out, const char (&literal)[Size])
{
    std::memcpy(out, literal, Size);
    return out + Size - 1;
}

/* Writes the digits with a decimal point after `point` of them, if any follow it. */
char *write_plain(char *out, const Digits &digits, int point)
{
    out = digits.copy(out, 0, point);
    if (point >= digits.count())
        return out;
    *out++ = '.';
    return digits.copy(out, point, digits.count() - point);
}

/* Reads a number without an exponent that ends within the eight bytes at `at`, as most in a
 * spreadsheet do; otherwise returns nullptr. Its length is random, so no loop runs over it. The
 * digits and the power of ten are exact, so the one division rounds rightly. */
const char *read_short(const char *at, char decimal, double *size)
{
    constexpr uint64_t EACH = 0x0101010101010101;
    static constexpr double POWERS[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};
    uint64_t word;
    std::memcpy(&word, at, sizeof word);
    if (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)
        word = __builtin_bswap64(word);
    word ^= '0' * EACH;
    const uint64_t others = ((word + 0x76 * EACH) | word) & 0x80 * EACH; /* a bit a non-digit */
    if (others == 0)
        return nullptr;
    const int whole = __builtin_ctzll(others) / 8;
    const auto marks = static_cast<int>(at[whole] == decimal);
    const uint64_t stops = others & (others - static_cast<uint64_t>(marks));
    if (stops == 0)
        return nullptr;
    const int length = __builtin_ctzll(stops) / 8;
    const int digits = length - marks;
    if (digits == 0 || (at[length] | ' ') == 'e')
        return nullptr;

    const uint64_t before_mark = (UINT64_C(1) << 8 * whole) - 1;
    word = ((word & before_mark) | (word >> 8 & ~before_mark)) << 8 * (8 - digits);
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
    *size = static_cast<int32_t>(word * 10000 + (word >> 32)) / POWERS[digits - whole];
    return at + length;
}

const char *read_long(const char *at, const char *end, char decimal, double *size)
{
    auto [after, error] = fast_float::from_chars_advanced(
        at, end, *size, fast_float::parse_options(fast_float::chars_format::general, decimal));
    return error != std::errc() || std::isinf(*size) ? nullptr : after;
}

} // namespace

__attribute__((flatten)) const char *number_read(const char *at, const char *end, double *value)
{
    /* fast_float also takes .5, 01, 1., 1.e3, inf and nan, which JSON forbids. */
    const char *first = *at == '-' ? at + 1 : at;
    if (!is_digit(*first) || (*first == '0' && is_digit(first[1])))
        return nullptr;
    const char *after = first;
    uint64_t whole = 0;
    for (; is_digit(*after); after++)
        whole = 10 * whole + static_cast<uint64_t>(*after - '0');
    if (*after == '.' && !is_digit(after[1]))
        return nullptr;

    double size;
    if (*after != '.' && *after != 'e' && *after != 'E' && after - first <= EXACT_DIGITS)
        size = static_cast<double>(static_cast<int64_t>(whole)); /* an index, a count, a label */
    else
        after = fast_float::from_chars(first, end, size).ptr;
    /* The signs of data are random, so a branch on them would be mispredicted. */
    *value = std::copysign(size, static_cast<double>(at - first));
    return after;
}

__attribute__((flatten)) const char *number_read_plain(const char *at, const char *end,
                                                       char decimal, double *value)
{
    if (at == end)
        return nullptr;
    const char *first = at + static_cast<int>(*at == '-');
    if (first == end || !(is_digit(*first) || *first == decimal))
        return nullptr;
    double size = 0;
    const char *after = end - first >= 8 ? read_short(first, decimal, &size) : nullptr;
    if (after == nullptr)
        after = read_long(first, end, decimal, &size);
    if (after != nullptr)
        *value = std::copysign(size, static_cast<double>(at - first));
    return after;
}

char *number_write_integer(char *out, int64_t value)
{
    *out = '-';
    Digits digits(value < 0 ? 0 - static_cast<uint64_t>(value) : static_cast<uint64_t>(value));
    return digits.copy(value < 0 ? out + 1 : out, 0, digits.count());
}

char *number_write(char *out, double value)
{
    if (value == 0) /* many readers take -0 for the integer 0, and lose its sign */
        return std::signbit(value) ? write_literal(out, "-0.0") : write_literal(out, "0");
    if (!std::isfinite(value))
        return write_literal(out, "null");

    auto decimal = jkj::dragonbox::to_decimal(value);
    *out = '-';
    out += static_cast<int>(decimal.is_negative);
    Digits digits(decimal.significand);
    int point = digits.count() + decimal.exponent;
    if (point < LEAST_PLAIN_POINT || point > MOST_PLAIN_POINT) {
        out = write_plain(out, digits, 1);
        *out++ = 'e';
        return number_write_integer(out, point - 1);
    }
    if (point > 0)
        return write_plain(out, digits, point);
    write_literal(out, "0.0000");
    return digits.copy(out + 2 - point, 0, digits.count());
}
