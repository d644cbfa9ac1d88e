/* Who may call: the lines `owner:secret` of --token-file. Only digests of the secrets are kept, and
 * no message quotes the file or a token. */
#ifndef SERVER_HTTP_TOKENS_H
#define SERVER_HTTP_TOKENS_H

#include "server/store/store.h"

/* NULL, with the status 400 and the line, if the file is at fault or holds no token. It borrows
 * `path`. */
struct tokens *tokens_open(const char *path, struct refusal *refusal);
void tokens_close(struct tokens *tokens); /* accepts NULL */

/* Reads the file again if it has changed, or in any case if `forced`. After a fault, which is
 * logged, the old tokens stay. For one thread at a time; accepts NULL. */
void tokens_refresh(struct tokens *tokens, bool forced);

/* Fills in whose token an Authorization header holds, in a time that does not depend on the
 * secrets, or refuses with 401. The header is NULL if it was not sent. Any thread. */
bool tokens_identify(struct tokens *tokens, const char *authorization, char owner[OWNER_SIZE],
                     struct refusal *refusal);

#endif
