#include "server/http/tokens.h"

#include <ctype.h>
#include <gnutls/crypto.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "api/unicode.h"
#include "server/base/log.h"
#include "server/base/watched.h"

enum { DIGEST_BYTES = 32, SOUND_SECRET_BYTES = 16 };

static const char SCHEME[] = "Bearer ";

/* Digests have one length, so comparing them does not even tell how long a secret is. */
struct token {
    unsigned char digest[DIGEST_BYTES];
    char owner[OWNER_SIZE];
    size_t line;
};

struct list {
    struct token *items;
    size_t count;
};

struct tokens {
    struct watched file;
    pthread_mutex_t lock; /* guards `list` */
    struct list list;
};

static bool take_digest(const char *secret, size_t length, unsigned char digest[DIGEST_BYTES],
                        struct refusal *refusal)
{
    return gnutls_hash_fast(GNUTLS_DIG_SHA256, secret, length, digest) == 0 ||
           refuse_for_memory(refusal);
}

/* Looks at every token, whichever matches. */
static const struct token *find(const struct list *list, const unsigned char *digest)
{
    const struct token *found = NULL;
    for (size_t i = 0; i < list->count; i++)
        if (gnutls_memcmp(list->items[i].digest, digest, DIGEST_BYTES) == 0)
            found = &list->items[i];
    return found;
}

/* ---- The file ---- */

static size_t trimmed_length(const char *string)
{
    size_t length = strlen(string);
    while (length && isspace((unsigned char)string[length - 1]))
        length--;
    return length;
}

static char *trim(char *string)
{
    string[trimmed_length(string)] = '\0';
    return string + strspn(string, " \t");
}

static bool is_plain_text(const char *string)
{
    for (size_t length; *string; string += length) {
        length = utf8_length(string);
        if (!length || iscntrl((unsigned char)*string))
            return false;
    }
    return true;
}

static bool fits_a_header(const char *secret)
{
    while (isgraph((unsigned char)*secret))
        secret++;
    return !*secret;
}

/* NULL if there is none. */
static const char *fault_of(const char *owner, const char *secret)
{
    if (!*owner || !*secret)
        return "the owner or the secret is empty; write owner:secret";
    if (strlen(owner) >= OWNER_SIZE)
        return "the owner has more than 64 bytes; shorten it";
    if (!is_plain_text(owner))
        return "the owner has a control character or is not UTF-8; save the file as UTF-8";
    if (!fits_a_header(secret))
        return "the secret has a space or a character outside ASCII; put a comment on a line of "
               "its own, and make secrets with `openssl rand -hex 32`";
    return NULL;
}

static bool add_line(struct list *list, char *line, size_t number, const char *path,
                     struct refusal *refusal)
{
    const char *owner = trim(strsep(&line, ":")), *secret = line ? trim(line) : NULL;
    if (*owner == '#' || (!*owner && !secret))
        return true;
    const char *fault = secret ? fault_of(owner, secret) : "there is no colon; write owner:secret";
    if (fault)
        return refuse(refusal, 400, "", "--token-file %s, line %zu: %s", path, number, fault);
    struct token *token = &list->items[list->count];
    if (!take_digest(secret, strlen(secret), token->digest, refusal))
        return false;
    const struct token *twin = find(list, token->digest);
    if (twin && strcmp(twin->owner, owner))
        return refuse(refusal, 400, "",
                      "--token-file %s, line %zu: another owner has the same secret, on line %zu; "
                      "give each their own",
                      path, number, twin->line);
    if (strlen(secret) < SOUND_SECRET_BYTES)
        log_line("--token-file %s, line %zu: the secret is short enough to guess; make one with "
                 "`openssl rand -hex 32`",
                 path, number);
    memcpy(token->owner, owner, strlen(owner) + 1);
    token->line = number;
    list->count++;
    return true;
}

