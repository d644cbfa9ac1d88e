/* What the fuzz targets share. A target is a file in targets/ that defines fuzz_one, and a folder
 * of the same name in corpus/. */
#ifndef TESTS_FUZZ_HARNESS_H
#define TESTS_FUZZ_HARNESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/data/dataset.h"
#include "api/refusal.h"

enum { FUZZ_MEMORY = 1 << 20 }; /* small, so that inputs reach the limit, and are quick */

/* Exactly one NUL follows the bytes, so the sanitizers see a read past it. */
void fuzz_one(const char *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Aborts, which makes the input a finding, unless the claim holds. */
#define REQUIRE(claim) ((claim) ? (void)0 : fuzz_fail(#claim, __FILE__, __LINE__))
_Noreturn void fuzz_fail(const char *claim, const char *file, int line);

void require_json(const struct text *text);
void require_refusal(const struct refusal *refusal); /* blames the input, and says why */

/* Parses a file in that format, or in the one that it shows if `format` is empty, and holds the
 * outcome to the promises of dataset.h. */
void fuzz_dataset(const char *bytes, size_t length, const char *format);

#endif
