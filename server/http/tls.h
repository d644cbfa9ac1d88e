/* The certificate and key of --tls-cert and --tls-key, which may be renewed while the daemon runs.
 * A process has one pair, since GnuTLS gives its callback no context. */
#ifndef SERVER_HTTP_TLS_H
#define SERVER_HTTP_TLS_H

#include <gnutls/abstract.h>

#include "api/refusal.h"

/* Refuses with 400 unless the files are PEM and belong together. It borrows the paths. */
bool tls_open(const char *certificate, const char *key, struct refusal *refusal);
void tls_close(void); /* whether or not it is open */

/* As tokens_refresh; does nothing unless it is open. */
void tls_refresh(bool forced);

/* Gives a handshake the current pair. Any thread. */
gnutls_certificate_retrieve_function3 tls_retrieve;

#endif