static bool add_lines(struct list *list, char *rest, const char *path, struct refusal *refusal)
{
    size_t most = 1;
    for (const char *at = rest; (at = strchr(at, ':')); at++)
        most++;
    list->items = calloc(most, sizeof *list->items);
    if (!list->items)
        return refuse_for_memory(refusal);
    rest += skip_byte_order_mark(rest) - rest;
    for (size_t number = 1; rest; number++)
        if (!add_line(list, strsep(&rest, "\n"), number, path, refusal))
            return false;
    return true;
}

/* PowerShell writes UTF-16. */
static bool make_utf8(struct text *content, const char *path, struct refusal *refusal)
{
    const char *encoding = utf16_encoding(content->bytes, content->length);
    const char *end = content->bytes + content->length;
    if (encoding) {
        struct text utf8 = {0};
        if (!text_reserve(&utf8, utf8_room(content->length)))
            return refuse_for_memory(refusal);
        end = utf8_from_utf16(utf8.bytes, content->bytes, content->length, encoding);
        text_free(content);
        *content = utf8;
    }
    return (end && end == strchr(content->bytes, '\0')) ||
           refuse(refusal, 400, "", "--token-file %s is not text; write lines of owner:secret",
                  path);
}

static bool load(struct tokens *tokens, struct refusal *refusal)
{
    const char *path = tokens->file.path;
    struct text content = {0};
    struct list list = {0};
    bool loaded = watched_read(&tokens->file, &content, refusal) &&
                  make_utf8(&content, path, refusal) &&
                  add_lines(&list, content.bytes, path, refusal);
    if (loaded) {
        pthread_mutex_lock(&tokens->lock);
        struct list old = tokens->list;
        tokens->list = list;
        list = old;
        pthread_mutex_unlock(&tokens->lock);
    }
    free(list.items);
    text_free(&content);
    return loaded;
}

struct tokens *tokens_open(const char *path, struct refusal *refusal)
{
    struct tokens *tokens = calloc(1, sizeof *tokens);
    if (!tokens) {
        refuse_for_memory(refusal);
        return NULL;
    }
    tokens->file = (struct watched){.flag = "--token-file", .path = path};
    pthread_mutex_init(&tokens->lock, NULL);
    if (load(tokens, refusal)) {
        if (tokens->list.count)
            return tokens;
        refuse(refusal, 400, "", "--token-file %s holds no token; write lines of owner:secret",
               path);
    }
    tokens_close(tokens);
    return NULL;
}

void tokens_close(struct tokens *tokens)
{
    if (!tokens)
        return;
    pthread_mutex_destroy(&tokens->lock);
    free(tokens->list.items);
    free(tokens);
}

/* An emptied file is taken, or the last token could never be revoked. */
void tokens_refresh(struct tokens *tokens, bool forced)
{
    if (!tokens || !(forced || watched_changed(&tokens->file)))
        return;
    struct refusal refusal;
    if (load(tokens, &refusal))
        log_line("--token-file was read again; tokens: %zu", tokens->list.count);
    else
        log_line("the old tokens stay: %s", refusal.detail);
}

/* ---- Requests ---- */

bool tokens_identify(struct tokens *tokens, const char *authorization, char owner[OWNER_SIZE],
                     struct refusal *refusal)
{
    if (!authorization || strncasecmp(authorization, SCHEME, strlen(SCHEME)))
        return refuse(
            refusal, 401, "",
            "this daemon needs a token; send the header \"Authorization: Bearer SECRET\"");
    const char *secret = authorization + strlen(SCHEME);
    secret += strspn(secret, " ");
    unsigned char digest[DIGEST_BYTES];
    if (!take_digest(secret, trimmed_length(secret), digest, refusal))
        return false;
    pthread_mutex_lock(&tokens->lock);
    const struct token *token = find(&tokens->list, digest);
    if (token)
        memcpy(owner, token->owner, OWNER_SIZE);
    pthread_mutex_unlock(&tokens->lock);
    return token || refuse(refusal, 401, "",
                           "the token is not in the daemon's --token-file; send the secret alone, "
                           "without its owner, or ask the operator for a new one");
}
