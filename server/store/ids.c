#include "server/store/ids.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

enum { ID_LENGTH = JOB_ID_SIZE - 1, ID_BYTES = ID_LENGTH / 2 };

bool random_fill(void *bytes, size_t length, struct refusal *refusal)
{
    return getrandom(bytes, length, 0) == (ssize_t)length ||
           refuse(refusal, 500, "", "the system gave no random bits for an id (%m); try again");
}

static void spell(const uint8_t bytes[ID_BYTES], char id[JOB_ID_SIZE])
{
    base16_encode_update(id, ID_BYTES, bytes);
    id[ID_LENGTH] = '\0';
}

bool id_draw(char id[JOB_ID_SIZE], struct refusal *refusal)
{
    uint8_t bytes[ID_BYTES];
    if (!random_fill(bytes, sizeof bytes, refusal))
        return false;
    spell(bytes, id);
    return true;
}

void id_digest(const char *label, const char *bytes, size_t length, char id[JOB_ID_SIZE])
{
    struct sha256_ctx hash;
    uint8_t digest[ID_BYTES];
    sha256_init(&hash);
    sha256_update(&hash, strlen(label) + 1, (const uint8_t *)label);
    if (length)
        sha256_update(&hash, length, (const uint8_t *)bytes);
    sha256_digest(&hash, sizeof digest, digest);
    spell(digest, id);
}

int64_t id_lock(const char id[JOB_ID_SIZE])
{
    return (int64_t)strtoull(id + ID_LENGTH / 2, NULL, 16);
}

struct value id_value(const char *id)
{
    bool formed = strspn(id, "0123456789abcdef") == ID_LENGTH && !id[ID_LENGTH];
    return string_value(formed ? id : NULL);
}
