/* What lets the pages of --allow-origins call the daemon: the CORS protocol of the Fetch standard.
 * For the polling thread. */
#ifndef SERVER_HTTP_CORS_H
#define SERVER_HTTP_CORS_H

#include "server/http/request.h"

/* Whether a browser is asking for leave to send a request. It sends no token with that question. */
bool cors_is_preflight(const struct request *request);

/* Gives leave for any path, so that the page gets to read a 404 or a 405 too. */
void cors_reply_to_preflight(struct request *request);

/* Lets the page read the reply that the request has, whatever its status. */
void cors_add_headers(struct request *request);

#endif
