/* Tells a file's format by its first bytes. Text that is nothing else is a table. */
#include <string.h>

#include "api/data/reading.h"
#include "api/data/words.h"

enum { TEXT_SAMPLE = 1 << 16 };

struct signature {
    size_t offset;
    const char *bytes;
    size_t length;
};
#define AT(offset, bytes)                                                                          \
    {                                                                                              \
        offset, bytes, sizeof(bytes) - 1                                                           \
    }

static bool matches(const struct reading *reading, struct signature signature)
{
    return reading->length >= signature.offset + signature.length &&
           !memcmp(reading->bytes + signature.offset, signature.bytes, signature.length);
}

/* ---- What people send, and we do not read ---- */

static const char as_csv[] = "export the table as CSV";
static const char as_job[] = "put its arrays in a job, or export the table as CSV";
static const char as_png[] = "convert it to PNG";
static const char as_npy[] = "save each array as npy, with numpy.save, or a table as CSV";
static const char unpacked[] = "unpack it, or compress the one file with gzip";

/* The first that matches is taken. Each holds a byte or a word that starts no table. */
static const struct foreign {
    struct signature signature;
    const char *clue; /* if set, it must occur too: the name of a member of the archive */
    const char *kind;
    const char *remedy;
} foreign[] = {
    {AT(0, "PK\3\4"), "xl/workbook", "an Excel workbook", as_csv},
    {AT(0, "PK\3\4"), "opendocument.spreadsheet", "an OpenDocument spreadsheet", as_csv},
    {AT(0, "PK\3\4"), "indptr.npy", "a sparse matrix of SciPy (npz)",
     "save it as Matrix Market, with scipy.io.mmwrite"},
    {AT(0, "PK\3\4"), ".npy", "an archive of NumPy (npz)", as_npy},
    {AT(0, "PK\3\4"), NULL, "a zip archive", unpacked},
    {AT(0, "\xD0\xCF\x11\xE0"), NULL, "an old Excel workbook or other Office document", as_csv},
    {AT(0, "PAR1\x15"), NULL, "Parquet", as_csv},
    {AT(0, "ARROW1\0"), NULL, "Arrow or Feather", as_csv},
    {AT(0, "SQLite format 3\0"), NULL, "a SQLite database", as_csv},
    {AT(0, "$FL2@"), NULL, "an SPSS file", as_csv},
    {AT(0, "<stata_dta>"), NULL, "a Stata file", as_csv},
    {AT(12, "\xC2\xEA\x81\x60"), NULL, "a SAS data set", as_csv},
    {AT(0, "X\n\0\0\0"), NULL, "an R object (rds)", as_csv},
    {AT(4, "\nX\n\0\0\0"), NULL, "an R workspace", as_csv},
    {AT(0, "%PDF-"), NULL, "a PDF document", as_csv},
    {AT(0, "<!DOCTYPE html"), NULL, "a web page", "download the file that it shows"},
    {AT(0, "<!doctype html"), NULL, "a web page", "download the file that it shows"},
    {AT(0, "<?xml "), NULL, "XML", as_csv},
    {AT(0, "{\""), NULL, "JSON", as_job},
    {AT(0, "{\n"), NULL, "JSON", as_job},
    {AT(0, "{\r\n"), NULL, "JSON", as_job},
    {AT(0, "[{"), NULL, "JSON", as_job},
    {AT(0, "[["), NULL, "JSON", as_job},
    {AT(0, "[\n"), NULL, "JSON", as_job},
    {AT(0, "[\r\n"), NULL, "JSON", as_job},
    {AT(0, "@relation "), NULL, "ARFF", as_csv},
    {AT(0, "@RELATION "), NULL, "ARFF", as_csv},
    {AT(0, "version https://git-lfs"), NULL, "a pointer of Git LFS", "run git lfs pull"},
    {AT(0, "\x89HDF"), NULL, "HDF5", as_npy},
    {AT(0, "MATLAB 5.0 MAT-file"), NULL, "a MAT-file", as_csv},
    {AT(0, "MATLAB 7.3 MAT-file"), NULL, "a MAT-file", as_csv},
    {AT(0, "\x80\2"), NULL, "a Python pickle", as_npy},
    {AT(0, "\x80\3"), NULL, "a Python pickle", as_npy},
    {AT(0, "\x80\4"), NULL, "a Python pickle", as_npy},
    {AT(0, "\x80\5"), NULL, "a Python pickle", as_npy},
    {AT(0, "\xFF\xD8\xFF"), NULL, "a JPEG image", as_png},
    {AT(0, "GIF87a"), NULL, "a GIF image", as_png},
    {AT(0, "GIF89a"), NULL, "a GIF image", as_png},
    {AT(0, "II*\0"), NULL, "a TIFF image", as_png},
    {AT(0, "MM\0*"), NULL, "a TIFF image", as_png},
    {AT(8, "WEBPVP8"), NULL, "a WebP image", as_png},
    {AT(4, "ftypheic"), NULL, "a HEIC image", as_png},
    {AT(4, "ftypavif"), NULL, "an AVIF image", as_png},
    {AT(4, "1AY&SY"), NULL, "compressed with bzip2", unpacked},
    {AT(0, "\3757zXZ"), NULL, "compressed with xz", unpacked},
    {AT(0, "\x28\xB5\x2F\xFD"), NULL, "compressed with zstd", unpacked},
    {AT(0, "7z\xBC\xAF"), NULL, "a 7z archive", unpacked},
    {AT(0, "\x1F\x8B"), NULL, "compressed twice with gzip", unpacked},
    {AT(256, "\0ustar"), NULL, "a tar archive", unpacked},
};

