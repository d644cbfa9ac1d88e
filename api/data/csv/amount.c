/* Numbers as people format them: 1,234.5  1.234,5  1 234  12%  $5  5 €  (5)  5-  5,-  1e-3 */
#include <math.h>
#include <string.h>

#include "api/data/csv/scanner.h"
#include "api/data/csv/value.h"
#include "api/number.h"

static const struct currency {
    const char *sign;
    bool groups_by_commas; /* so that $1,234 needs no other evidence */
} currencies[] = {
    {"$", true},    {"€", false},   {"£", true},    {"¥", true},    {"\uFFE5", true},
    {"₹", true},    {"₩", true},    {"₪", true},    {"₽", false}, {"₺", false},
    {"₴", false},   {"฿", true},    {"₱", true},    {"₦", true},    {"₫", false},
    {"r$", false},  {"us$", true},  {"a$", true},   {"c$", true},   {"nz$", true},
    {"hk$", true},  {"usd", false}, {"eur", false}, {"gbp", false}, {"chf", false},
    {"kr.", false}, {"kr", false},  {"zł", false},  {"kč", false},  {"rs.", true},
};

/* A number taken apart, before its marks have a meaning. */
struct amount {
    const char *digits, *digits_end;
    int exponent;
    bool has_exponent, is_negative, is_percent;
    int currency; /* one more than its index */
};

static int skip_currency(const char **at)
{
    if (**at == '\0' || is_digit(**at))
        return 0;
    for (int c = 0; c < (int)(sizeof currencies / sizeof *currencies); c++)
        if (skip_word(at, currencies[c].sign))
            return c + 1;
    return 0;
}

static bool is_mark(const char *at)
{
    return *at == '.' || *at == ',' || ((*at == ' ' || *at == '\'') && is_digit(at[1]));
}

static const char *skip_exponent(const char *at, struct amount *amount)
{
    if (*at != 'e')
        return at;
    const char *digits = at + 1 + (at[1] == '-' || at[1] == '+');
    if (!is_digit(*digits))
        return at;
    for (; is_digit(*digits); digits++)
        if (amount->exponent < 100000) /* far past the range of a double */
            amount->exponent = 10 * amount->exponent + (*digits - '0');
    amount->exponent *= at[1] == '-' ? -1 : 1;
    amount->has_exponent = true;
    return digits;
}

static bool take_apart(const char *at, struct amount *amount)
{
    amount->is_percent = skip_word(&at, "%"); /* as in Turkish */
    amount->currency = amount->is_percent ? 0 : skip_currency(&at);
    bool in_brackets = skip_word(&at, "(");
    amount->is_negative = in_brackets || skip_word(&at, "-");
    bool has_sign = amount->is_negative || skip_word(&at, "+");
    if (!amount->currency && !amount->is_percent)
        amount->currency = skip_currency(&at);

    amount->digits = at;
    while (is_digit(*at) || is_mark(at))
        at++;
    amount->digits_end = at;
    if (at > amount->digits && !is_digit(at[-1]) && *at == '-')
        at += strspn(at, "-"); /* in 5,- the dash stands for no cents */
    at = skip_exponent(at, amount);
    skip_word(&at, "");

    if (!has_sign && skip_word(&at, "-"))
        amount->is_negative = true;
    bool is_closed = in_brackets && skip_word(&at, ")");
    if (!amount->currency && !amount->is_percent && !(amount->is_percent = skip_word(&at, "%")))
        amount->currency = skip_currency(&at);
    return (!in_brackets || is_closed || skip_word(&at, ")")) && *at == '\0';
}

/* Whether one separator parts these digits into thousands, or into India's lakhs and crores. */
static bool is_well_grouped(const char *at, const char *end)
{
    const char *first = at;
    while (is_digit(*at))
        at++;
    if (at == first || at - first > 3 || *first == '0')
        return false;
    char separator = *at;
    ptrdiff_t size = 0;
    while (at < end) {
        if (*at != separator)
            return false;
        const char *group = ++at;
        while (at < end && is_digit(*at))
            at++;
        size = at - group;
        if (size != 3 && (size != 2 || separator != ','))
            return false;
    }
    return size == 3;
}

/* Spells it plainly and reads that, so that 12.3% is rounded once, as 12.3e-2. */
static bool read_in_style(const struct amount *amount, char decimal, struct reading *reading)
{
    char plain[LONGEST_VALUE + 1 + NUMBER_ROOM], *out = plain;
    const char *at = amount->digits;
    for (; at < amount->digits_end && *at != decimal; at++)
        if (is_digit(*at))
            *out++ = *at;
    reading->is_grouped = out - plain < at - amount->digits;
    if (reading->is_grouped && (amount->has_exponent || !is_well_grouped(amount->digits, at)))
        return false;
    for (at++; at < amount->digits_end; at++, reading->decimals++) {
        if (!is_digit(*at))
            return false;
        *out++ = *at;
    }
    *out++ = 'e';
    out = number_write_integer(out, amount->exponent - reading->decimals - 2 * amount->is_percent);
    if (number_read_plain(plain, out, '.', &reading->number) != out)
        return false;
    reading->number = copysign(reading->number, amount->is_negative ? -1 : 1);
    return true;
}

bool amount_read(const char *text, struct value *value)
{
    struct amount amount = {0};
    if (!take_apart(text, &amount))
        return false;
    value->kind = amount.is_percent ? KIND_PERCENT : KIND_NUMBER;
    value->currency = amount.currency;
    if (amount.digits == amount.digits_end) { /* the accountant's zero is "$ -" */
        value->styles = value->likely = DECIMAL_STYLES;
        return amount.currency && amount.is_negative && !amount.has_exponent;
    }
    for (int s = STYLE_POINT; s <= STYLE_COMMA; s++)
        if (read_in_style(&amount, s == STYLE_POINT ? '.' : ',', &value->as[s]))
            value->styles |= 1U << s;
    value->likely = value->styles;
    if (amount.currency && currencies[amount.currency - 1].groups_by_commas &&
        value_is_ambiguous(value, DECIMAL_STYLES) && value->as[STYLE_POINT].is_grouped)
        value->likely = 1U << STYLE_POINT;
    return value->styles != 0;
}
