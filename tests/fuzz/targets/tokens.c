/* The file of --token-file, held in memory. A comment on its first line is also sent as a header.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "server/http/tokens.h"
#include "tests/fuzz/harness.h"

static void identify(struct tokens *tokens, const char *bytes)
{
    char owner[OWNER_SIZE] = "", *header = strndup(bytes, strcspn(bytes, "\n"));
    struct refusal refusal = {0};
    REQUIRE(header);
    if (tokens_identify(tokens, header + (*header == '#'), owner, &refusal))
        REQUIRE(*owner);
    else
        require_refusal(&refusal);
    free(header);
}

void fuzz_one(const char *bytes, size_t length)
{
    char path[32];
    int file = memfd_create("tokens", MFD_CLOEXEC);
    REQUIRE(file >= 0 && write(file, bytes, length) == (ssize_t)length);
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    struct refusal refusal = {0};
    struct tokens *tokens = tokens_open(path, &refusal);
    if (tokens)
        identify(tokens, bytes);
    else
        require_refusal(&refusal);
    tokens_close(tokens);
    close(file);
}
