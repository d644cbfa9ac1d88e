/* From a file's bytes to UTF-8 without a NUL. A file that is so already is not copied. */
#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <string.h>

#include "api/data/csv/reader.h"
#include "api/unicode.h"

enum { LONGEST_CHARACTER = 4, SAMPLE_BYTES = 1024, END_OF_DOS_FILE = 0x1A };

static int64_t line_of(const char *text, const char *place)
{
    int64_t line = 1;
    for (const char *at = text; at < place; at++)
        line += *at == '\r' || (*at == '\n' && (at == text || at[-1] != '\r'));
    return line;
}

/* The bytes of the UTF-8 character at `at`; 0 if it is malformed. */
static size_t character_length(const char *at, const char *end)
{
    if (end - at >= LONGEST_CHARACTER)
        return utf8_length(at);
    char padded[LONGEST_CHARACTER] = {0};
    memcpy(padded, at, (size_t)(end - at));
    return utf8_length(padded);
}

/* The first NUL or malformed character, or `end`. */
static const char *first_flaw(const char *at, const char *end)
{
    enum { BLOCK = 64 };
    while (at < end) {
        const char *stop = end - at < BLOCK ? end : at + BLOCK;
        uint8_t is_unusual = stop == end;
        for (int i = 0; stop != end && i < BLOCK; i++)
            is_unusual |= (signed char)at[i] <= 0;
        if (!is_unusual)
            at = stop;
        for (size_t length; at < stop; at += length)
            if (*at == '\0' || (length = character_length(at, end)) == 0)
                return at;
    }
    return end;
}

/* Whether more of what is not ASCII is well-formed UTF-8 than is not. */
static bool is_mostly_utf8(const char *at, const char *end)
{
    int64_t balance = 0;
    for (size_t length; at < end; at += length ? length : 1) {
        length = (signed char)*at >= 0 ? 1 : character_length(at, end);
        balance += (length > 1) - (length == 0);
    }
    return balance >= 0;
}

/* Without a mark, UTF-16 shows in the zeros beside its digits and delimiters. */
static const char *wide_encoding(const char *bytes, size_t length)
{
    if (length >= 4 && (!memcmp(bytes, "\xFF\xFE\0\0", 4) || !memcmp(bytes, "\0\0\xFE\xFF", 4)))
        return "UTF-32";
    if (length >= 2 && (!memcmp(bytes, "\xFF\xFE", 2) || !memcmp(bytes, "\xFE\xFF", 2)))
        return "UTF-16";
    size_t pairs = (length < SAMPLE_BYTES ? length : SAMPLE_BYTES) / 2, little = 0, big = 0;
    for (size_t p = 0; p < pairs; p++) {
        little += bytes[2 * p] && !bytes[2 * p + 1];
        big += !bytes[2 * p] && bytes[2 * p + 1];
    }
    if (little > 4 * big && little > 1 + pairs / 8)
        return "UTF-16LE";
    return big > 4 * little && big > 1 + pairs / 8 ? "UTF-16BE" : NULL;
}

static bool refuse_encoding(struct reader *reader, const char *text, const char *place,
                            const char *encoding)
{
    return refuse(reader->refusal, 422, "",
                  "line %" PRId64 " holds bytes that are not %s; save the file as UTF-8, or name "
                  "its encoding with an option such as encoding=windows-1250",
                  line_of(text, place), encoding);
}

/* Converts into a buffer that starts at the likely size, and is taken anew if that is short. */
static bool run_converter(struct reader *reader, iconv_t converter, const char *encoding)
{
    struct scanner *text = &reader->body;
    size_t length = (size_t)(text->end - text->at);
    for (size_t room = length + length / 8 + LONGEST_CHARACTER;; room *= 2) {
        arena_release(&reader->stored->arena, reader->decoded);
        char *out = reader->decoded = reader_take(reader, (double)room);
        if (!out)
            return false;
        char *in = (char *)text->at; /* iconv only reads them */
        size_t unread = length, spare = room;
        iconv(converter, NULL, NULL, NULL, NULL);
        if (iconv(converter, &in, &unread, &out, &spare) != (size_t)-1 &&
            iconv(converter, NULL, NULL, &out, &spare) != (size_t)-1) {
            *text = (struct scanner){reader->decoded, out, .line = 1};
            return true;
        }
        if (errno != E2BIG)
            return refuse_encoding(reader, reader->decoded, out, encoding);
    }
}

static bool refuse_name(struct reader *reader, const char *encoding)
{
    return refuse(reader->refusal, 422, "",
                  "the encoding %s is not known; use a name such as utf-8, utf-16, windows-1252 "
                  "or shift_jis",
                  quoted(encoding).text);
}

static bool convert(struct reader *reader, const char *encoding)
{
    /* To iconv a name without letters is the locale's, and //IGNORE drops what it cannot read. */
    if (!isalnum((unsigned char)*encoding) || strchr(encoding, '/'))
        return refuse_name(reader, encoding);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return reader->rules.encoding && errno == EINVAL ? refuse_name(reader, encoding)
                                                         : refuse_for_memory(reader->refusal);
    bool is_done = run_converter(reader, converter, quoted(encoding).text);
    iconv_close(converter);
    return is_done;
}

static void trim_marks(struct scanner *text)
{
    static const char mark[] = "\uFEFF";
    while (text->end - text->at >= 3 && !memcmp(text->at, mark, 3))
        text->at += 3;
    while (text->end > text->at && text->end[-1] == END_OF_DOS_FILE)
        text->end--;
}

bool decode(struct reader *reader, const char *bytes, size_t length)
{
    struct scanner *text = &reader->body;
    *text = (struct scanner){bytes, bytes + length, .line = 1};
    const char *encoding = reader->rules.encoding;
    if (!encoding)
        encoding = wide_encoding(bytes, length);
    if (encoding && !convert(reader, encoding))
        return false;
    trim_marks(text);
    const char *flaw = first_flaw(text->at, text->end);
    if (flaw == text->end)
        return true;

    const char *nul = memchr(flaw, '\0', (size_t)(text->end - flaw));
    if (nul)
        return refuse(reader->refusal, 422, "",
                      "line %" PRId64 " holds a NUL byte, so the file is damaged or is not text; "
                      "save it as CSV",
                      line_of(text->at, nul));
    if (encoding || is_mostly_utf8(text->at, text->end))
        return refuse_encoding(reader, text->at, flaw, "UTF-8, as the rest is");
    int64_t line = line_of(text->at, flaw);
    return convert(reader, "windows-1252") &&
           reader_warn(reader,
                       "line %" PRId64 " is not UTF-8, so the file was read as Windows-1252; if "
                       "names or levels look wrong, set the option encoding",
                       line);
}
