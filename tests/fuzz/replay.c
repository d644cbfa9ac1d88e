/* Stands in for libFuzzer's main where the compiler has none: runs each file that is named. */
#include <stdio.h>

#include "tests/fuzz/harness.h"

enum { LONGEST_INPUT = 1 << 20 };

int main(int argc, char **argv)
{
    static uint8_t bytes[LONGEST_INPUT];
    for (int i = 1; i < argc; i++) {
        FILE *file = fopen(argv[i], "rb");
        REQUIRE(file);
        size_t length = fread(bytes, 1, sizeof bytes, file);
        REQUIRE(feof(file));
        fclose(file);
        puts(argv[i]);
        fflush(stdout);
        LLVMFuzzerTestOneInput(bytes, length);
    }
    return 0;
}