static bool check_foreign(const struct reading *reading)
{
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++) {
        const struct foreign *row = &foreign[i];
        if (matches(reading, row->signature) &&
            (!row->clue || memmem(reading->bytes, reading->length, row->clue, strlen(row->clue))))
            return reading_refuse(reading, "the file is %s, which riata does not read as data; %s",
                                  row->kind, row->remedy);
    }
    return true;
}

/* ---- Text ---- */

static bool is_made_of(struct word word, const char *characters)
{
    return word.length && strspn(word.at, characters) >= word.length;
}

/* As in 12:0.5 or qid:3, but not 12:30:00. */
static bool is_feature(struct word word)
{
    struct word index, value;
    return word_split(word, ':', &index, &value) && !memchr(value.at, ':', value.length) &&
           (is_made_of(index, "0123456789") || word_is(index, "qid"));
}

/* A row of zeros is a label alone, so the first line with more than one word decides. */
static bool looks_like_libsvm(struct words *words)
{
    struct word label, next;
    while (words_next_line(words) && words_next(words, &label)) {
        bool is_label = is_made_of(label, "0123456789+-.,eE");
        if (words_next(words, &next))
            return is_feature(next) && (is_label || is_feature(label));
        if (!is_label)
            break;
    }
    return false;
}

static bool detect_text(const struct reading *reading, enum file_format *format)
{
    struct words words;
    if (!words_open(&words, reading, TEXT_SAMPLE))
        return false;
    struct words first = words;
    if (words_pass_banner(&first))
        *format = FORMAT_MTX;
    else
        *format = looks_like_libsvm(&words) ? FORMAT_LIBSVM : FORMAT_CSV;
    words_close(&words);
    return true;
}

bool detect_format(const struct reading *reading, enum file_format *format)
{
    if (matches(reading, (struct signature)AT(0, "\x93NUMPY")))
        *format = FORMAT_NPY;
    else if (matches(reading, (struct signature)AT(0, "\x89PNG")))
        *format = FORMAT_PNG;
    else
        return check_foreign(reading) && detect_text(reading, format);
    return true;
}
