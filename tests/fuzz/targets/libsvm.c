#include "tests/fuzz/harness.h"

void fuzz_one(const char *bytes, size_t length)
{
    fuzz_dataset(bytes, length, "libsvm");
}
